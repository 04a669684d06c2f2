"""The airports of one table, and the choice of one."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import partial

from app.base.notices import notice
from app.games.faults import unknown
from app.timetables.faults import listed, refuse
from app.timetables.rows.lines import Row
from app.timetables.rows.table import Table
from app.timetables.values import airports, cells

_TITLED = re.compile(r"(?i:origin|departure) (?i:airport):[^()]{0,200}\(([A-Z]{3})\)")


class Places:
    """Names each row's airports."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._coded = not _hold_countries(table.distinct("origin", "destination"))
        self._titled = found[1] if (found := _TITLED.search(table.title)) else None
        """The origin that the table's title names."""

    def called(self, meaning: str, row: Row) -> str:
        """Return the game's name for the row's airport. `meaning` is `origin` or `destination`."""
        return self._table.read(row, meaning, lambda text: self._names(cells.name(text, "an airport"))[0])

    def choose(self, asked: str) -> None:
        """Leaves the table with one airport's departures."""
        table = self._table
        if not table.has("origin"):
            self._choose_with_no_origin(asked.upper())
            return
        wanted = {*self._names(asked)[:1], asked.upper()}
        others = table.each(table.remembered(lambda row: wanted.isdisjoint(self._answers_to(row)), "origin"))
        if all(others):
            present = sorted({self._names(text)[0] for text in table.distinct("origin") if not cells.missing(text)})
            refuse(
                f"{unknown('airport', asked.upper(), present)} The table has {listed(present, 12)}.{self._other_end()}"
            )
        table.leave_out(
            others, "left_out_other_airport", f"of another airport than {asked.upper()}", "`airport` chooses it."
        )

    def origins(self) -> Counter[str]:
        """Return each origin with its number of rows."""
        table = self._table
        if not table.has("origin"):
            return Counter({self._titled: len(table.rows)} if self._titled else {})
        return Counter(table.each(table.remembered(partial(self.called, "origin"), "origin")))

    def only_origin(self) -> str | None:
        present = sorted(self.origins())
        if len(present) > 1:
            shown = listed(present, 12)
            refuse(f"The table has {len(present):,} airports ({shown}). Choose one with `airport`.{self._other_end()}")
        return next(iter(present), None)

    def aliases(self) -> dict[str, str]:
        """What each other name of an origin stands for, where that is one airport."""
        if not self._table.has("origin"):
            return {}
        key = self._table.key("origin")
        one_each = {key(row): row for row in self._table.rows}.values()
        pairs = {(name, self.called("origin", row)) for row in one_each for name in self._answers_to(row)}
        meanings = Counter(name for name, _ in pairs)
        return {name: airport for name, airport in pairs if meanings[name] == 1}

    def _names(self, text: str) -> tuple[str, ...]:
        return airports.names(text) if self._coded else (text.upper(),)

    def _is_among(self, airport: str, texts: Iterable[str]) -> bool:
        return any(airport in self._names(text) for text in texts)

    def _answers_to(self, row: Row) -> set[str]:
        texts = (self._table.cell(row, column) for column in self._table.columns["origin"])
        names = {name for text in texts if not cells.missing(text) for name in self._names(text)}
        return names or {self.called("origin", row)}

    def _choose_with_no_origin(self, asked: str) -> None:
        table = self._table
        if titled := self._titled:
            if titled != asked and len(asked) == len(titled):
                refuse(f"The table's title says that its flights leave from {titled}, and not from {asked}.")
            if not asked.endswith(titled) or len(asked) > len(titled) + 1:  # ICAO's code is often a letter longer.
                text = f"The title gives {titled} as the origin, and {asked} was taken to mean that."
                table.notices.append(notice("airport_assumed", text, name=asked))
            return
        for column in table.columns.get("unread", ()):
            if len(texts := table.counts(column)) > 1 and self._is_among(asked, texts):
                refuse(
                    f"{asked} is under {column.title!r}, which was not read. If that is where flights leave from, add "
                    f"`column=origin={column.title}`. If all rows leave from {asked}, give no `airport`."
                )
        far = table.first("destination") if table.has("destination") else None
        if far and far.names_no_end and self._is_among(asked, table.counts(far)):
            refuse(
                f"{asked} is under {far.title!r}, which was read as where flights go. If it is where they leave from, "
                f"add `column=origin={far.title}`."
            )
        text = f"The table names no airport, so all its rows were taken for {asked}."
        table.notices.append(notice("airport_assumed", text, name=asked))

    def _other_end(self) -> str:
        origin = self._table.first("origin")
        doubtful = origin.names_no_end and not self._table.has("destination")
        return f" If {origin.title!r} is where flights go, add `column=destination={origin.title}`." * doubtful


def _hold_countries(texts: set[str]) -> bool:
    """As in `Boston (USA)` and `Denver (USA)`: many seeming codes stand beside names with no word in common."""
    words = defaultdict(list)
    for code, *others in filter(None, map(airports.names, texts)):
        if others:
            words[code].append({word[:3] for word in re.findall(r"\w+", cells.fold(others[-1]))})
    return 3 * sum(not set.intersection(*each) for each in words.values()) > len(words)
