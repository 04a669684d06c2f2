"""Flags that take the place of a request's options."""

import json
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from pydantic import ValidationError

from app.base.settings import Limits
from app.games.faults import Faults
from app.intake.decoding import parse
from app.messages.requests import Options
from watchbill.cli.exits import give_up
from watchbill.problems import Problem


def check(options: dict[str, object]) -> None:
    """Exit with a usage error if an option's value is invalid for every game."""
    try:
        Options.model_validate(options)
    except ValidationError as invalid:
        faults = (f"{_flag(str(e['loc'][0]))}: {e['msg'].replace('Input', 'This')}" for e in invalid.errors())
        give_up("; ".join(faults))


@contextmanager
def applied(options: dict[str, object], body: bytes, limits: Limits) -> Iterator[bytes]:
    """Yield the body with these options set. Within the block, a refusal of one of them names its flag.

    A body with a fault that rewriting would hide is left as it is, to be refused as it is without flags.
    """
    rewritten = _rewritten(body, options, limits)
    try:
        yield rewritten or body
    except Problem as problem:
        raise (_naming_flags(problem, options) if rewritten else problem) from None


def _rewritten(body: bytes, options: dict[str, object], limits: Limits) -> bytes | None:
    faults = Faults()
    try:
        sent = parse(body, limits, faults)
        faults.raise_any()
        if not isinstance(sent, dict) or not isinstance(given := sent.get("options", {}), dict):
            return None
        if given.get("uncertainty") is not None:  # Its flag only turns it on, so the request's own sizes stay.
            options = options | {"uncertainty": given["uncertainty"]}
        # Unlike orjson, this keeps NaN and halves of surrogate pairs, for the reader to point at.
        text = json.dumps(sent | {"options": given | options}, ensure_ascii=False, separators=(",", ":"))
    except (Problem, RecursionError):
        return None
    return text.encode(errors="backslashreplace")


def _naming_flags(problem: Problem, names: Collection[str]) -> Problem:
    flags = {f"/options/{name}": _flag(name) for name in names if name != "uncertainty"}
    if not any(error["pointer"] in flags for error in problem.errors):
        return problem
    errors = [error | {"pointer": flags.get(error["pointer"], error["pointer"])} for error in problem.errors]
    return Problem(problem.code, f"{errors[0]['pointer']}: {errors[0]['detail']}", {"errors": errors})


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
