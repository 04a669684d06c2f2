"""Which column is what in a table of marshals."""

import re
from dataclasses import dataclass

from app.games.faults import unknown
from app.games.reading import Reading
from app.timetables.faults import ask, listed, refuse
from app.timetables.values import dates
from app.timetables.values.cells import Line, attempt, fold, missing
from app.timetables.values.days_off import DaysOff

_WHO = "(?:air)?marshall?s?|employee|emp|staff|officer|agent|personnel|fam"
_NUMBER = "id|no|nr|num|number|code"
_HEADINGS = {
    "id": (rf"id|(?:{_WHO})(?:{_NUMBER})|(?:{_WHO})?badge(?:{_NUMBER})?", _WHO, rf"(?:{_WHO}|full)?name"),
    "base": (
        r"(?:home|crew|duty)?(?:base|domicile)(?:airport)?(?:code|iata|at)?|basedat",
        r"(?:home|duty)?(?:airport|station)(?:code|iata)?",
        r"home|hub",
    ),
}
"""Headings without their spaces and notes, the best first."""
_NAME_PARTS = r"(?:first|given|fore|christian)names?", r"(?:last|family|sur)name"
_MEANT = {"id": "name or number", "base": "base"}
_OFF = r"\b(?:days?off|offdays?|timeoff|off|leaves?|vacations?|holidays?|absen\w+|unavailab\w+|rdos?|pto|rest|sick)\b"
_ENDS = r"\b(?:from|start|starts|begin|begins|first)\b", r"\b(?:to|until|till|through|thru|end|ends|last)\b"
_ABOUT_LEAVE = r"\b(?:type|reason|kind|balance|remaining|left|count|total|allowance|approved|approver)\b"
_MOST_JUDGED = 200


@dataclass(frozen=True)
class MarshalColumns:
    """The positions of the columns that are read."""

    id: tuple[int, ...]
    """One column, or the two that hold a first name and a last name."""
    base: int
    days_off: list[tuple[int, ...]]
    """Each is one column, or the two that hold the first and the last day of a range."""
    unread: list[int]
    """The other columns, except those that are about leave and those that the user has said to ignore."""


def is_heading(row: list[str], reading: Reading) -> bool:
    """Return whether a row names both a marshal and a base."""
    return bool((_candidates("id", row, reading) or _name_parts(row, reading)) and _candidates("base", row, reading))


def find_columns(heading: Line, lines: list[Line], reading: Reading) -> MarshalColumns:
    """Return the columns. Refuses a table that lacks one, and asks about any other column that may hold days off."""
    number, row = heading
    parts = () if _given("id", reading) or _candidates("id", row, reading) else _name_parts(row, reading)
    who, base = parts or (_only("id", heading, reading),), _only("base", heading, reading)
    chosen = _chosen("days_off", row, reading)
    if len(chosen) < len(named := _given("days_off", reading)):
        refuse(unknown("heading", next(each for each in named if not _places(each, row)), row), number)
    free = [at for at in _unignored(row, reading) if at not in (*who, base)]
    off = [at for at in free if at in chosen or (_says(_OFF, row[at]) and not _says(_ABOUT_LEAVE, row[at]))]
    for at in (each for each in free if each not in off):
        if _may_be_days_off(row[at], [cells[at] for _, cells in lines], quiet=_says(_ABOUT_LEAVE, row[at])):
            title = row[at] or str(at + 1)
            answers = {f"column=days_off={title}": "it does", f"ignore={title}": "it does not"}
            ask("This column was not understood. Does it hold days off?", answers, title, number)
    unread = [at for at in free if at not in off and not _says(_OFF, row[at])]
    return MarshalColumns(who, base, _paired(off, heading), unread)


