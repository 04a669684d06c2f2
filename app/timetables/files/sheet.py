"""Finds the heading among a file's first rows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from app.games.reading import Reading
from app.timetables.columns.guess import Guess, heading_score
from app.timetables.files.workbook_reader import WIDEST
from app.timetables.values import marks
from app.timetables.values.cells import Line, trim

ROWS_ABOVE = 50
_ROWS_TRIED = 8
_ROWS_CHECKED = 2000

IsHeading = Callable[[list[str]], bool]
"""Recognises the heading of a table that lists something other than flights."""


@dataclass(frozen=True)
class Sheet:
    """A table's heading, its detected columns and its rows. `lines` can be iterated only once."""

    title: str
    """The text of the rows above the heading, or the name of a list in a JSON file."""
    heading: Line
    guess: Guess
    lines: Iterator[Line]
    decimal: str | None
    """The decimal mark that the file's form suggests."""
    complete: bool
    """Whether its heading has every column that is needed."""
    among: Sequence[str] = ()
    """The names of all the sheets of a workbook, or lists of a JSON file."""

    @property
    def rank(self) -> tuple[bool, bool, int, int]:
        """Of several ways to read a file, the one with the highest rank is the likeliest."""
        width = sum(map(bool, self.heading[1]))
        return self.complete, width > 1, len(self.guess.columns), width


def sheet_of(
    lines: Iterator[Line], reading: Reading, is_heading: IsHeading | None, decimal: str | None, name: str = ""
) -> Sheet | None:
    """Return the sheet under the first complete heading, or else under the likeliest, or None if there are no rows.

    Lines that were made from records have a `name`, and their first is always the heading.
    """
    top = list(islice(lines, 1 if name else ROWS_ABOVE))
    rows = {place: list(map(trim, cells)) for place, (_, cells) in enumerate(top) if any(map(trim, cells))}
    if not rows:
        return None
    scores = {place: 0 if is_heading else heading_score(row[:WIDEST], reading) for place, row in rows.items()}

    def likelihood(place: int) -> tuple[bool, bool, int, int]:
        cells = list(filter(None, rows[place]))
        return len(cells) > 1, not any(cell[0].isdigit() for cell in cells), scores[place], len(cells)

    likeliest, found = max(rows, key=likelihood), {}
    top += islice(lines, _ROWS_CHECKED * (len(rows[likeliest]) > 1))
    tried = [each for each in rows if (is_heading(rows[each]) if is_heading else scores[each] > 1)][:_ROWS_TRIED]
    for place in sorted({likeliest, *tried}):
        title, below = "\n".join(cell for _, cells in top[:place] for cell in cells[:WIDEST]) or name, top[place + 1 :]
        guess = Guess(rows[place][:WIDEST], [cells for _, cells in below if _is_ordinary(cells)], reading, title)
        complete = place in tried if is_heading else guess.complete
        found[place] = Sheet(title, (top[place][0], rows[place]), guess, chain(below, lines), decimal, complete)
        if complete:
            return found[place]
    return found[likeliest]


def _is_ordinary(cells: list[str]) -> bool:
    """Return whether a row is neither a note nor a total, and so shows what its columns hold."""
    return sum(map(bool, cells[:WIDEST])) > 1 and not marks.total(cells[0]) and not cells[0].endswith(":")
