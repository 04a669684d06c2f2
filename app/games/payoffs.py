"""What an attack on a target is worth."""

from typing import ClassVar, Self

from pydantic import ConfigDict, model_validator
from pydantic.dataclasses import dataclass

from app.games.base import Amount, BaseGame, Id, Input, Label, Payoff, Probability
from app.games.descriptions import describe_fields
from app.games.references import References, items_of

# A game can hold a million of these pairs. With slots each takes a tenth of the memory of a model.
_PAIR = ConfigDict(extra="forbid", allow_inf_nan=False, json_schema_extra=describe_fields)


@dataclass(slots=True, config=_PAIR)
class DefenderPayoffs:
    """What an attack on a target is worth to the defender."""

    covered: Payoff
    """The defender's utility when the attack is caught. At least `uncovered`."""
    uncovered: Payoff
    """The defender's utility when the attack gets through."""
    ordered: ClassVar[bool] = True

    @model_validator(mode="after")
    def _cover_helps(self) -> Self:
        if self.ordered and self.covered < self.uncovered:
            raise ValueError("Being covered cannot be worse for the defender: `covered` must be at least `uncovered`.")
        return self


class Stakes(Input):
    """The defender's payoffs, given either as `loss` or as `defender`."""

    loss: Amount | None = None
    """What a successful attack costs: short for `defender` with `covered` 0 and `uncovered` minus this.

    Give only one.
    """
    defender: DefenderPayoffs | None = None
    """The defender's utilities. Give this or `loss`."""

    @model_validator(mode="after")
    def _given_once(self) -> Self:
        if (self.loss is None) == (self.defender is None):
            raise ValueError("Give either `loss` or `defender`" + ("." if self.loss is None else ", not both."))
        return self

    def payoffs(self) -> tuple[float, float]:
        """Return the defender's payoffs as (covered, uncovered)."""
        return (self.defender.covered, self.defender.uncovered) if self.defender else (0.0, 0.0 - (self.loss or 0))


class Target(Stakes):
    """Something that may be attacked."""

    id: Id
    """The target's name, unique among targets."""
    label: Label | None = None
    """Text for people, such as `WN77 ABQ 09:10 to DAL 11:45`. Reports and sheets show it."""


@dataclass(slots=True, config=_PAIR)
class AttackerPayoffs:
    """What an attack on a target is worth to the attacker."""

    covered: Payoff
    """The attacker's utility when the attack is caught. At most `uncovered`."""
    uncovered: Payoff
    """The attacker's utility when the attack gets through."""
    ordered: ClassVar[bool] = True

    @model_validator(mode="after")
    def _cover_hurts(self) -> Self:
        if self.ordered and self.covered > self.uncovered:
            raise ValueError("Being covered cannot be better for the attacker: `covered` must be at most `uncovered`.")
        return self


class GuardedTarget(Target):
    """A target on which the attacker may have payoffs of his own."""

    attacker: AttackerPayoffs | None = None
    """The attacker's utilities, for every target or for none. Without them the game is zero-sum."""
    min_coverage: Probability = 0
    """The least chance with which the target must be covered, whatever that costs. 1 means in every deployment.

    It is met to within 2e-8. Only `auto` takes it.
    """


@dataclass(slots=True, config=_PAIR)
class AnyDefenderPayoffs(DefenderPayoffs):
    """What an attack on a target is worth to the defender, in either order."""

    covered: Payoff
    """The defender's utility when the target is covered. If it is below `uncovered`, the result warns of that."""
    ordered: ClassVar[bool] = False


@dataclass(slots=True, config=_PAIR)
class AnyAttackerPayoffs(AttackerPayoffs):
    """What an attack on a target is worth to the attacker, in either order."""

    covered: Payoff
    """The attacker's utility when the target is covered. If it is above `uncovered`, the result warns of that."""
    ordered: ClassVar[bool] = False


class AnyTarget(GuardedTarget):
    """A target on which cover may also be worse for the defender, or better for the attacker."""

    defender: AnyDefenderPayoffs | None = None
    """The defender's utilities. Give this or `loss`."""
    attacker: AnyAttackerPayoffs | None = None
    """The attacker's utilities, for every target or for none. Without them the game is zero-sum."""


class GuardedGame(BaseGame):
    """A game of targets on which the attacker may have payoffs of his own."""

    attacker_error: Amount = 0
    """How far each of the attacker's expected payoffs may be off, in his own units. It needs `attacker` payoffs.

    He may then take any target that is within twice this of his best. `value` is the defender's worst among those,
    `attacks` names that target, and `bound` is on the best such guarantee. Only `auto` takes it.
    """


def check_attackers(game: References) -> None:
    """Require `attacker` on all targets or on none, and on all if there is an `attacker_error`.

    Where only some have it, the faults go to the minority, which is more likely the mistake.
    """
    have = [each.get("attacker") is not None for each in items_of(game.game, "targets") if type(each) is dict]
    given, error = sum(have), game.game.get("attacker_error")
    if have and not given and isinstance(error, int | float) and error is not True and error > 0:
        game.fault(
            ("attacker_error",),
            "This needs `attacker` payoffs on the targets. Without them the game is zero-sum, "
            "and its value already holds whatever the attacker wants.",
        )
    for path, target in game.entries("targets") if 0 < given < len(have) else ():
        if (target.get("attacker") is None) == (2 * given >= len(have)):
            game.fault(
                (*path, "attacker"),
                f"Give `attacker` for all targets or for none: {given:,} of {len(have):,} have it.",
            )
