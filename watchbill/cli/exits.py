"""Exit codes, and what goes to standard error with them."""

import re
import shlex
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, NoReturn

import typer

from app.base.problems import Problem

if TYPE_CHECKING:
    from app.base.settings import Settings

FAILED, USAGE, INTERRUPTED = 1, 2, 130
_CODES = {
    "invalid_request": 3,
    "too_large": 3,
    "needs_confirmation": 3,
    "infeasible": 4,
    "no_strategy": 5,
    "not_ready": 5,
    "no_flights": 5,
    "unavailable": 6,
    "overloaded": 6,
    "unauthorized": 7,
    "forbidden": 7,
}
_MOST_SHORTFALLS = 20
_OPTION = re.compile(
    r"`(date|airport|date_order|encoding|sheet|column|timezone|keep_[a-z]+|skip_bad_rows|marshals|rules|max_legs"
    r"|confirm|where|ignore|terminal|after_midnight|clock_change|max_duty_minutes|m.._ground_minutes"
    r"|airport_zone)(?:=([^`]*))?`"
)


def plain(text: str) -> str:
    """Escape control characters, which users' ids may hold and a terminal would obey."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def as_flags(text: str) -> str:
    """Rewrite the API's option names in a message about a flight table as command-line flags."""
    return _OPTION.sub(lambda it: f"--{it[1].replace('_', '-')} {shlex.quote(it[2]) if it[2] else ''}".strip(), text)


def tell(text: str) -> None:
    print(plain(text), file=sys.stderr)


def give_up(message: str, code: int = USAGE, *, more: Iterable[str] = ()) -> NoReturn:
    for line in (f"watchbill: {message}", *more):
        tell(line)
    raise typer.Exit(code)


def report(problem: Problem) -> int:
    """Print the problem to standard error, and return its exit code."""
    errors, shortfalls = problem.errors, problem.body.get("shortfalls", [])
    what = "questions" if errors and "answers" in errors[0] else "faults"
    tell(f"watchbill: {problem.code}: {f'{len(errors)} {what}' if len(errors) > 1 else as_flags(problem.detail)}")
    for error in errors if len(errors) > 1 else []:
        tell(f"  {error['pointer']}: {error['detail']}" if error["pointer"] else f"  {as_flags(error['detail'])}")
    if len(errors) > 1 and (hint := problem.detail.rpartition(errors[0]["detail"])[2].strip()):
        tell(f"  {as_flags(hint)}")
    for short in shortfalls[:_MOST_SHORTFALLS]:
        tell(f"  window {short['window']}: {short['resource']} needs {short['extra_capacity']:,} more")
    if len(shortfalls) > _MOST_SHORTFALLS:
        tell(f"  and {len(shortfalls) - _MOST_SHORTFALLS:,} more shortfalls")
    return _CODES.get(problem.code, FAILED)


def settings_or_exit() -> "Settings":
    from pydantic import ValidationError

    from app.base.settings import Settings

    try:
        return Settings()
    except ValidationError as invalid:
        faults = (
            f"WATCHBILL_{str(e['loc'][0]).upper()}: {e['msg'].removeprefix('Value error, ')}" for e in invalid.errors()
        )
        give_up("; ".join(faults))
