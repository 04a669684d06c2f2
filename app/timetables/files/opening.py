"""Reads a file into a `Sheet`, by finding its format and its delimiter."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace

from app.base.notices import Notice
from app.base.settings import Limits
from app.games.reading import Reading
from app.timetables.faults import ask_which, refuse
from app.timetables.files import records, ssim
from app.timetables.files.decoding import encoding_of, opened
from app.timetables.files.sheet import ROWS_ABOVE, IsHeading, Sheet, sheet_of
from app.timetables.files.workbooks import worksheets
from app.timetables.values import marks
from app.timetables.values.cells import Line

_START = 4000
"""How many characters are read to recognise a format."""
_DECIMAL_MARKS = {",": ".", ";": ",", "\t": None, "|": None}
"""The decimal mark that each delimiter suggests."""
_SAVE = "Save the table as .xlsx or CSV."
_OTHER_BINARY = {
    rb"%PDF-": f"a PDF file. {_SAVE}",
    rb"\x1f\x8b|7z\xbc|Rar!\x1a|\xfd7zXZ|BZh91": "an archive (gzip, 7z, RAR, xz or bzip2). Unpack the table from it.",
    rb"PAR1|SQLite format 3|\x89PNG|\xff\xd8\xff": f"a Parquet or SQLite file, or a picture. {_SAVE}",
}
_OTHER_TEXT = {
    r"<[?!a-z]|MIME-Version|\{\\rtf": f"HTML, XML or RTF, even if it is named .xls. Open it in Excel. {_SAVE}",
    r"(SSM|ASM|SCR|SIR)\s*\n": "an IATA schedule or slot message. Of SSIM, only the data sets of chapter 7 are read.",
}


def read_sheet(
    content: bytes, reading: Reading, limits: Limits, notices: list[Notice], is_heading: IsHeading | None = None
) -> Sheet:
    """Return the table in a text, JSON or SSIM file, or a workbook. It is one of flights, unless there is `is_heading`.

    Raises an `invalid_request` problem if there is none, and `too_large` for a workbook that takes too much memory.
    """
    if what := next((what for start, what in _OTHER_BINARY.items() if re.match(start, content)), None):
        refuse(f"This is {what}")
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):  # A workbook is a zip archive or an OLE file.
        return _among(worksheets(content, limits), reading, is_heading, made=False)
    encoding = encoding_of(content, reading.encoding, notices)
    start = opened(content, encoding).read(_START).lstrip()
    if ssim.is_ssim(start):
        return _likeliest([sheet_of(ssim.lines(opened(content, encoding), notices), reading, is_heading, ".", "SSIM")])
    if re.match(r"""\[\s*[\[{\]]|\{\s*["'}]""", start):
        return _among(records.lists(opened(content, encoding).read()), reading, is_heading, made=True)
    if what := next((what for form, what in _OTHER_TEXT.items() if re.match(f"(?is){form}", start)), None):
        refuse(f"This is {what}")
    return _likeliest(
        [sheet_of(_lines(content, encoding, at), reading, is_heading, mark) for at, mark in _DECIMAL_MARKS.items()]
    )


def _among(pages: dict[str, Iterator[Line]], reading: Reading, is_heading: IsHeading | None, *, made: bool) -> Sheet:
    """Return the chosen sheet of a workbook or list of a JSON file, or else the only one that has departures."""
    if reading.sheet not in (None, *pages):
        ask_which(f"There is no sheet {reading.sheet!r} among the file's", "sheet", list(pages))
    wanted = [reading.sheet] if reading.sheet else pages
    found = {
        name: each for name in wanted if (each := sheet_of(pages[name], reading, is_heading, ".", name if made else ""))
    }
    tables = [name for name, each in found.items() if each.complete]
    # A list inside a flight's record, such as its codeshares, is no table of its own.
    tables = [name for name in tables if not any(name.startswith(f"{each}.") for each in tables)]
    tables = [name for name in tables if marks.ways(name) != {"arrival"}] or tables
    if len(tables) > 1:
        ask_which(f"The file has {len(tables)} {'such' if is_heading else 'flight'} tables", "sheet", tables)
    return replace(_likeliest([found[name] for name in tables or found]), among=list(pages))


def _likeliest(sheets: list[Sheet | None]) -> Sheet:
    if not any(sheets):
        refuse(f"The first {ROWS_ABOVE} rows are empty. A table needs a heading, and rows under it.")
    return max(filter(None, sheets), key=lambda each: each.rank)


def _lines(content: bytes, encoding: str, delimiter: str) -> Iterator[Line]:
    rows = csv.reader(opened(content, encoding), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    number, ended, width = 0, 0, 0
    try:
        for number, cells in enumerate(rows, 1):
            if rows.line_num > ended + 1 and width > 1:
                later = (part for cell in cells for part in cell.splitlines()[1:] if re.search(r"\d", part))
                if any(part.count(delimiter) + 1 >= width for part in later):
                    refuse("One cell holds whole rows. A quotation mark is probably not closed.", number)
            ended, width = rows.line_num, len(cells)
            yield number, cells
    except csv.Error:
        refuse("A cell never ends. A quotation mark is probably not closed.", number + 1)