def _only(name: str, heading: Line, reading: Reading) -> int:
    """Return the one column of this meaning. Asks which it is if there are none, or several."""
    number, row = heading
    if not (places := _candidates(name, row, reading)):
        shown = listed(map(repr, filter(None, row)), 50)
        answers = {f"column={name}={at}": f"it is {title!r}" for at, title in enumerate(row[:50], 1) if title}
        advice = f"Add `column={name}=HEADING`. The headings are: {shown}."
        ask(f"No column was found for the marshal's {_MEANT[name]}. Which is it?", answers, row=number, advice=advice)
    if len(places) > 1:
        answers = {f"column={name}={at + 1}": f"it is column {at + 1}, {row[at]!r}" for at in places}
        ask(f"Several columns may hold the marshal's {_MEANT[name]}. Which is it?", answers, row[places[0]], number)
    return places[0]


def _name_parts(row: list[str], reading: Reading) -> tuple[int, ...]:
    """Return the columns of the first name and the last name, if there is one of each."""
    first, last = (_matching(form, row, reading) for form in _NAME_PARTS)
    return (*first, *last) if len(first) == len(last) == 1 else ()


def _paired(places: list[int], heading: Line) -> list[tuple[int, ...]]:
    """Join each column like `Leave from` with the next one like `Leave until`."""
    number, row = heading
    starts, ends = (
        [at for at in places if _says(one, row[at]) > _says(other, row[at])] for one, other in (_ENDS, _ENDS[::-1])
    )
    if len(starts) != len(ends):
        cause = "This column holds one end of the days off. Name both ends alike, as in Leave from and Leave until."
        refuse(cause, number, row[max(starts, ends, key=len)[-1]])
    return [*((at,) for at in places if at not in starts + ends), *zip(starts, ends, strict=True)]


def _may_be_days_off(title: str, cells: list[str], *, quiet: bool) -> bool:
    """Return whether a column has a day as its heading, or days or talk of leave in its cells.

    With `quiet`, such talk is expected, as it is under `Leave type`.
    """
    if not (filled := [cell for cell in cells if not missing(cell)]):
        return False
    days = set(filter(_has_days, {title, *filled[:_MOST_JUDGED]}))
    dated = any(re.search(r"\d+([-/.])\d+\1\d\d", cell) and not re.search(r"\d{3}\W\d{3}", cell) for cell in filled)
    talk = not quiet and any(_says(_OFF, cell) for cell in filled)
    return (
        title in days
        or dated
        or talk
        or 2 * sum(cell in days for cell in filled[:_MOST_JUDGED]) >= len(filled[:_MOST_JUDGED])
    )


def _has_days(text: str) -> bool:
    """A bare number is more likely a badge or a salary than a spreadsheet's date."""
    if len(text) < 2 or text.isdecimal():
        return False
    return dates.is_date(text) or any(attempt(DaysOff([text], order).read, text) for order in ("dmy", "mdy"))


def _candidates(name: str, row: list[str], reading: Reading) -> list[int]:
    if _given(name, reading):
        return _chosen(name, row, reading)
    return next(filter(None, (_matching(form, row, reading) for form in _HEADINGS[name])), [])


def _matching(form: str, row: list[str], reading: Reading) -> list[int]:
    plain = {at: _words(re.sub(r"\(.*\)", "", row[at])).replace(" ", "") for at in _unignored(row, reading)}
    return [at for at, text in plain.items() if re.fullmatch(form, text)]


def _given(name: str, reading: Reading) -> list[str]:
    entries = (entry.partition("=") for entry in reading.column)
    return [heading.strip() for meaning, _, heading in entries if meaning.strip().lower() == name and heading.strip()]


def _chosen(name: str, row: list[str], reading: Reading) -> list[int]:
    return [at for heading in _given(name, reading) for at in _places(heading, row)]


def _unignored(row: list[str], reading: Reading) -> list[int]:
    ignored = {at for heading in reading.ignore for at in _places(heading, row)}
    return [at for at in range(len(row)) if at not in ignored]


def _places(heading: str, row: list[str]) -> list[int]:
    """Return the columns that an option names by their heading, or else by number."""
    alike = [at for at, text in enumerate(row) if text and _words(text) == _words(heading)]
    return alike or [at for at in range(len(row)) if str(at + 1) == heading]


def _says(words: str, text: str) -> bool:
    return bool(re.search(words, _words(text)))


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+|\d+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200]))))
