"""Reads a duty officer's table of marshals: who they are, where they are based, and when they are off."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from app.base import Json
from app.base.notices import Notice, notice
from app.base.settings import Limits
from app.games.base import some_of
from app.games.reading import Reading
from app.timetables.columns.marshals import MarshalColumns, find_columns, is_heading
from app.timetables.faults import ask, fault, question, refuse, refuse_all
from app.timetables.files.opening import read_sheet
from app.timetables.flights import rows
from app.timetables.values import airports, dates
from app.timetables.values.cells import Ambiguous, BadCell, Line, missing, tidy, whole
from app.timetables.values.days_off import DaysOff

_LONGEST_ID = 100
_STATUS = r"(?i)\b(?:status|active|inactive|retired|available|qualified)\b"


def read_marshals(content: bytes, reading: Reading, limits: Limits, notices: list[Notice]) -> list[Json]:
    """Return each marshal's `id`, `base` and `days_off`. Raises an `invalid_request` problem for a fault or a doubt.

    Of the reading, only `encoding`, `sheet`, `date_order`, `ignore` and `column` apply. The names that `column` takes
    here are `id`, `base` and `days_off`.
    """
    of_the_file = Reading(encoding=reading.encoding, sheet=reading.sheet)
    sheet = read_sheet(content, of_the_file, limits, notices, lambda row: is_heading(row, reading))
    heading = sheet.heading[0], [tidy(cell) for cell in sheet.heading[1]]
    lines = list(_filled(sheet.lines, heading[1], notices))
    columns = find_columns(heading, lines, reading)
    if not lines:
        refuse("There are no marshals under the heading.", heading[0])
    places = [place for group in columns.days_off for place in group]
    stated = next(filter(None, (dates.order_in(heading[1][place]) for place in places)), None)
    days_off = DaysOff({cells[place] for _, cells in lines for place in places}, reading.date_order or stated)
    roster, faults = _Roster(columns, days_off, {}), []
    for number, cells in lines:
        try:
            roster.add(cells)
        except _BadColumn as bad:
            title = heading[1][bad.place] or str(bad.place + 1)
            answers = bad.cause.answers if isinstance(bad.cause, Ambiguous) else None
            faults.append(question(str(bad), answers, title, number) if answers else fault(str(bad), number, title))
    refuse_all(faults)
    _ask_about_unread(heading, [cells for _, cells in lines], columns)
    return list(roster.marshals.values())


def _ask_about_unread(heading: Line, lines: list[list[str]], columns: MarshalColumns) -> None:
    """Ask about a column that was not read, and that may tell two people apart or say who can fly."""
    for place in columns.unread:
        title = heading[1][place] or str(place + 1)
        filled = {(_name(cells, columns), cells[place]) for cells in lines if not missing(cells[place])}
        if names := sorted(name for name, values in Counter(name for name, _ in filled).items() if values > 1):
            text = f"The rows of {some_of(names)} differ here. If they are different people, give each their own name."
            ask(text, {f"ignore={title}": "each name is one person"}, title, heading[0])
        if re.search(_STATUS, title) and len({cells[place].casefold() for cells in lines}) > 1:
            text = "This column may say who can fly. Remove from the table anyone who must not be given duties."
            ask(text, {f"ignore={title}": "everyone in the table can fly"}, title, heading[0])


def _name(cells: list[str], columns: MarshalColumns) -> str:
    return " ".join(part for place in columns.id if not missing(part := whole(cells[place])))


class _BadColumn(Exception):
    def __init__(self, cause: BadCell, place: int) -> None:
        super().__init__(str(cause))
        self.cause, self.place = cause, place


@dataclass(frozen=True)
class _Roster:
    """The marshals of the rows so far, by their ids in lower case."""

    columns: MarshalColumns
    days_off: DaysOff
    marshals: dict[str, Json]

    def add(self, cells: list[str]) -> None:
        """Add a row's marshal, or add to his days off. Raises `_BadColumn` for a fault."""
        place = self.columns.id[0]
        try:
            if not (name := _name(cells, self.columns)) or len(name) > _LONGEST_ID or "\n" in name:
                raise BadCell(name, "is not the name or number of a marshal. Every row needs one.")
            base = _base(cells[place := self.columns.base])
            marshal = self.marshals.setdefault(name.casefold(), {"id": name, "base": base, "days_off": []})
            if marshal["base"] != base:
                raise BadCell(
                    base, f"differs from {marshal['base']}, which an earlier row gives as the base of {name}."
                )
            for group in self.columns.days_off:
                text = " to ".join(cells[each] for each in group if not missing(cells[each]))
                place = next((each for each in group if missing(cells[each])), group[0])
                if text and missing(cells[place]):
                    raise BadCell("", "leaves the days off with only one end. Give the first day and the last.")
                marshal["days_off"] = list(dict.fromkeys(marshal["days_off"] + self.days_off.read(text)))
        except BadCell as bad:
            raise _BadColumn(bad, place) from None


def _base(text: str) -> str:
    codes = set(re.findall(r"\b[A-Z]{3}\b", text))
    if missing(text) or len(codes) > 1 or not re.fullmatch(r"[A-Z0-9]{2,4}", code := airports.names(text)[0]):
        raise BadCell(text, "is not the code of one airport, such as DAL.")
    return code


def _filled(lines: Iterator[Line], heading: list[str], notices: list[Notice]) -> Iterator[Line]:
    """Yield the lines at the heading's width, without those that are empty, repeat the heading or give a total."""
    others = []
    for number, line in lines:
        cells = [tidy(cell) for cell in line] + [""] * (len(heading) - len(line))
        if any(cells[len(heading) :]):
            refuse(f"It has {len(cells)} cells, but the heading has {len(heading)}. Is a comma unquoted?", number)
        first = next(filter(None, cells), "")
        if cells[: len(heading)] == heading or re.fullmatch(r"(?i)(grand |sub)?totals?\b[\W\d]*(marshals)?", first):
            others.append(number)
        elif first:
            yield number, cells[: len(heading)]
    if others:
        notices.append(
            notice("left_out_not_marshals", f"Totals or headings were left out: {rows(others)}.", rows=others)
        )
