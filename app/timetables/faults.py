"""The faults of one table, each with its row and column, and the questions that the table leaves open."""

from collections.abc import Iterable, Mapping
from typing import NoReturn

from app.base import Json
from app.base.problems import Problem
from app.games.faults import MOST

_PLACEHOLDERS = ("HEADING=VALUE", "HEADING", "AREA/CITY", "YYYY-MM-DD")


def fault(cause: str, row: int | None = None, column: str | None = None) -> Json:
    """Return an entry for the `errors` of a problem."""
    place = f"Row {row}" + (f", column {column!r}" if column else "")
    where = {name: part for name, part in (("row", row), ("column", column)) if part}
    return {"pointer": "", **where, "detail": f"{place}: {cause}" if row else cause}


def question(
    text: str, answers: Mapping[str, str], column: str | None = None, row: int | None = None, advice: str = ""
) -> Json:
    """Return a fault that asks something. `answers` maps each `option=value` to the case in which it is right.

    Its `detail` ends with `advice` on which options to add. By default that goes through the answers.
    """
    advice = advice or " ".join(f"If {case}, add `{option}`." for option, case in answers.items())
    plain = {"question": fault(text, row, column)["detail"]}
    return offering(fault(f"{text} {advice}".strip(), row, column) | plain, answers)


def offering(found: Json, answers: Mapping[str, str]) -> Json:
    """Return the fault with these answers, which are given as for `question`."""
    return found | {"answers": [_answer(option, case[0].upper() + case[1:]) for option, case in answers.items()]}


def refuse_all(faults: list[Json], hint: str = "") -> None:
    """Raise an `invalid_request` problem if there are any faults. `hint` names a way past them."""
    if faults:
        _raise(faults[:MOST], hint)


def refuse(cause: str, row: int | None = None, column: str | None = None) -> NoReturn:
    """Refuse the table for one fault."""
    _raise([fault(cause, row, column)])


def ask(
    text: str, answers: Mapping[str, str], column: str | None = None, row: int | None = None, advice: str = ""
) -> NoReturn:
    """Refuse the table with one question."""
    _raise([question(text, answers, column, row, advice)])


def ask_which(text: str, option: str, values: list[str]) -> NoReturn:
    """Refuse the table until the user has given `option` one of the `values`."""
    advice = f"({listed(values, 12)}). Which is meant? Choose one, as in `{option}={values[0]}`."
    answers = [_answer(f"{option}={each}", each) for each in values[:MOST]]
    _raise([fault(f"{text} {advice}") | {"question": f"{text}. Which is meant?", "answers": answers}])


def listed(items: Iterable[str], most: int) -> str:
    """Join the first `most` items for a message, and count the rest."""
    every = list(items)
    return ", ".join(every[:most]) + (f" and {len(every) - most:,} more" if len(every) > most else "")


def _answer(option: str, text: str) -> Json:
    name, _, value = option.partition("=")
    if placeholder := next((each for each in _PLACEHOLDERS if option.endswith(f"={each}")), None):
        prefix = value.removesuffix(placeholder)
        return {"text": text, "option": name, "value": None} | ({"prefix": prefix} if prefix else {})
    return {"text": text, "option": name, "value": value or "true"}


def _raise(faults: list[Json], hint: str = "") -> NoReturn:
    first, what = faults[0]["detail"], "questions" if faults[0].get("answers") else "faults"
    detail = first if len(faults) == 1 else f"{len(faults)} {what}, listed in `errors`. The first: {first}"
    raise Problem("invalid_request", f"{detail} {hint}".strip(), {"errors": faults})
