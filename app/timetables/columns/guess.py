"""Which column is what. Each is guessed from its heading's words, and the guess is checked against its cells."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace

from app.timetables.columns.choices import IN_UTC, heading_key
from app.timetables.columns.column import Column, Columns
from app.timetables.columns.meanings import MEANINGS
from app.timetables.columns.words import understand
from app.timetables.values import marks, weekdays
from app.timetables.values.cells import fold

_NEEDING_CELLS = ("departure", "arrival", "flight", "date", "origin", "destination", "direction", "weekdays", "day")
"""An empty column is no evidence for these. A mark such as `cancelled` may be filled in further down."""
_NAMED_OUTRIGHT = ("departure", "arrival", "flight", "date", "day", "seats", "passengers", "loss")
_PERIODIC = ("weekdays", "ticks", "period", "valid_from", "valid_to")
_MANY_AIRPORTS = 5


def heading_score(row: list[str], choices: dict[str, str]) -> int:
    """How much this row looks like a heading, by its words alone."""
    headings = [understand(cell) for cell in row if cell and not cell[0].isdigit()]
    chosen = {heading_key(heading) for heading in choices.values()}
    return sum((bool(each.senses) and not each.strange) or heading_key(each.text) in chosen for each in headings)


class Guess:
    """The columns of a table, if this row is its heading."""

    def __init__(self, row: list[str], below: list[list[str]], choices: dict[str, str], *, utc: bool) -> None:
        """`utc` is whether the table's title says that its times are."""
        utc = utc or any(marks.in_utc(cell) for cell in _constant(below) if len(cell) <= 4)
        self.every = [Column.of(position, text, below, utc=utc) for position, text in enumerate(row)]
        self.columns: Columns = {}
        self.not_found: list[str] = []
        """Headings that were chosen, and are not in this row."""
        self.numbered: set[str] = set()
        """The meanings whose column was chosen by its number."""
        self._taken: set[int] = set()
        for name, heading in choices.items():
            self._choose(IN_UTC.get(name, name), heading, utc=name in IN_UTC)
        self._chosen = set(self.columns)
        self._take("ticks", [self.every[place] for place in weekdays.headed(row) if "weekdays" not in self._chosen])
        for name in (name for name in MEANINGS if name not in self._chosen):
            self._take(name, self._fitting(name))
        for name in (name for name in _NAMED_OUTRIGHT if name not in self._chosen and not self.columns[name]):
            self._take(name, self._named_outright(name))
        self._settle_times()
        self._settle_directions()
        self._settle_names()
        self._settle_days()
        self._settle_airports()
        self._taken |= {each.position for each in self.columns["destination"]}
        self._take("unread", [each for each in self.every if each.position not in self._taken and self._telling(each)])
        self.columns = {name: found for name, found in self.columns.items() if found}

    def _choose(self, name: str, heading: str, *, utc: bool) -> None:
        exact = [each for each in self.every if each.heading.text == heading]
        alike = [each for each in self.every if heading_key(each.heading.text) == heading_key(heading)]
        found = (exact or alike)[:1] if heading else []
        if not found and re.fullmatch(r"[1-9][0-9]{0,2}", heading):
            found = self.every[int(heading) - 1 : int(heading)]
            self.numbered.add(name)
        if heading and not found:
            self.not_found.append(heading)
        self._take(name, [replace(each, said_utc=each.said_utc or utc, chosen=True) for each in found])

    def _take(self, name: str, found: list[Column]) -> None:
        self.columns[name] = found
        # A column that is second best at one thing may yet be the best at another.
        self._taken.update(each.position for each in (found if name in ("ticks", "origin") else found[:1]))

    def _ranked(self, name: str, passes: Callable[[Column], bool]) -> list[Column]:
        free = (each for each in self.every if each.position not in self._taken)
        scored = [(each, score) for each in free if (score := MEANINGS[name].score(each.heading)) is not None]
        ranks = {each: (bool(each.sample), score + _bonus(name, each)) for each, score in scored if passes(each)}
        return sorted(ranks, key=ranks.__getitem__, reverse=True)[: MEANINGS[name].most]

    def _fitting(self, name: str) -> list[Column]:
        def passes(column: Column) -> bool:
            if name == "arrival_days" and not self.columns["arrival"]:
                return False
            if column.sample:
                return MEANINGS[name].check(column.heading, list(column.sample))
            if name == "arrival_date" and "date" not in column.senses:
                return False
            return name not in _NEEDING_CELLS and not column.heading.strange

        return self._ranked(name, passes)

    def _named_outright(self, name: str) -> list[Column]:
        """A heading that leaves no doubt is read whatever it holds, so that its bad cells are refused by row."""

        def passes(column: Column) -> bool:
            if name == "day":
                return bool(self.columns["month"]) and MEANINGS[name].is_usual(column.heading)
            if name == "date" and self.columns["year"] and self.columns["month"] and self.columns["day"]:
                return False
            if MEANINGS[name].usual:
                return MEANINGS[name].is_usual(column.heading) and (name != "date" or bool(column.sample))
            return name in column.senses and "date" not in column.senses and not column.heading.strange

        return self._ranked(name, passes)[:1]

    def _settle_times(self) -> None:
        """Both ends of a flight should be on one kind of clock. An actual time stands in where there is no other."""
        departures, arrivals = self.columns["departure"], self.columns["arrival"]
        for best in departures[:1]:
            others = [each for each in departures[1:] if each.in_utc == best.in_utc and not each.planned]
            actual = [
                each for each in others if "actual" in each.senses or (best.planned and "departure" in each.senses)
            ]
            self._take("actual", sorted(actual, key=lambda each: "est" in fold(each.title))[:1])
            arrivals.sort(key=lambda each: each.in_utc != best.in_utc)
        for name, found in (("departure", departures[:1]), ("arrival", arrivals[:1])):
            self.columns[name] = found
            for time in (
                each for each in found if all(re.fullmatch(r"(0?\d|1[0-2]):\d\d", cell) for cell in each.sample)
            ):
                after = self._free(self.every[time.position + 1 : time.position + 2])
                self._take(f"{name} am/pm", [each for each in after if {"am", "pm"} >= set(map(fold, each.sample))])

    def _settle_directions(self) -> None:
        """Cells that say `Arrival` and `Departure` need no heading. A sheet of turnarounds has a flight for each."""
        if not self.columns["direction"] and "direction" not in self._chosen:
            worded = (each for each in self._free(self.every) if any(map(marks.heads_arrivals, each.sample)))
            self._take("direction", [each for each in worded if marks.arrivals(understand(""), each.sample)][:1])
        inbound = [each for each in self.every if each.senses - {"number", "id"} == {"arrival", "flight"}]
        if any(each.sample for each in inbound) and "origin" not in self._chosen:
            self._drop("origin")

    def _settle_names(self) -> None:
        """A marketing flight number goes with the marketing carrier, and an operating one with the operator."""
        main = [each for each in self.columns["codeshare"] if {"main", "flight"} <= each.senses and each.designated]
        if main and not self.columns["flight"] and "flight" not in self._chosen:
            self.columns["flight"] = main[:1]
            self.columns["codeshare"].remove(main[0])
        flights, carriers = self.columns["flight"], self.columns["carrier"]
        if not carriers:
            flights.sort(key=lambda each: not each.designated)
        if whose := flights and flights[0].senses & {"marketing", "operating"}:
            carriers.sort(key=lambda each: each.senses.isdisjoint(whose))

    def _settle_days(self) -> None:
        """One way to tell the day is read: a date, its parts, the departure's own date, or weekdays and periods."""
        columns = self.columns
        self._pair_up_periods()
        lone = [each for each in columns["valid_from"] if not each.chosen and "valid" not in each.senses]
        if lone and not columns["valid_to"]:
            columns["valid_from"], columns["date"] = [], columns["date"] or lone
        stamped, parts = any(each.stamped for each in columns["departure"]), columns["month"] and columns["day"]
        periodic = self._any(["period", "valid_from", "valid_to"]) or any(each.chosen for each in columns["weekdays"])
        for date in columns["date"]:
            sure = date.chosen or ("date" in date.senses and not date.heading.strange and "actual" not in date.senses)
            if not sure and (stamped or periodic or parts):
                self._drop("date")
        if columns["date"] or (stamped and not parts) or not columns["day"]:
            self._taken -= {each.position for each in columns["month"]}
            self._drop("year", "month", "day")
        if columns["date"] or columns["day"] or (stamped and not periodic):
            self._drop(*_PERIODIC)

    def _pair_up_periods(self) -> None:
        """Beside weekdays or one end of a period, two neighbouring columns of dates are its ends, under any words."""
        columns, ends = self.columns, ("valid_from", "valid_to")
        sure = any(MEANINGS["date"].is_usual(each.heading) for each in columns["date"])
        if sure or self._chosen & {*ends, "date"} or all(columns[each] for each in ends):
            return
        known = {each.position for name in ends for each in columns[name]}
        loose = [*self._free(self.every), *(each for name in (*ends, "date") for each in columns[name])]
        dated = {each.position: each for each in loose if each.holds_dates and "other" not in each.senses}
        for first in sorted(position for position in dated if position + 1 in dated):
            if known & {first, first + 1} or (not known and self._any(["weekdays", "ticks"])):
                for name, position in zip(ends, (first, first + 1), strict=True):
                    self._take(name, [dated[position]])
                self._drop("date")
                return

    def _settle_airports(self) -> None:
        """A board with one column of airports names the far end."""
        origins, destinations = self.columns["origin"], self.columns["destination"]
        # Further columns give the origin's other names. One with an unknown word, as in `Lnd airport`, may not.
        origins[:] = [each for each in origins if not (each.names_no_end and each.heading.strange)] or origins
        if origins and origins[0].names_no_end and not destinations:
            airports, usual = len(origins[0].sample), MEANINGS["origin"].is_usual(origins[0].heading)
            if (self.columns["direction"] and airports > 1) or (airports >= _MANY_AIRPORTS and not usual):
                self.columns["origin"], self.columns["destination"] = [], origins
        styles = [each.airport_style for each in destinations]
        if shared := next((each.airport_style for each in origins if each.airport_style in styles), None):
            for found in (origins, destinations):
                found.sort(key=lambda each: each.airport_style != shared)

    def _free(self, columns: list[Column]) -> list[Column]:
        return [each for each in columns if each.position not in self._taken and each.sample]

    def _drop(self, *names: str) -> None:
        self.columns |= {name: [] for name in names}

    def _any(self, names: Iterable[str]) -> bool:
        return any(self.columns[name] for name in names)

    def _telling(self, column: Column) -> bool:
        """Whether an unread column seems to tell days, airports or directions apart."""
        text, senses = fold(column.title), column.senses
        dated = self._any(["date", "day", "weekdays", "ticks"]) or any(
            each.stamped for each in self.columns["departure"]
        )
        if (column.holds_dates or senses == {"date"}) and self._any(["weekdays", "ticks"]) and "other" not in senses:
            return True
        if column.holds_dates or senses & {"date", "day", "days", "month"} or re.search("date|day|month", text):
            return not dated
        if re.search("origin|airport|station", text) and senses.isdisjoint(
            {"destination", "arrival", "other", "count"}
        ):
            return not self.columns["origin"]
        return "direction" in senses and not self.columns["direction"]


def _bonus(name: str, column: Column) -> int:
    """What cells show that a heading does not."""
    if name in ("departure", "arrival"):
        # A time that names no end of the flight may be the gate's closing, a duration, or when the table was saved.
        vague = name not in column.senses and (
            not column.planned or column.heading.strange or column.senses & {"flight", "gate"}
        )
        return -4 * (column.in_utc and "utc" not in column.senses) - 4 * bool(vague)
    if name not in ("flight", "carrier") or MEANINGS[name].is_usual(column.heading):
        return 0
    return 2 * column.designated if name == "flight" else 3 * all(len(text) <= 3 for text in column.sample)


def _constant(rows: list[list[str]]) -> list[str]:
    """The cells that every row has, as under `Time mode`."""
    return [cells[0] for cells in zip(*rows[:50], strict=False) if len(set(cells)) == 1]
