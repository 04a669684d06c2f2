"""Which column is what. Each is guessed from its heading's words, and the guess is checked against its cells."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import groupby

from app.games.faults import unknown
from app.games.reading import Reading
from app.timetables.columns.choices import IN_UTC, find, read_choices, read_filter
from app.timetables.columns.column import Column
from app.timetables.columns.meanings import ALWAYS_NEEDED, MEANINGS, PATTERN
from app.timetables.columns.words import understand
from app.timetables.faults import ask, listed, refuse
from app.timetables.values import airports, dates, marks, weekdays
from app.timetables.values.cells import flag, fold, missing

_NEEDING_CELLS = ("departure", "arrival", "flight", "date", "origin", "destination", "direction", "weekdays", "day")
"""An empty column is no evidence for these. A mark such as `cancelled` may be filled in further down."""
_NAMED_OUTRIGHT = ("departure", "arrival", "flight", "date", "day", "seats", "passengers", "loss")
_ONLY_ONCE = ("date", "year", "month", "day", "carrier", "origin", "seats", "passengers", "loss")
_ALL_READ = ("ticks", "status", "service", "cargo", "codeshare")
_BESIDE_THE_POINT = {"other", "terminal", "gate", "aircraft", "seats", "passengers", "count", "reason", "actual"}
"""The senses of a heading whose column cannot change which rows are flights, or when they are."""
_PLAN = {"scheduled", "foreseen"}
_MOST_ALIKE, _MOST_UNREAD = 4, 40
_BUREAU = r"crs.*|.*(unique|op)carrier.*|.*(reporting|marketing)airline.*|flnum|scheddeptime|wheelsoff.*|dayofmonth"


def heading_score(row: list[str], reading: Reading) -> int:
    """Return how much this row looks like a heading, by its words alone."""
    headings = [understand(cell) for cell in row if cell and not cell[0].isdigit()]
    chosen = {understand(heading).plain for heading in read_choices(reading.column).values()}
    return sum((bool(each.senses) and not each.strange) or each.plain in chosen for each in headings)


class Guess:
    """The columns of a table, if this row is its heading."""

    def __init__(self, row: list[str], below: list[list[str]], reading: Reading, title: str) -> None:
        constant = (cells[0] for cells in zip(*below[:50], strict=False) if len(set(cells)) == 1)
        utc = marks.in_utc(title) or any(marks.in_utc(cell) for cell in constant if len(cell) <= 4)
        self.every = [Column.of(position, row, below, utc=utc) for position in range(len(row))]
        self.columns: dict[str, list[Column]] = defaultdict(list)
        """By meaning, the best first. Beside the `MEANINGS` there are `actual`, `ticks`, `departure am/pm`,
        `arrival am/pm`, `where` (one for each filter) and `unread`."""
        self.choices = read_choices(reading.column)
        named = [*self.choices.values(), *(read_filter(entry)[0] for entry in reading.where)]
        self._not_found = [heading for heading in named if heading and not find(self.every, heading)]
        # A column that is to be ignored may be missing from the source's next table.
        self._taken = {each.position for heading in reading.ignore for each in find(self.every, heading)}
        runs = (list(run) for ticked, run in groupby(self.every, self._may_be_ticked) if ticked)
        self.seven = next((run for run in runs if len(run) == 7), [])
        """Seven adjacent columns of marks, which may stand for the days of the week."""
        self._fixed: set[str] = set()  # The meanings that the user has settled.
        for name, heading in self.choices.items():
            utc, found = name in IN_UTC, find(self.every, heading)
            self._take(IN_UTC.get(name, name), [replace(at, said_utc=at.said_utc or utc, chosen=True) for at in found])
            self._fixed.add(IN_UTC.get(name, name))
        self._settle_ticks(row)
        for name in MEANINGS:
            self._take(name, self._ranked(name, [each for each in self._fitting(name) if self._passes(name, each)]))
        for name in (name for name in _NAMED_OUTRIGHT if not self.columns[name]):
            self._take(name, self._ranked(name, [each for each in self._fitting(name) if self._is_plain(name, each)]))
        self._settle_times()
        self._settle_names()
        self._settle_days()
        self._settle_airports()
        self.columns["where"] = [each for entry in reading.where for each in find(self.every, read_filter(entry)[0])]
        in_figures = self._any("month") and any(each.mostly(str.isdecimal) for each in self.columns["departure"])
        self.is_the_bureaus = in_figures or any(re.fullmatch(_BUREAU, each.heading.plain) for each in self.every)
        """The US Bureau of Transportation Statistics' files, and those made from them, list each aircraft once."""
        ends = [each for name in ("origin", "destination") for each in self.columns[name][:1] if len(each.sample) > 1]
        network = sum(not (each.names_no_end or each.chosen) for each in ends) == 2
        self.may_be_mixed = not ((network or self._any("direction")) and self._any("cancelled", "status", "service"))
        """Whether an unread column may be all that tells passenger departures from other rows."""
        self.is_foreign = any(each.chosen and not each.senses for each in self.columns["departure"])
        """Whether it seems to be in an unknown language, since not even the departure's heading was understood."""
        # A table that leaves nothing open keeps no unread column, which saves memory. A board may omit its own airport.
        gaps = (missing(cell) for at in ends for cells in below for cell in cells[at.position : at.position + 1])
        if self.may_be_mixed or not (network and self._any("date", "day")) or (self._any("direction") and any(gaps)):
            self.columns["unread"] = self._unread()
        self.columns = {name: found for name, found in self.columns.items() if found}

    @property
    def complete(self) -> bool:
        """Whether it has every column that is needed or was named, with one time in each cell."""
        found = not self._not_found and all(name in self.columns for name in ALWAYS_NEEDED)
        return found and not any("\n" in text for text in self.columns["departure"][0].sample)

    @property
    def note(self) -> str:
        """A sentence that says which column was read as what."""
        names = {"ticks": "weekdays", "actual": "actual departure"}
        parts = (
            f"{', '.join(repr(at.title) for at in found[: 7 if name in _ALL_READ else 1])} as {names.get(name, name)}"
            for name, found in self.columns.items()
            if name not in ("unread", "where")
        )
        return f"Columns were read as follows: {'; '.join(parts)}."

    def require(self, names: tuple[str, ...], row: int) -> None:
        """Refuse a table that has no heading, lacks one of these columns, or has two. `row` is the heading's."""
        titles = [each.title for each in self.every if each.title]
        timed = [each.title for each in self.columns.get("departure", ()) if each.title.isdecimal()]
        if timed := timed or [each for each in titles if re.fullmatch(r"(?i)(.*[ T])?\d\d?:\d\d[\d: apmz]*", each)]:
            cause = f"This row has a time, {timed[0]!r}, so the table seems to have no heading."
            refuse(f"{cause} Put a row above the flights that names each column, such as flight and departure.", row)
        shown = f"The headings are: {listed(map(repr, titles), 150)}."
        if self._not_found:
            refuse(f"{unknown('heading', self._not_found[0], titles)} {shown}", row)
        if lacking := [name for name in names if name not in self.columns]:
            if not any(each.sample for each in self.every) and len(self.every) > 1:
                refuse(f"There are no flights under the heading. {shown}", row)
            options = " and ".join(f"`column={name}=HEADING`" for name in lacking)
            answers = {f"column={name}=HEADING": f"the column for the {name}" for name in lacking}
            ask(f"No column was found for: {', '.join(lacking)}.", answers, row=row, advice=f"Add {options}. {shown}")
        keys = [each.heading.plain for each in self.every]
        for name in (name for name in (*names, *_ONLY_ONCE) if not self.choices.get(name, "").isdecimal()):
            for first in (each for each in self.columns.get(name, [])[:1] if keys.count(keys[each.position]) > 1):
                places = [place for place, key in enumerate(keys, 1) if key == keys[first.position]]
                answers = {f"column={name}={place}": f"column {place} is meant" for place in places}
                advice = f"Add `column={name}=N` with a number."
                ask("Two columns have this heading.", answers, first.title, row, advice)

    def _take(self, name: str, found: list[Column]) -> None:
        if name not in self._fixed:
            self.columns[name] = found
            # A column that is second best at one thing may yet be the best at another.
            used = found if name in ("ticks", "origin") else [] if name == "same_aircraft" else found[:1]
            self._taken.update(each.position for each in used)

    def _fitting(self, name: str) -> list[Column]:
        return [at for at in self.every if at.position not in self._taken and MEANINGS[name].score(at) is not None]

    def _ranked(self, name: str, found: list[Column]) -> list[Column]:
        found.sort(key=lambda each: (not each.sample, -(MEANINGS[name].score(each) or 0) - _bonus(name, each)))
        return found[:_MOST_ALIKE]

    def _passes(self, name: str, column: Column) -> bool:
        if name == "arrival_days" and not self._any("arrival"):
            return False
        if column.sample:
            return MEANINGS[name].check(column)
        vague = column.heading.strange or (name == "arrival_date" and "date" not in column.senses)
        return name not in _NEEDING_CELLS and not vague

    def _is_plain(self, name: str, column: Column) -> bool:
        """A heading that leaves no doubt is read whatever it holds, so that its bad cells are refused by row."""
        if (name == "day" and not self._any("month")) or (name == "date" and (self._any("day") or not column.sample)):
            return False
        others = column.senses - {name, "scheduled", "time", "local", "utc", "number", "month", "flight"}
        return name in column.senses and not others and not column.heading.strange

    def _settle_ticks(self, row: list[str]) -> None:
        """Seven columns of marks are the days of the week, if their headings say so or the user names Monday's."""
        for monday in self.columns["weekdays"]:
            if monday.position in (places := [each.position for each in self.seven]):
                first = places.index(monday.position)
                self.columns["ticks"], self.columns["weekdays"] = self.seven[first:] + self.seven[:first], []
                self._taken.update(places)
        if "weekdays" not in self._fixed:
            self._take("ticks", [self.every[place] for place in weekdays.headed(row)])

    def _settle_times(self) -> None:
        """Both ends of a flight should be on one kind of clock. An actual time stands in where there is no other."""
        departures, arrivals = self.columns["departure"], self.columns["arrival"]
        for best in departures[:1]:
            others = [each for each in departures[1:] if each.in_utc == best.in_utc and not each.senses & _PLAN]
            signs = {"actual", "departure"} if best.senses & _PLAN else {"actual"}
            actual = [each for each in others if each.senses & signs]
            self._take("actual", sorted(actual, key=lambda each: "est" in fold(each.title))[:1])
            arrivals.sort(key=lambda each: each.in_utc != best.in_utc)
        for name, found in (("departure", departures), ("arrival", arrivals)):
            del found[1:]
            after = [each for each in self._free() if found and each.position == found[0].position + 1]
            self._take(f"{name} am/pm", [each for each in after if {"am", "pm"} >= set(map(fold, each.sample))])

    def _settle_names(self) -> None:
        """A marketing flight number goes with the marketing carrier, and an operating one with the operator."""
        flights, carriers = self.columns["flight"], self.columns["carrier"]
        flights[1:] = [each for each in flights[1:] if "main" not in each.senses]
        if not carriers:
            flights.sort(key=lambda each: not each.designated)
        if whose := flights and flights[0].senses & {"marketing", "operating"}:
            carriers.sort(key=lambda each: each.senses.isdisjoint(whose))

    def _settle_days(self) -> None:
        """One way to tell the day is read: a date, its parts, the departure's own date, or weekdays and periods."""
        columns = self.columns
        if not self._any(*PATTERN[2:]):
            periods = (each for each in self._free() if each.mostly(dates.ends_of))
            self._take("period", [each for each in periods if "other" not in each.senses][:1])
        lone = [each for each in columns["valid_from"][:1] if not each.chosen and "valid" not in each.senses]
        if lone and not columns["valid_to"]:
            columns["valid_from"], columns["date"] = [], columns["date"] or lone
        stamped, parts = any(each.stamped for each in columns["departure"]), columns["month"] and columns["day"]
        for date in (each for each in columns["date"][:1] if stamped or parts or self._any(*PATTERN)):
            if not date.chosen and ("date" not in date.senses or date.heading.strange or "actual" in date.senses):
                self._drop("date")
        if columns["date"] or (stamped and not parts) or not columns["day"]:
            self._drop("year", "month", "day")
        if self._any("date", "day") or (stamped and not self._any(*PATTERN[2:]) and "weekdays" not in self._fixed):
            self._drop(*PATTERN)

    def _settle_airports(self) -> None:
        """Both ends may be in one cell. Otherwise they should be named in one style."""
        if not self._any("direction"):  # Cells that say `Arrival` and `Departure` need no heading.
            worded = (each for each in self._free() if "arrival" in marks.ways(" ".join(each.sample)))
            self._take("direction", [each for each in worded if marks.arrivals(understand(""), each.sample)][:1])
        # In a sheet of turnarounds, the origin is that of the flight that came in. A tracker's long key is no flight.
        inbound = (each for each in self.every if each.senses - {"number", "id"} == {"arrival", "flight"})
        if any(len(text) < 20 for each in inbound for text in each.sample):
            self._take("origin", [])
        # Once the user has called a column like `Airport` the far end, others like it may be its other names.
        far = any(each.chosen and MEANINGS["origin"].score(each) is not None for each in self.columns["destination"])
        if far and all(each.names_no_end and len(each.sample) > 1 for each in self.columns["origin"]):
            self._drop("origin")
        origins, destinations = self.columns["origin"], self.columns["destination"]
        if not (origins and destinations) and not self._fixed & {"origin", "destination"}:
            loose = (each for each in (*origins, *destinations, *self._free()) if airports.are_routes(each.sample))
            self._take("route", [each for each in loose if len(each.senses & {"origin", "destination"}) != 1][:1])
        # Further columns give the origin's other names. One that names no end may be where the flight goes.
        if origins and not origins[0].names_no_end:
            origins[:] = [each for each in origins if not each.names_no_end]
        styles = [each.airport_style for each in destinations]
        shared = next((each.airport_style for each in origins if each.airport_style in styles), None)
        for found in (origins, destinations):
            found.sort(key=lambda each: each.airport_style != shared)
            found[:] = [replace(each, chosen=True) for each in self.columns["route"]] or found

    def _unread(self) -> list[Column]:
        """Return the columns to check the result against: those not read, and marks that were not understood."""
        read = {each.position for name, found in self.columns.items() for each in found if name not in PATTERN}
        unread = [each for each in self._free() if each.position not in read]
        unread = [at for at in unread if not at.senses & _BESIDE_THE_POINT or marks.may_mark_rows(at.sample[:4])]
        services = (at for at in self.columns["service"] if not marks.unboarded_letters(at.heading, at.sample))
        vague = [each for each in services if each.senses == {"type"} or each.is_coded]
        statuses = (at for at in self.columns["status"] if not any(map(marks.cancelled_status, at.sample)))
        vague += [each for each in statuses if self.is_foreign or each.is_coded]
        unread += [each for each in vague if each.sample and not each.chosen and each not in self.columns["where"]]
        return sorted(unread, key=lambda each: len(each.sample))[:_MOST_UNREAD]

    def _may_be_ticked(self, column: Column) -> bool:
        few = len(column.sample) <= 2 and all(len(text) == 1 or flag(text) is not None for text in column.sample)
        return few and column.position not in self._taken and column.senses <= {"day", "days", "other"}

    def _free(self) -> list[Column]:
        return [each for each in self.every if each.position not in self._taken and each.sample]

    def _drop(self, *names: str) -> None:
        self._taken -= {each.position for name in names for each in self.columns.pop(name, ())}

    def _any(self, *names: str) -> bool:
        return any(self.columns[name] for name in names)


def _bonus(name: str, column: Column) -> int:
    """Return what a column's cells add to its heading's score."""
    if name in ("departure", "arrival"):
        # A time that names no end of the flight may be the gate's closing, a duration, or when the table was saved.
        plain = column.senses & _PLAN and not column.heading.strange and not column.senses & {"flight", "gate"}
        return -4 * (column.in_utc and "utc" not in column.senses) - 4 * (name not in column.senses and not plain)
    if name not in ("flight", "carrier"):
        return 0
    return 2 * column.designated if name == "flight" else 3 * all(len(text) <= 3 for text in column.sample)
