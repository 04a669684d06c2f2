"""The airports and terminals of one table, and the choice of one."""

import re
from collections import Counter, defaultdict
from functools import cache, partial

from app.base.notices import notice
from app.games.faults import unknown
from app.timetables.faults import ask, ask_which, listed, refuse
from app.timetables.flights import Flight, named
from app.timetables.rows.lines import Row
from app.timetables.rows.table import Table
from app.timetables.values import airports, cells

_TITLED = re.compile(r"(?i:origin|departure) (?i:airport):[^()]{0,200}\(([A-Z]{3})\)")
_MANY = 5
"""The fewest airports in a column that may be taken for the far end."""


class Places:
    """Names each row's airports."""

    def __init__(self, table: Table) -> None:
        self._table = table
        if table.rows and table.has("origin") and not (table.routed or table.distinct("origin")):
            del table.columns["origin"]  # A board of both directions may give the origins of its arrivals only.
        self._coded = not _hold_countries(table.distinct("origin") | table.distinct("destination"))
        self._titled = found[1] if (found := _TITLED.search(table.sheet.title)) else None
        """The origin that the table's title names."""
        self._readers = {end: cache(partial(self._end, end)) for end in ("origin", "destination")}

    def called(self, meaning: str, row: Row) -> str:
        """Return the game's name for the row's airport. `meaning` is `origin` or `destination`."""
        return self._table.read(row, meaning, self._readers[meaning])

    def choose(self, asked: str) -> None:
        """Leave the table with one airport's departures. A table with no origins is taken to be of that airport."""
        table, titled = self._table, self._titled
        if table.has("origin"):
            wanted, (column, *rest) = {*self._names(asked)[:1], asked}, table.every("origin")
            others = table.each(table.remembered(lambda row: wanted.isdisjoint(self._answers_to(row)), "origin"))
            if not all(others):
                self._ask_which_end(any(each.airport_style == column.airport_style for each in rest))
                table.leave_out(others, "left_out_other_airport")
                return
            # A board names every airport but its own. That shows only where both are named in the same way.
            alike = column.airport_style == airports.style(asked) != "name"
            if not (column.names_no_end and not table.has("destination") and alike and len(column.sample) >= _MANY):
                present = sorted(self.origins())
                refuse(f"{unknown('airport', asked, present)} The table has {listed(present, 12)}.")
            table.columns["destination"] = table.columns.pop("origin")
        for text in sorted(each for each in table.distinct("destination") if asked in self._names(each)):
            name = table.first("destination").name
            answers = {f"where={name}!={text}": "they are", f"ignore={name}": "they are round trips"}
            ask(f"Some flights go to {asked} itself, and no column gives their origin. Are they arrivals?", answers)
        if titled and titled != asked and len(asked) == len(titled):
            refuse(f"The table's title says that its flights leave from {titled}, and not from {asked}.")
        if not titled or asked not in (titled, asked[:1] + titled):  # ICAO's code is often a letter longer.
            text = f"The table names {titled or 'no airport'} as the origin, and all its rows were taken for {asked}."
            table.notices.append(notice("airport_assumed", text, name=asked))

    def origins(self) -> Counter[str]:
        """Return each origin with its number of rows."""
        table = self._table
        if not table.has("origin"):
            return Counter({self._titled: len(table.rows)} if self._titled else {})
        self._ask_which_end(len(table.distinct("origin")) > 1)
        return Counter(table.each(table.remembered(partial(self.called, "origin"), "origin")))

    def every(self) -> set[str]:
        """Return the airports at either end of any row."""
        found = (cells.attempt(read, text) for end, read in self._readers.items() for text in self._table.distinct(end))
        return set(filter(None, found))

    def only_origin(self) -> str | None:
        """Return the airport that all rows leave from, if the table names it. Asks which is meant if there are more."""
        if len(present := sorted(self.origins())) > 1:
            ask_which(f"The table has {len(present):,} airports", "airport", present)
        return next(iter(present), None)

    def aliases(self) -> dict[str, str]:
        """Return what each other name of an origin stands for, where that is one airport."""
        key = self._table.key("origin")
        one_each = {key(row.cells): row for row in self._table.rows}.values()
        pairs = {(name, self.called("origin", row)) for row in one_each for name in self._answers_to(row)}
        meanings = Counter(name for name, _ in pairs)
        return {name: airport for name, airport in pairs if meanings[name] == 1}

    def at_the_terminal(self, flights: list[Flight]) -> list[Flight]:
        """Return those of the table's flights that the option `terminal` selects, and leave out the other rows."""
        table, asked = self._table, self._table.reading.terminal
        if not asked or not flights:
            return flights
        if not table.has("terminal"):
            ask("No column of terminals was found. Is there one?", {"column=terminal=HEADING": "there is"})
        wanted, present = set(map(airports.terminal, asked.split(","))), {each.terminal or "none" for each in flights}
        if wanted.isdisjoint(map(airports.terminal, present)):
            ask_which(f"There is no terminal {asked!r} among the table's", "terminal", sorted(present))
        if "" not in wanted and (lost := [each for each in flights if not each.terminal]):
            answers = {f"terminal={asked},none": "they may", f"where={table.first('terminal').name}!=": "they do not"}
            ask(f"Some flights have no terminal: {named(lost)}. Do they leave from {asked}?", answers)
        others = [airports.terminal(each.terminal) not in wanted for each in flights]
        table.leave_out(others, "left_out_other_terminal")
        return [each for each, other in zip(flights, others, strict=True) if not other]

    def _ask_which_end(self, it_matters: bool) -> None:
        if it_matters and (column := self._table.first("origin")).names_no_end and not self._table.has("destination"):
            answers = {f"column=destination={column.name}": "they go", f"column=origin={column.name}": "they leave"}
            ask(f"Do flights go to the airports under {column.title!r}, or leave from them?", answers, column.title)

    def _end(self, meaning: str, text: str) -> str:
        text = airports.route(text)[meaning == "destination"] if self._table.has("route") else text
        if cells.missing(text) or len(text) > 100:
            raise cells.BadCell(text, "is not the name of an airport.")
        return self._names(text)[0]

    def _names(self, text: str) -> tuple[str, ...]:
        return airports.names(text) if self._coded else (text.upper(),)

    def _answers_to(self, row: Row) -> set[str]:
        texts = (self._table.cell(row, column) for column in self._table.columns["origin"])
        names = {name for text in texts if text and not self._table.has("route") for name in self._names(text)}
        return names or {self.called("origin", row)}


def _hold_countries(texts: set[str]) -> bool:
    """As in `Boston (USA)` and `Denver (USA)`: many seeming codes stand beside names with no word in common."""
    words = defaultdict(list)
    for code, *others in filter(None, map(airports.names, texts)):
        if others:
            words[code].append({word[:3] for word in re.findall(r"\w+", cells.fold(others[-1]))})
    return 3 * sum(not set.intersection(*each) for each in words.values()) > len(words)
