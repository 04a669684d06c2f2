"""What it takes to guarantee a value against an attacker who may take any target within a *window* of his best.

A coverage guarantees `value` exactly when some target, the *draw*, has (Kiekintveld, Islam and Kreinovich 2013)

    defender's utility at coverage[draw] >= value,      bar = denial at coverage[draw] + window
    defender's utility at coverage[t] >= value   or   denial at coverage[t] > bar           each other target t

A target that meets the first of the two has *enough*, and one that meets the second is *deterred*. The draw assures the
attacker of so much that he leaves the deterred targets alone. For a given value and bar, each target therefore has a
least coverage, its *need*, which never falls as either rises. This holds whether or not the payoffs are ordered. With a
window of 0 it is the attacker of `workers.solvers.replies`, who breaks ties against the defender.

The inequality is strict, so the best guarantee is usually a supremum. Strategies are sought under a `Rule` that raises
the bar by a margin, and bounds under one that does not.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints
from workers.solvers import tolerances
from workers.solvers.payoffs import GamePayoffs, Payoffs
from workers.solvers.search import Search


@dataclass(frozen=True, kw_only=True)
class Rule:
    """When a target counts as deterred: if its `denial` reaches the draw's `bar`."""

    own: Payoffs
    denial: Payoffs
    bar: Payoffs
    """The bar that each target would set as the draw."""
    floors: Floats
    favoured: bool = False
    """Whether the attacker is sure to take the draw once no target is better, so that all others must be deterred."""

    @classmethod
    def exact(cls, payoffs: GamePayoffs, floors: Floats) -> "Rule":
        """The rule under which a target is deterred even at the very edge of the window. It is for bounds."""
        denial = payoffs.denial
        return cls(own=payoffs.defender, denial=denial, bar=denial, floors=floors).raised(payoffs.window)

    @classmethod
    def cautious(cls, payoffs: GamePayoffs, floors: Floats, margin: float) -> "Rule":
        """The rule with the bar this far beyond any tie. Ties grow with the size of both attacks' payoffs."""
        denial, share = payoffs.denial, tolerances.LEAST_MARGIN * tolerances.STRICT_SHARE
        covered, uncovered = share * np.abs([denial.covered, denial.uncovered])
        shift = payoffs.window + margin + max(share * denial.finest, tolerances.LEAST_MARGIN * tolerances.LEAST_STRICT)
        return cls(
            own=payoffs.defender,
            denial=Payoffs(denial.covered - covered, denial.uncovered - uncovered),
            bar=Payoffs(denial.covered + covered + shift, denial.uncovered + uncovered + shift),
            floors=floors,
        )

    def raised(self, amount: float) -> "Rule":
        return replace(self, bar=Payoffs(self.bar.covered + amount, self.bar.uncovered + amount))

    @cached_property
    def at_floors(self) -> Floats:
        """(targets,): the highest bar at which each is deterred by its floor alone."""
        return self.denial.at(self.floors)

    @cached_property
    def slope(self) -> Floats:
        """(targets,): the coverage that it takes to pass a bar that is 1 higher, or 0 where cover does not deter."""
        stake = self.denial.stake
        return np.divide(1, stake, out=np.zeros(len(stake)), where=stake > tolerances.TINY)


class Needs:
    """The targets' needs for one value, as functions of the bar. Every array is (targets,).

    A need is the floor up to the bar `rule.at_floors`, rises in a line up to the bar `last`, and is `fallback` beyond.
    """

    def __init__(self, rule: Rule, value: float) -> None:
        own, floors, self.rule, self.value = rule.own, rule.floors, rule, value
        crossing = np.divide(value - own.uncovered, own.stake, out=floors.copy(), where=own.stake != 0).clip(floors, 1)
        at_floor, at_full = own.at(floors) >= value, own.covered >= value
        self.enough = np.where(at_floor, floors, np.where(at_full, crossing, np.inf))
        """The least coverage at which the defender's utility reaches the value, or infinity if there is none."""
        self.most = np.where(at_full, 1, crossing)
        """The most such coverage."""
        self.fallback = np.full(len(floors), np.inf) if rule.favoured else self.enough
        """What a target needs if it is not deterred."""
        self.last = np.maximum(rule.denial.at(np.minimum(self.fallback, 1)), rule.at_floors)
        self.highest_bar = float(self.last[np.isinf(self.fallback)].min(initial=np.inf))
        """Beyond it, some target can neither be deterred nor have enough."""

    def at(self, bar: Floats | float) -> Floats:
        """The needs at a bar, or (bars, targets) at a column of bars."""
        return self.of(slice(None), bar)

    def of(self, targets: Ints | slice, bar: Floats | float) -> Floats:
        """These targets' needs, each at its own bar."""
        rule = self.rule
        deterring = rule.floors[targets] + np.maximum(bar - rule.at_floors[targets], 0) * rule.slope[targets]
        return np.where(bar <= self.last[targets], np.minimum(deterring, 1), self.fallback[targets])


Possible = Callable[[Needs], object]
"""Returns None if the units cannot meet these needs with any draw. It must then do so for every higher value too."""


def narrow(possible: Possible, rule: Rule, low: float, high: float, search: Search[Any]) -> tuple[float, float]:
    """Bisects until the two values differ negligibly. `low` is taken to be possible, and nothing above `high`."""
    while high - low > tolerances.FINE_SHARE**2 * search.negligible(low) and low < (middle := (low + high) / 2) < high:
        search.check()
        low, high = (low, middle) if possible(Needs(rule, middle)) is None else (middle, high)
    return low, max(low, high)


def strict_bound(possible: Possible, rule: Rule, tie: float, high: float, search: Search[Any]) -> float:
    """Lowers a bound that holds under the exact `rule`, where it needs a target that can only just reach the bar.

    Raising the bar by half of a `tie` that the audit is sure to see gives a bound too. Twice what the other half costs
    is added back, so that the bound loses only a jump, and still holds for an attacker whose ties are exact.
    """
    _, half = narrow(possible, rule.raised(tie / 2), search.value, high, search)
    _, whole = narrow(possible, rule.raised(tie), search.value, half, search)
    return min(half + 2 * (half - whole), high)
