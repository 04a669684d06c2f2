"""What an audit finds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from app.base.notices import Notice
from app.games.attacks import Ties
from workers.audit.magnitudes import Magnitudes


class AuditFailure(Exception):
    """The strategy breaks a rule of its game. The message names the rule, and nothing of the game."""


def require(holds: object, rule: str) -> None:
    """Raise `AuditFailure` with the message `rule` unless `holds` is true."""
    if not holds:
        raise AuditFailure(rule)


@dataclass(frozen=True, kw_only=True)
class Reply:
    """What one attack on a strategy is worth to the defender and to the attacker."""

    own: float
    theirs: float
    tied: bool = True
    """False if the attacker has payoffs of his own, and another attack is better by them."""
    magnitudes: Magnitudes | None = None
    """The sizes of the attacker's own payoffs, if he has them."""

    @classmethod
    def zero_sum(cls, own: float) -> "Reply":
        return cls(own=float(own), theirs=-float(own))


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The audited value of a legal strategy, and everything else that the result says about it."""

    value: float
    best_case: float
    """A bound that needs no solving: the value if every coverable target were always covered. For staffing, 0."""
    magnitudes: Magnitudes
    attacks: list[dict[str, Any]]
    reply: Callable[[Mapping[str, Any]], Reply] | None = None
    """Values any attack that is named like those in `attacks`. It raises `LookupError` for one that the game lacks."""
    strategy: dict[str, Any]
    """The result's `strategy`, but for its mix."""
    coverable: float | None = None
    """In a zero-sum game with targets that nothing can protect, the value of the others. `best_case` is theirs."""
    uncoverable: float = float("inf")
    """The worst payoff of the targets that `coverable` leaves out. It caps the game's value and bound alike."""
    ties: Ties | None = None
    """How the attacker breaks ties, in a general-sum game. An audit has him break them against the defender."""
    guaranteed: float | None = None
    """In a general-sum game, the value when ties go against the defender."""
    favoured: "Callable[[], Verdict] | None" = None
    """In a general-sum game, gives the verdict when ties go to the defender instead."""
    error: float = 0.0
    """How far each of the attacker's expected payoffs may be off. `value` is the worst that this allows."""
    without_ties: float | None = None
    """The value against an exact best response. Unlike `value`, no favourable near tie can lift it past a bound."""
    wide: bool = False
    """Whether the attacker's payoffs differ so much in size that a solver may not tell his smaller ones apart."""
    near_ties: bool = False
    """Whether the attacker's payoffs differ so much in size that attacks which differ may tie."""
    estimated: bool = False
    sense: int = 1
    """-1 where `value` is a cost."""
    unchecked: str = ""
    """What `watchbill verify` could not check about the strategy."""
    notices: Sequence[Notice] = ()
    gap_causes: Sequence[Notice] = ()
    """Warnings for when the gap is open: rules that our strategies keep and that the bound does not assume."""

    def counting_on_ties(self) -> "Verdict":
        """The verdict if ties go to the defender, as the published algorithms assume."""
        if self.favoured is None:
            return self
        return replace(self.favoured(), ties="for_defender", guaranteed=self.guaranteed)

    @property
    def merit(self) -> float:
        """What a solver maximises, and what its bound is about."""
        return self.sense * self.value if self.coverable is None else self.coverable


def general_sum(judge: Callable[[bool], Verdict]) -> Verdict:
    """Return the verdict with ties against the defender. `judge(favoured)` gives the verdict for either rule."""
    verdict = judge(False)
    return replace(
        verdict, ties="against_defender", guaranteed=verdict.value, favoured=lambda: judge(True), without_ties=None
    )
