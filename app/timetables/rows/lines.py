"""Sorts a sheet's lines into flights and others in one pass, and keeps only the columns that are read."""

import re
from functools import cache, lru_cache
from operator import itemgetter

from app.timetables.columns.guess import heading_score
from app.timetables.faults import TableFaults, refuse
from app.timetables.files.sheet import Sheet
from app.timetables.values import dates, marks, weekdays
from app.timetables.values.cells import DESIGNATED, fold, missing, trim

Row = tuple[int, tuple[str, ...]]
"""A row's number, and its cells in the columns that are read."""

_CACHE_SIZE = 20_000


class Lines:
    """The lines of a sheet, sorted. Raises an `invalid_request` problem for lines whose cells are wrongly separated.

    Equal cells share one string, so a row takes about 300 bytes however wide the table is.
    """

    def __init__(self, sheet: Sheet) -> None:
        self._first = {name: found[0].position for name, found in sheet.columns.items()}
        self._headings = sheet.heading[1]
        self.positions = sorted({each.position for found in sheet.columns.values() for each in found})
        self.rows: list[Row] = []
        self.others: list[int] = []
        """The row numbers of totals, notes and repeated headings."""
        self.notes: list[str] = []
        """The lines that hold only words."""
        self.dividers: list[int] = []
        """The row numbers of lines that hold only a date or a weekday."""
        self.called_off: set[int] = set()
        """The rows in which any cell says that the flight is cancelled. It is empty if a column is meant for that."""
        self._take(sheet)

    def _take(self, sheet: Sheet) -> None:
        faults, width, pick = TableFaults(), len(self._headings), itemgetter(*self.positions, self.positions[0])
        trimmed, has_digit = cache(trim), cache(re.compile(r"\d").search)
        is_total, says_cancelled = (lru_cache(_CACHE_SIZE)(test) for test in (marks.total, marks.cancelled_outright))
        flight, departure, last_is_labelled = self._first["flight"], self._first["departure"], False
        for number, line in sheet.lines:
            line += [""] * (width - len(line))
            labelled = not line[0][:1].isdigit() and is_total(line[0])
            plain = trimmed(line[flight]) and has_digit(line[departure]) and not is_total(line[flight])
            if len(line) > width and any(map(trim, line[width:])):
                faults.add(f"It has {len(line)} cells, but the heading has {width}. Is a comma unquoted?", number)
            elif self._swallows_rows(line):
                faults.add("One cell holds whole rows. A quotation mark is probably not closed.", number)
            elif (not labelled or self._may_be_a_name(line)) and (plain or self._is_flight(number, line)):
                self._append_am_pm(line)
                self.rows.append((number, tuple(map(trimmed, pick(line)[:-1]))))
                last_is_labelled = labelled
                if sheet.seeks_cancelled and any(map(says_cancelled, line)):
                    self.called_off.add(number)
            elif any(map(trim, line)):
                self.others.append(number)
        faults.raise_any()
        if last_is_labelled and sum(cells[0] == self.rows[-1][1][0] for _, cells in self.rows) == 1 < len(self.rows):
            self.others = sorted([*self.others, self.rows.pop()[0]])

    def _may_be_a_name(self, line: list[str]) -> bool:
        """Whether a word like `Total` in the first cell is a carrier or an airport. A total has sums, and no names."""
        named = [self._first[each] for each in ("carrier", "origin", "destination") if each in self._first]
        return 0 in named and all(trim(line[position]) for position in named)

    def _is_flight(self, number: int, line: list[str]) -> bool:
        """Return whether a line without a flight number or a time is a flight. If so, its fault is reported later."""
        filled = list(filter(None, map(trim, line)))
        flight, departure = (trim(line[self._first[name]]) for name in ("flight", "departure"))
        if len(filled) == 1 and not DESIGNATED.fullmatch(flight):
            if marks.heads_arrivals(filled[0]) and len(filled[0].split()) <= 3:
                refuse(
                    "The rows under this one seem to be arrivals. Remove them, or give each row its direction.", number
                )
            if _is_a_day(filled[0]):
                self.dividers.append(number)
                return False
            if len(filled[0].split()) > 1:
                self.notes.append(filled[0])
                return False
        second_heading = not self.rows and heading_score([flight, departure], {}) == 2
        if second_heading or flight == self._headings[self._first["flight"]] or re.fullmatch(r"\d+ \D{4,}", flight):
            return False
        if re.search(r"\d", flight) and not marks.total(flight):
            return True
        return not any(map(marks.total, filled)) and not (missing(flight) and missing(departure) and len(filled) < 3)

    def _append_am_pm(self, line: list[str]) -> None:
        for time in ("departure", "arrival"):
            if (half := self._first.get(f"{time} am/pm")) and re.fullmatch(
                r"\s*\d\d?:\d\d\s*", line[self._first[time]]
            ):
                line[self._first[time]] += f" {line[half]}"

    def _swallows_rows(self, line: list[str]) -> bool:
        """Return whether a cell seems to hold whole rows, as happens after a quotation mark that is not closed."""
        if "\n" not in (joined := "".join(line)) and "\r" not in joined:
            return False
        place = self._first["departure"]
        later = (re.split(r"[,;\t|]", part) for cell in line for part in cell.splitlines()[1:])
        return any(len(parts) > max(place, 1) and re.match(r'[" ]*\d', parts[place]) for parts in later)


def _is_a_day(text: str) -> bool:
    named = any(map(weekdays.is_named, re.findall(r"[a-z]+", fold(text[:60]))))
    return named or dates.is_date(text)
