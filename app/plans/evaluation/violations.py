"""The entries of an evaluation's `violations`."""

from typing import Any

from app.base import Json
from app.games.practice import Rule, Violation


def violation(rule: Rule, detail: str, **fields: Any) -> Json:
    """Return a `Violation` with every field present, and null where a field does not apply."""
    return dict.fromkeys(Violation.model_fields) | {"rule": rule, "detail": detail} | fields
