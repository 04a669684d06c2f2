"""What targets are worth to each side, and what follows from that alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from app.base.arrays import Floats, Ints, Mask
from workers.solvers import tolerances
from workers.solvers.replies import Outcomes, favoured_ties, finest
from workers.solvers.search import Certificate


def too_wide(payoffs: ArrayLike) -> bool:
    """Whether an integer program loses so many of the attacker's scaled payoffs that its bound can be false."""
    sizes, (least, most) = np.abs(payoffs), tolerances.LOST_SIZES
    return bool(np.count_nonzero((sizes > least) & (sizes < most)) > tolerances.LOST_SHARE * np.count_nonzero(sizes))


@dataclass(frozen=True)
class Payoffs:
    """One side's payoffs, (targets,) each. The *worst case* of a coverage is its least payoff.

    They are *ordered* if cover never lowers them. Only a `targets` game may have others, and `needs`, `worst_within`
    and `certificate_within` are not for those.
    """

    covered: Floats
    uncovered: Floats

    @cached_property
    def stake(self) -> Floats:
        return self.covered - self.uncovered

    @cached_property
    def ordered(self) -> bool:
        return bool((self.stake >= 0).all())

    def at(self, coverage: Floats | float) -> Floats:
        return self.uncovered + self.stake * coverage

    def needs(self, worst: Floats | float) -> Floats:
        """(targets,): the coverage that it takes to reach `worst`."""
        lacking = np.divide(worst - self.uncovered, self.stake, np.zeros(len(self.stake)), where=self.stake > 0)
        return np.asarray(np.clip(lacking, 0, 1), np.float64)

    def worst_within(self, budget: float, floors: Floats | float = 0.0) -> float:
        """The highest worst case whose needs, or `floors` where higher, fit `budget`: a sort and two running sums."""
        return float(self._prefixes(budget, floors)[1].min(initial=self.covered.min()))

    def certificate_within(self, budget: float, floors: Floats | float = 0.0) -> Certificate:
        """The attack that proves `worst_within`: one against which a unit is worth the same on every target."""
        order, worst = self._prefixes(budget, floors)
        attack = np.zeros(len(self.stake))
        if worst.min(initial=np.inf) < self.covered.min():
            struck = order[: worst.argmin() + 1]
            attack[struck] = 1 / self.stake[struck]
            # A floor on any other target costs what a unit is worth.
            floor_prices = (np.asarray(floors) > 0) * (attack == 0) / attack.sum()
            return Certificate(attack / attack.sum(), np.zeros(len(attack)), floor_prices)
        attack[self.covered.argmin()] = 1
        return Certificate(attack, attack * self.stake)

    def _prefixes(self, budget: float, floors: Floats | float) -> tuple[Ints, Floats]:
        """The targets with something at stake, worst first, and the worst case if the budget went to the first few."""
        order, least = np.flatnonzero(self.stake > 0), self.at(floors) if np.any(floors) else self.uncovered
        order = order[np.argsort(least[order])]
        ease = 1 / self.stake[order]
        # Any prefix gives a bound, since it leaves needs out; the right prefix gives the least.
        return order, (max(budget - float(np.sum(floors)), 0) + (least[order] * ease).cumsum()) / ease.cumsum()

    @cached_property
    def finest(self) -> float:
        return finest([self.covered, self.uncovered])

    def tie_at(self, worst: float) -> float:
        """By how much a payoff may pass a worst case that a solver found, and still be taken to equal it."""
        return float(favoured_ties(max(abs(worst), self.finest)))

    def among(self, targets: Mask) -> "Payoffs":
        return Payoffs(self.covered[targets], self.uncovered[targets])

    def frozen(self, targets: Mask, coverage: Floats | float) -> "Payoffs":
        """The payoffs if these targets always have this coverage."""
        held = self.at(coverage)
        return Payoffs(np.where(targets, held, self.covered), np.where(targets, held, self.uncovered))

    def less(self, amounts: Floats) -> "Payoffs":
        return Payoffs(self.covered - amounts, self.uncovered - amounts)


@dataclass(frozen=True)
class GamePayoffs:
    """Both sides' payoffs in a game of targets."""

    defender: Payoffs
    general: Payoffs | None
    """In a general-sum game, the attacker's payoffs, negated and scaled to a range of 1."""
    window: float = 0.0
    """Twice the attacker's error, on the scale of `general`. He may take any target that is within it of his best."""

    @property
    def ordered(self) -> bool:
        return self.defender.ordered and self.denial.ordered

    @property
    def denial(self) -> Payoffs:
        """The attacker strikes where this is least."""
        return self.general or self.defender

    def assuring(self, targets: Mask) -> "GamePayoffs":
        """The payoffs once these targets are always covered."""

        def assured(side: Payoffs) -> Payoffs:
            return Payoffs(side.covered, np.where(targets, side.covered, side.uncovered))

        return GamePayoffs(assured(self.defender), self.general and assured(self.general), self.window)

    def outcomes(self, coverage: Floats) -> Outcomes:
        denial = self.denial
        size = coverage * np.abs(denial.covered) + (1 - coverage) * np.abs(denial.uncovered)
        return Outcomes(self.defender.at(coverage), -denial.at(coverage), size, denial.finest, self.window)

    def reply(self, coverage: Floats, favoured: bool = False) -> tuple[int, float]:
        """The attacked target and the defender's utility. Ties go against the defender, unless she is `favoured`."""
        own = self.defender.at(coverage)
        struck = self.outcomes(coverage).reply(favoured) if self.general else int(own.argmin())
        return struck, float(own[struck])

    def draw(self, coverage: Floats, favoured: bool = False) -> int:
        """The target that keeps the attacker from worse ones, so that more cover on it could lose value."""
        return int(self.denial.at(coverage).argmin()) if self.window else self.reply(coverage, favoured)[0]

    def guarantee_needs(self, coverage: Floats, room: float) -> Floats:
        """(targets,): how much of this coverage its value needs under a window, with `room` in payoffs to spare."""
        own, denial, drawing = self.defender, self.denial, self.draw(coverage)
        value, bar = self.reply(coverage)[1] + room, denial.at(coverage)[drawing] + self.window + room
        enough, deterring = (
            np.where(side.covered >= level, side.needs(level), 1) for side, level in ((own, value), (denial, bar))
        )
        needs: Floats = np.minimum(coverage, np.minimum(enough, deterring))
        needs[drawing] = coverage[drawing]
        return needs

    def worth_at(self, worst: float) -> Floats:
        """(targets,): the most that an attack on each can be worth, if its `denial` does not pass `worst`."""
        return self.defender.at(np.where(self.denial.stake > 0, self.denial.needs(worst), 1))

    def attack_bounds(self, worst: float) -> Floats:
        """(targets,): the most that an attack on each can be worth, if `denial`'s worst case cannot pass `worst`."""
        denial = self.denial
        return np.where(denial.uncovered <= worst + denial.tie_at(worst), self.worth_at(worst), -np.inf)
