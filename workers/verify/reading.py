"""Parses a certificate, and validates its form and its game."""

import json
import math
import sys
from dataclasses import dataclass
from typing import Any

from app.base import Json
from app.base.problems import Problem
from app.base.settings import Limits
from app.documents.certificates import digest
from app.games.faults import Faults, Path, refuse
from app.intake.decoding import parse
from app.intake.requests import read_request
from app.intake.shapes import shaped
from app.messages.certificates import Certificate
from app.messages.requests import JobRequest

_UNLIMITED = Limits.model_construct(
    max_body_bytes=sys.maxsize, max_game_size=sys.maxsize, max_draw_rows=sys.maxsize, max_time_limit=float("inf")
)
"""The limits of the service that solved the game are not known here."""


@dataclass(frozen=True)
class Presented:
    """A certificate of the right form. Nothing that it says has been checked."""

    request: JobRequest
    sent: Json
    """The fields that were written, each of the type that the schema gives it."""
    digest: str
    """The digest that was computed from the content, which may differ from the one that it states."""


def read_certificate(body: bytes) -> Presented:
    """Parse and validate a certificate's JSON. Raises `invalid_request` if it is not a certificate."""
    faults = Faults()
    sent = parse(body, _UNLIMITED, faults)
    if not isinstance(sent, dict) or "request" not in sent:
        refuse((), "This is not a certificate. Use `watchbill solve --certificate` or GET /v1/jobs/{id}/certificate.")
    certificate = shaped(Certificate, sent, (), faults)
    faults.raise_any()
    assert certificate is not None
    read = certificate.model_dump(exclude={"request"}, exclude_unset=True)
    _check_types(sent, read, (), faults)
    faults.raise_any()
    try:
        # orjson would write null for NaN, and cannot write all that can be read.
        request = read_request(json.dumps(sent["request"]).encode(), _UNLIMITED)
    except Problem as problem:
        raise problem if not problem.errors else _within_request(problem) from None
    if (kind := sent["result"]["kind"]) != request.game.kind:
        refuse(("result", "kind"), f"This is {kind!r}, but the game is of kind {request.game.kind!r}.")
    return Presented(request, read | {"request": sent["request"]}, digest(sent))


def _check_types(sent: Any, read: Any, path: Path, faults: Faults) -> None:
    """Record values of the wrong JSON type. The schema is meant for output, and would accept "1" or true for 1."""
    if isinstance(read, dict | list | tuple):
        for key, part in read.items() if isinstance(read, dict) else enumerate(read):
            _check_types(sent[key], part, (*path, key), faults)
    elif isinstance(read, bool):
        if not isinstance(sent, bool):
            faults.add(path, "This should be true or false.")
    elif isinstance(read, int | float) and isinstance(sent, str | bool):
        faults.add(path, "This should be a number.")
    elif isinstance(read, float) and not math.isfinite(read):
        faults.add(path, "This should be a finite number: NaN and infinities are refused.")


def _within_request(problem: Problem) -> Problem:
    errors = [error | {"pointer": f"/request{error['pointer']}"} for error in problem.errors]
    return Problem(problem.code, f"{errors[0]['pointer']}: {errors[0]['detail']}", {"errors": errors})
