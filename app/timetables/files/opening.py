"""Reads a file into a `Sheet`, by finding its format, its delimiter and its heading row."""

import csv
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

from app.base.notices import Notice
from app.base.settings import Limits
from app.timetables.columns.choices import read_choices
from app.timetables.columns.guess import Guess, heading_score
from app.timetables.columns.meanings import ALWAYS_NEEDED
from app.timetables.columns.requirements import require
from app.timetables.faults import refuse
from app.timetables.files import formats, ssim
from app.timetables.files.decoding import encoding_of, opened
from app.timetables.files.sheet import Line, Sheet
from app.timetables.files.workbook_reader import WIDEST
from app.timetables.files.workbooks import is_workbook, worksheets
from app.timetables.options import TableOptions
from app.timetables.values import marks
from app.timetables.values.cells import trim

_ROWS_ABOVE = 50
_ROWS_TRIED = 8
_ROWS_CHECKED = 2000
_START = 4000
"""How many characters are read to recognise a format."""
_DECIMAL_MARKS = {",": ".", ";": ",", "\t": None, "|": None}
"""The decimal mark that each delimiter suggests."""


@dataclass(frozen=True, kw_only=True)
class _Candidate:
    """A row that may be the heading."""

    title: str
    heading: Line
    guess: Guess
    lines: Iterator[Line]
    decimal: str | None

    @property
    def complete(self) -> bool:
        """Whether it has every column that is required or was chosen."""
        return all(name in self.guess.columns for name in ALWAYS_NEEDED) and not self.guess.not_found

    @property
    def rank(self) -> tuple[bool, bool, int, int]:
        width = sum(map(bool, self.heading[1]))
        return self.complete, width > 1, len(self.guess.columns), width


def read_sheet(
    content: bytes,
    options: TableOptions,
    required: tuple[str, ...],
    limits: Limits,
    notices: list[Notice],
    on_columns: Callable[[Guess], object] = lambda _: None,
) -> Sheet:
    """Return the table in a text file, an SSIM file or a workbook. Assumptions are added to `notices`.

    `required` names the columns that are needed beside the flight and its departure. `on_columns` is called with the
    detected columns, before they are validated. Raises an `invalid_request` problem if the file has no such table, and
    a `too_large` problem for a workbook that takes too much memory.
    """
    formats.refuse_binary(content)
    choices = read_choices(options.column)
    if is_workbook(content):
        found = _in_workbook(content, options.sheet, choices, limits)
    else:
        encoding = encoding_of(content, options.encoding, notices)
        start = opened(content, encoding).read(_START).lstrip("\ufeff")
        if ssim.is_ssim(start):
            if choices:
                refuse("An SSIM file has no headings, so `column` does not apply to it.")
            return ssim.read(opened(content, encoding), notices)
        tried = (_heading(_lines(content, encoding, each), choices, mark) for each, mark in _DECIMAL_MARKS.items())
        found = list(filter(None, tried))
        if not any(each.complete for each in found):
            formats.refuse_text(start)
    if not found:
        refuse(f"The first {_ROWS_ABOVE} rows are empty. A table needs a heading, and a row for each flight.")
    best = max(found, key=lambda each: each.rank)
    on_columns(best.guess)
    require(best.guess, (*ALWAYS_NEEDED, *required), best.heading[0])
    return Sheet(
        heading=best.heading,
        columns=best.guess.columns,
        lines=best.lines,
        decimal=best.decimal,
        title=best.title,
        seeks_cancelled="cancelled" not in {*best.guess.columns, *choices} and choices.get("status") != "",
        note=_note(best.guess),
    )


def _in_workbook(content: bytes, title: str | None, choices: dict[str, str], limits: Limits) -> list[_Candidate]:
    pages = worksheets(content, limits)
    found = {
        name: each for name, lines in pages.items() if title in (None, name) and (each := _heading(lines, choices, "."))
    }
    tables = [name for name, each in found.items() if each.complete]
    if len(tables) > 1 or title not in (None, *pages):
        refuse(f"Choose a `sheet`. The workbook has {', '.join(map(repr, tables or pages))}.")
    return list(found.values())


def _heading(lines: Iterator[Line], choices: dict[str, str], decimal: str | None) -> _Candidate | None:
    """Return the first row that is a complete heading, or else the likeliest, for a refusal to say what it lacks."""
    top = list(islice(lines, _ROWS_ABOVE))
    rows = {place: list(map(trim, cells[:WIDEST])) for place, (_, cells) in enumerate(top) if any(map(trim, cells))}
    if not rows:
        return None
    scores = {place: heading_score(row, choices) for place, row in rows.items()}

    def likelihood(place: int) -> tuple[bool, bool, int, int]:
        cells = list(filter(None, rows[place]))
        return len(cells) > 1, not any(cell[0].isdigit() for cell in cells), scores[place], len(cells)

    likeliest = max(rows, key=likelihood)
    top += islice(lines, _ROWS_CHECKED * (len(rows[likeliest]) > 1))
    found = {}
    for place in sorted({likeliest, *[each for each in rows if scores[each] > 1][:_ROWS_TRIED]}):
        title = "\n".join(cell for _, cells in top[:place] for cell in cells[:WIDEST])
        below = top[place + 1 :]
        guess = Guess(
            rows[place],
            [cells for _, cells in below if _is_ordinary(cells)],
            choices,
            utc=marks.in_utc(title),
        )
        heading = top[place][0], list(map(trim, top[place][1]))
        found[place] = _Candidate(title=title, heading=heading, guess=guess, lines=chain(below, lines), decimal=decimal)
        if found[place].complete:
            return found[place]
    return found[likeliest]


def _is_ordinary(cells: list[str]) -> bool:
    """Return whether a row is neither a note nor a total, and so shows what its columns hold."""
    return sum(map(bool, cells[:WIDEST])) > 1 and not marks.total(cells[0])


def _lines(content: bytes, encoding: str, delimiter: str) -> Iterator[Line]:
    text, number = opened(content, encoding), 0
    lines = chain([text.readline().lstrip("\ufeff")], text)
    try:
        for number, cells in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t"), 1):
            yield number, cells
    except csv.Error:
        if number <= _ROWS_ABOVE:
            formats.refuse_text(opened(content, encoding).read(_START).lstrip("\ufeff"))
        refuse("A cell never ends. A quotation mark is probably not closed.", number + 1)


def _note(guess: Guess) -> str:
    """Return a sentence that says which column was read as what. For most meanings, only the best column is read."""
    names, read_from_all = (
        {"ticks": "weekdays", "actual": "actual departure"},
        ("ticks", "status", "service", "cargo", "codeshare"),
    )
    read = {
        name: found if name in read_from_all else found[:1] for name, found in guess.columns.items() if name != "unread"
    }
    parts = (
        f"{', '.join(repr(each.title) for each in found)} as {names.get(name, name)}" for name, found in read.items()
    )
    return f"Columns were read as follows: {'; '.join(parts)}."
