"""The entries of an evaluation's `violations`."""

from typing import Any

from app.schemas.practice import Rule, Violation

Json = dict[str, Any]


def violation(rule: Rule, detail: str, **fields: Any) -> Json:
    """Every field is present, and null where it does not apply."""
    return dict.fromkeys(Violation.model_fields) | {"rule": rule, "detail": detail} | fields
