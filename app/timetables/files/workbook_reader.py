"""A script that reads a workbook from standard input with python-calamine, and prints its rows as JSON.

The library allocates a sheet's whole rectangle, so a 5 kB file with one distant cell can take 3 GB, and it aborts when
memory runs out. It therefore gets a process of its own, limited to the bytes and CPU seconds in the two arguments.
"""

import datetime
import io
import json
import re
import resource
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress

from python_calamine import CalamineSheet, CellError, SheetTypeEnum, load_workbook

WIDEST = 500
"""The most columns that are read."""


def _main(memory: int, seconds: int) -> None:
    for limit, most in (resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, memory), (resource.RLIMIT_CPU, seconds):
        with suppress(ValueError):  # The system's own limit is lower.
            resource.setrlimit(limit, (most, most))
    book = load_workbook(io.BytesIO(sys.stdin.buffer.read()))
    titles = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    print(json.dumps({title: list(_rows(book.get_sheet_by_name(title, load_merged_cells=False))) for title in titles}))


def _rows(sheet: CalamineSheet) -> Iterator[str]:
    """Yield each row's number and cells as a JSON text of its own, so that the parent can parse one row at a time."""
    margin = [""] * (sheet.start or (0, 0))[1]  # The library leaves out the empty columns on the left.
    rows: Iterator[Sequence[object]] = sheet.iter_rows(preserve_errors=True)
    for number, row in enumerate(rows, 1):
        if row.count("") < len(row):
            yield json.dumps([number, margin + list(map(_text, row[:WIDEST]))])


def _text(value: object) -> str:
    """Return a cell as text that the readers of times, dates and numbers cannot take in two ways."""
    if type(value) is datetime.date:
        value = datetime.datetime.combine(value, datetime.time())
    if isinstance(value, datetime.datetime) and value.year <= 1904:  # A time from 24:00 on, in either date system.
        next_day = value.date() in (datetime.date(1900, 1, 1), datetime.date(1904, 1, 2))
        value = datetime.timedelta(days=next_day, hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, datetime.timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, float):
        if value.is_integer():
            return f"{value:.0f}"
        # A number like 7.3 may be a time that was typed as 7.30. In the other form, no digits look like thousands.
        return f"{value:.2f}" if 1 < value < 100 and round(value, 2) == value else f"{value:.17e}"
    text = value.value if isinstance(value, CellError) else str(value).strip()
    return re.sub(r"^PT(\d+)H(\d\d)M00S$", r"\1:\2", text)  # OpenDocument's 24:00.


if __name__ == "__main__":
    _main(*map(int, sys.argv[1:]))
