"""Holds the rows of a sheet while they are filtered down to flights, and counts those left out in warnings."""

from collections import Counter
from collections.abc import Callable
from functools import cache
from operator import itemgetter
from typing import Any, TypeVar

from app.base.notices import Notice, notice
from app.timetables.columns.column import Column
from app.timetables.columns.meanings import ALWAYS_NEEDED
from app.timetables.faults import TableFaults, refuse
from app.timetables.files.sheet import Sheet
from app.timetables.flights import rows
from app.timetables.rows.lines import Lines, Row
from app.timetables.values.cells import Ambiguous, BadCell, missing, tidy

T = TypeVar("T")


class BadRow(Exception):
    """A row has a cell that cannot be read."""

    def __init__(self, cause: str, meaning: str, *, ambiguous: bool = False) -> None:
        super().__init__(cause)
        self.meaning, self.ambiguous = meaning, ambiguous


class Table:
    """The rows that remain of a sheet. A column is addressed by its meaning, such as `departure`."""

    def __init__(self, sheet: Sheet, notices: list[Notice], *, skip_bad_rows: bool) -> None:
        self.columns, self.headings, self.decimal = sheet.columns, sheet.heading[1], sheet.decimal
        self.title, self.notices, self._skipping = sheet.title, notices, skip_bad_rows
        lines = Lines(sheet)
        self.rows, self.notes, self.dividers, self.called_off = (
            lines.rows,
            lines.notes,
            lines.dividers,
            lines.called_off,
        )
        self._slots = {position: slot for slot, position in enumerate(lines.positions)}
        self._tidy = cache(tidy)
        self._left_out: list[str] = []
        self._report_left_out(lines.others, "left_out_not_flights", "a total, a note or a repeated heading", "")

    def has(self, meaning: str) -> bool:
        return meaning in self.columns

    def first(self, meaning: str) -> Column:
        """Return the column that best fits a meaning. Raises `KeyError` if there is none."""
        return self.columns[meaning][0]

    def typed(self, row: Row, column: Column) -> str:
        """Return a cell as it was typed, which is how names are kept."""
        return row[1][self._slots[column.position]]

    def cell(self, row: Row, column: Column) -> str:
        """Return a cell with its Unicode and its spaces normalised."""
        return self._tidy(row[1][self._slots[column.position]])

    def text(self, row: Row, meaning: str) -> str:
        """Return a cell's text, or an empty string if its value or the whole column is missing."""
        text = self.cell(row, self.first(meaning)) if meaning in self.columns else ""
        return "" if missing(text) else text

    def read(self, row: Row, meaning: str, read: Callable[[str], T]) -> T:
        """Return what `read` makes of a cell. Raises `BadRow` if it raises `BadCell`."""
        try:
            return read(self.cell(row, self.first(meaning)))
        except BadCell as bad:
            raise BadRow(str(bad), meaning, ambiguous=isinstance(bad, Ambiguous)) from None

    def counts(self, column: Column) -> Counter[str]:
        """Return how often each text occurs in a column, in the rows that remain."""
        slot, counts = self._slots[column.position], Counter[str]()
        for text, count in Counter(cells[slot] for _, cells in self.rows).items():
            counts[self._tidy(text)] += count
        return counts

    def distinct(self, *meanings: str) -> set[str]:
        """Return the different texts in the columns with these meanings."""
        return {text for meaning in meanings if self.has(meaning) for text in self.counts(self.first(meaning))}

    def key(self, *meanings: str) -> Callable[[Row], Any]:
        """Return a function that gives a row's cells in all the columns with these meanings."""
        slots = [self._slots[each.position] for meaning in meanings for each in self.columns.get(meaning, ())]
        pick = itemgetter(*slots) if slots else lambda _: ()
        return lambda row: pick(row[1])

    def remembered(self, of: Callable[[Row], T], *meanings: str) -> Callable[[Row], T]:
        """Return `of` with a cache. Its result must depend only on the columns with these meanings."""
        key, known = self.key(*meanings), dict[Any, T]()

        def recall(row: Row) -> T:
            if (cells := key(row)) not in known:
                known[cells] = of(row)
            return known[cells]

        return recall

    def each(self, of: Callable[[Row], T]) -> list[T]:
        """Return `of(row)` for every row. Bad rows are refused together, or left out under `skip_bad_rows`."""
        faults, found, good, skipped = TableFaults(), [], [], []
        for row in self.rows:
            try:
                found.append(of(row))
                good.append(row)
            except BadRow as bad:
                skipped.append(row[0])
                if bad.ambiguous or not self._skipping:
                    none = ", or with no heading" * (bad.meaning not in ALWAYS_NEEDED)
                    another = f" If this is not the {bad.meaning}, add `column={bad.meaning}=HEADING`{none}."
                    faults.hint = (
                        "" if bad.ambiguous else "`skip_bad_rows` leaves such rows out." + another * (not good)
                    )
                    faults.add(str(bad), row[0], self.first(bad.meaning).heading.text)
        faults.raise_any()
        self.rows = good
        self._report_left_out(
            skipped, "left_out_unreadable", "a cell cannot be read", "Turn `skip_bad_rows` off to see why."
        )
        return found

    def fill_down(self, meaning: str) -> None:
        """Fill in a column of merged cells, which is one where each text occurs once, with empty cells under it."""
        counts, slot = self.counts(self.first(meaning)), self._slots[self.first(meaning).position]
        if counts.pop("", 0) and set(counts.values()) == {1} and (above := self.rows[0][1][slot]):
            for place, (number, cells) in enumerate(self.rows):
                above = cells[slot] or above
                self.rows[place] = number, (*cells[:slot], above, *cells[slot + 1 :])
            text = f"Empty cells under {self.first(meaning).title!r} were taken to be as the one above."
            self.notices.append(notice("column_filled_down", text, column=self.first(meaning).title))

    def leave_out(self, unwanted: list[bool], code: str, why: str, remedy: str) -> None:
        """Drop the rows marked in `unwanted`, and warn with `why` and `remedy`. Refuses the table if none remains."""
        numbers = [row[0] for row, out in zip(self.rows, unwanted, strict=True) if out]
        self.rows = [row for row, out in zip(self.rows, unwanted, strict=True) if not out]
        self._report_left_out(numbers, code, why, remedy)

    def _report_left_out(self, numbers: list[int], code: str, why: str, remedy: str) -> None:
        if numbers:
            count = "1 row was" if len(numbers) == 1 else f"{len(numbers):,} rows were"
            self._left_out.append(f"{count} left out ({why}): {rows(numbers)}. {remedy}".strip())
            self.notices.append(notice(code, self._left_out[-1], rows=numbers))
        if not self.rows:
            lead = "No flight is left." if self._left_out else "There are no flights under the heading."
            refuse(" ".join([lead, *self._left_out]))
