"""The schemas of the attacker's best responses. `Attack` has the fields of every kind of game."""

from typing import Literal

from app.games.base import Output

Ties = Literal["against_defender", "for_defender"]
"""Which of several equally good attacks an attacker with payoffs of his own is taken to choose."""


class Utilities(Output):
    """What an attack is worth to each side."""

    defender_utility: float
    """The defender's expected utility against this attack."""
    attacker_utility: float
    """The attacker's expected utility."""


class Attack(Utilities):
    """A best response, in any kind of game."""

    attacker_type: str | None = None
    """The attacker's type or risk level, where a game has them."""
    target: str | None = None
    """The id of the target that is attacked."""
    window: str | None = None
    """In a screening game, the window in which the attacker arrives."""
    method: str | None = None
    """In a screening game, the attack method."""
    action: str | None = None
    """What the attacker does, in a matrix game."""


class TargetAttack(Utilities):
    """A best response that is a target."""

    target: str
    """The id of the target that is attacked."""


class ScreeningAttack(TargetAttack):
    """One risk level's best response."""

    attacker_type: str
    """The attacker's risk level."""
    window: str
    """The id of the window in which the attacker arrives."""
    method: str
    """How the attacker tries to get through."""


class AllocationAttack(TargetAttack):
    """One attacker type's best target."""

    attacker_type: str | None = None
    """The attacker's type, where the game has them."""


class MatrixAttack(Utilities):
    """One attacker type's best action."""

    attacker_type: str
    """The attacker's type."""
    action: str
    """What the attacker does."""
