"""What an audit finds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


class Unsound(Exception):
    """The strategy breaks a rule of its game. The message names the rule, and nothing of the game."""


def require(holds: object, rule: str) -> None:
    if not holds:
        raise Unsound(rule)


@dataclass(frozen=True, kw_only=True)
class Verdict:
    value: float
    attacks: list[dict[str, Any]]
    strategy: dict[str, Any]
    """The result's `strategy`, but for its mix."""
    without_ties: float | None = None
    """The value against an exact best response. A near tie may by chance lift `value` past a true bound; this never."""
    estimated: bool = False
    warnings: Sequence[str] = ()
