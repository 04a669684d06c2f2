"""Holds the rows of a sheet while they are filtered down to flights, and names those left out in warnings."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from itertools import compress, islice
from operator import itemgetter, not_
from typing import Any, TypeVar

from app.base.notices import Notice, notice
from app.games.faults import MOST
from app.games.reading import Reading
from app.timetables.columns.choices import read_filter
from app.timetables.columns.column import Column
from app.timetables.columns.meanings import ALWAYS_NEEDED, PATTERN
from app.timetables.faults import ask, fault, listed, offering, refuse, refuse_all
from app.timetables.files.sheet import Sheet
from app.timetables.flights import rows
from app.timetables.rows.lines import Lines, Row
from app.timetables.values.cells import DESIGNATED, Ambiguous, BadCell, fold, missing, tidy, ungrouped, whole

T = TypeVar("T")

_REASONS = {
    "left_out_not_flights": ("a total, a note or a repeated heading", ""),
    "left_out_unreadable": ("a cell cannot be read", "Turn `skip_bad_rows` off to see why."),
    "left_out_filtered": ("not matching `where`", ""),
    "left_out_other_airport": ("of another airport", "`airport` chooses it."),
    "left_out_other_terminal": ("of another terminal", "`terminal` chooses it."),
    "left_out_other_day": ("of another date", "`date` chooses the day."),
    "left_out_arrivals": ("arrivals", "`keep_arrivals` keeps them."),
    "left_out_cancelled": ("cancelled", "`keep_cancelled` keeps them."),
    "left_out_cargo": ("cargo, ferry, no airliner or no local traffic", "`keep_cargo` keeps them."),
    "left_out_repeats": ("the same flight as a later row", "`keep_codeshares` keeps them."),
    "left_out_codeshares": ("codeshares of another row's aircraft", "`keep_codeshares` keeps them."),
}
"""Why rows are left out, and what keeps them, by the code of the warning."""
_MOST_NAMED = 20


class BadRow(Exception):
    """A row has a cell that cannot be read."""

    def __init__(self, cause: str, meaning: str) -> None:
        super().__init__(cause)
        self.meaning = meaning


class Table:
    """The rows that remain of a sheet. A column is addressed by its meaning, such as `departure`."""

    def __init__(self, sheet: Sheet, reading: Reading, notices: list[Notice], routed: bool = False) -> None:
        self.sheet, self.guess, self.reading, self.notices, self.routed = sheet, sheet.guess, reading, notices, routed
        self.guess.require(ALWAYS_NEEDED + ("origin", "destination", "arrival") * routed, sheet.heading[0])
        self.columns, self.lines = self.guess.columns, Lines(sheet)
        self.dated = not self.has(*PATTERN) and (self.has("date", "day") or self.first("departure").stamped)
        positions = sorted({each.position for each in self.every(*self.columns)})
        self.rows, self._slots = self.lines.flights(positions), {at: slot for slot, at in enumerate(positions)}
        self._tidy, self._present = cache(tidy), cache(lambda text: "" if missing(tidy(text)) else tidy(text))
        self._name = self.remembered(self._name_and_carrier, "flight", "carrier")
        self._report("left_out_not_flights", self.lines.others, [])
        if self.has("date") and not self.first("departure").stamped:
            self._fill_down(self.first("date"))

    def has(self, *meanings: str) -> bool:
        """Return whether there is a column with any of these meanings."""
        return not self.columns.keys().isdisjoint(meanings)

    def first(self, meaning: str) -> Column:
        """Return the column that best fits a meaning. Raises `KeyError` if there is none."""
        return self.columns[meaning][0]

    def every(self, *meanings: str) -> list[Column]:
        """Return all the columns with these meanings."""
        return [column for meaning in meanings for column in self.columns.get(meaning, ())]

    def cell(self, row: Row, column: Column) -> str:
        """Return a cell with its Unicode and its spaces normalised, or an empty string if its value is missing."""
        return self._present(row.cells[self._slots[column.position]])

    def text(self, row: Row, meaning: str) -> str:
        """Return the cell with this meaning, or an empty string if there is no such column."""
        return self.cell(row, self.columns[meaning][0]) if meaning in self.columns else ""

    def read(self, row: Row, meaning: str, read: Callable[[str], T]) -> T:
        """Return what `read` makes of a cell. Raises `BadRow` for a bad cell, and refuses one with two readings."""
        column = self.columns[meaning][0]
        try:
            return read(self._tidy(row.cells[self._slots[column.position]]))
        except Ambiguous as doubt:
            ask(str(doubt), doubt.answers, column.title, row.number)
        except BadCell as bad:
            raise BadRow(str(bad), meaning) from None

    def counts(self, column: Column) -> Counter[str]:
        """Return how often each text occurs in a column, in the rows that remain."""
        slot, counts = self._slots[column.position], Counter[str]()
        for text, count in Counter(map(itemgetter(slot), map(itemgetter(1), self.rows))).items():
            counts[self._present(text)] += count
        return counts

    def distinct(self, meaning: str) -> set[str]:
        """Return the different texts in the column with this meaning, if there is one."""
        return set(self.counts(self.first(meaning))) - {""} if self.has(meaning) else set()

    def key(self, *meanings: str) -> Callable[[tuple[str, ...]], Any]:
        """Return a function that picks, from a row's cells, those in all the columns with these meanings."""
        slots = [self._slots[each.position] for each in self.every(*meanings)]
        return itemgetter(*slots) if slots else lambda _: ()

    def remembered(self, of: Callable[[Row], T], *meanings: str) -> Callable[[Row], T]:
        """Return `of` with a cache. Its result must depend only on the columns with these meanings."""
        key, known = self.key(*meanings), dict[Any, T]()
        return lambda row: known[cells] if (cells := key(row[1])) in known else known.setdefault(cells, of(row))

    def flight_name(self, row: Row) -> str:
        """Return a name such as `ZQ101`. A flight with no number is named after its row."""
        name, carrier = self._name(row)
        return name or f"{carrier} row {row.number}".strip()

    def each(self, of: Callable[[Row], T]) -> list[T]:
        """Return `of(row)` for every row. Bad rows are refused together, or left out under `skip_bad_rows`."""
        found, bad = [], dict[Row, BadRow]()
        for row in self.rows:
            try:
                found.append(of(row))
            except BadRow as error:
                bad[row] = error.with_traceback(None)
                if len(bad) >= MOST and not self.reading.skip_bad_rows:
                    break
        if bad and not self.reading.skip_bad_rows:
            faults = {at.number: fault(str(why), at.number, self.first(why.meaning).title) for at, why in bad.items()}
            name = next(iter(bad.values())).meaning
            other = "" if found else f" If this is not the {name}, add `column={name}=HEADING`."
            *earlier, last = faults.values()
            answers = {"skip_bad_rows": "leave out the rows that cannot be read"}
            answers |= {} if found else {f"column={name}=HEADING": f"the {name.replace('_', ' ')} is in another column"}
            refuse_all([*earlier, offering(last, answers)], f"`skip_bad_rows` leaves such rows out.{other}")
        self.leave_out([row in bad for row in self.rows] if bad else [], "left_out_unreadable")
        return found

    def keep_matching(self) -> None:
        """Leave out the rows that the option `where` does not match."""
        wanted, unwanted = defaultdict(set), []
        for column, (_, equal, value) in zip(self.every("where"), map(read_filter, self.reading.where), strict=True):
            wanted[column, equal].add(_comparable(value))
        for (column, equal), values in wanted.items():
            texts = self.counts(column)
            form = "(?s)" + "|".join(re.escape(each).replace(r"\*", ".*", 1) for each in values)
            unwanted.append((column, {text for text in texts if bool(re.fullmatch(form, _comparable(text))) != equal}))
            if len(unwanted[-1][1]) == len(texts) > 0:
                refuse(f"No row matches `where`. The column {column.title!r} has {listed(map(repr, texts), 12)}.")
        self.leave_out(self.marked(unwanted), "left_out_filtered")

    def marked(self, marks: Iterable[tuple[Column, set[str]]]) -> list[bool]:
        """Return for each row whether any of these columns has one of its texts."""
        found = [False] * len(self.rows)
        for column, texts in (each for each in marks if each[1]):
            found = [was or self.cell(row, column) in texts for was, row in zip(found, self.rows, strict=True)]
        return found

    def leave_out(self, unwanted: list[bool], code: str) -> None:
        """Drop the rows that are marked in `unwanted`, and add the warning with this code."""
        if any(unwanted):
            gone = {row[0]: row for row in compress(self.rows, unwanted)}
            self.rows = list(compress(self.rows, map(not_, unwanted)))
            self._report(code, list(gone), [self._name(row)[0] for row in islice(gone.values(), _MOST_NAMED)])

    def require_rows(self) -> None:
        """Refuse the table if no row remains, and say what became of them."""
        if not self.rows:
            gone = " ".join(each.text for each in self.notices if each.code in _REASONS)
            refuse(f"No flight is left. {gone}" if gone else "There are no flights under the heading.")

    def _fill_down(self, column: Column) -> None:
        """Fill in a column of merged cells, which is one where each text occurs once, with empty cells under it."""
        counts, slot = self.counts(column), self._slots[column.position]
        if counts.pop("", 0) and set(counts.values()) == {1} and (above := self.rows[0].cells[slot]):
            for place, (number, cells, _) in enumerate(self.rows):
                above = cells[slot] or above
                self.rows[place] = Row(number, (*cells[:slot], above, *cells[slot + 1 :]))
            text = f"Empty cells under {column.title!r} were taken to be as the one above."
            self.notices.append(notice("column_filled_down", text, column=column.title))

    def _report(self, code: str, numbers: list[int], names: list[str]) -> None:
        if numbers:
            (why, remedy), count = _REASONS[code], "1 row was" if len(numbers) == 1 else f"{len(numbers):,} rows were"
            text = f"{count} left out ({why}): {rows(numbers, names)}. {remedy}".strip()
            self.notices.append(notice(code, text, ids=names, rows=numbers))

    def _name_and_carrier(self, row: Row) -> tuple[str, str]:
        """A board may list a flight's codeshares on further lines of its cell."""
        numbers = (self.cell(row, column).partition("\n")[0].strip() for column in self.columns["flight"])
        number, carrier = ungrouped(next(filter(None, numbers), "")[:100].rstrip(".,;*")), ""
        if self.has("carrier"):  # `NA` is an airline's code, and so is not missing here.
            carrier = self.read(row, "carrier", str).partition("\n")[0][:100]
            carrier = "" if missing(carrier) and carrier != "NA" else carrier
        # A number that has its designator needs no airline, whether that is in another column or before it.
        number = re.sub(r"^.*[a-z].* (?=([A-Z]{2}|[A-Z]\d|\d[A-Z])\d+$)", "", number)
        number = number.upper() if DESIGNATED.fullmatch(number) else number
        whole_name = not number or DESIGNATED.match(number) or (number.startswith(carrier) and not number.isdigit())
        return number if whole_name else carrier + " " * (len(carrier) > 3) + number, carrier


def _comparable(text: str) -> str:
    return "" if missing(text := tidy(text)) else fold(whole(text))
