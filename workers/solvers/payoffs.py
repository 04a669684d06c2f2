"""What targets are worth to each side, and what follows from that alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.arrays import Floats, Mask

TIE = 5e-9
"""Attacks this close are tied: the rounding of a linear program, and far inside what the audit allows."""


@dataclass(frozen=True)
class Payoffs:
    """(targets,) each. Cover never lowers them. The *level* of a coverage is its least payoff."""

    covered: Floats
    uncovered: Floats

    @cached_property
    def stake(self) -> Floats:
        return self.covered - self.uncovered

    def at(self, coverage: Floats) -> Floats:
        return self.uncovered + self.stake * coverage

    def needs(self, level: float) -> Floats:
        """(targets,): the coverage that `level` takes."""
        lacking = np.divide(level - self.uncovered, self.stake, np.zeros(len(self.stake)), where=self.stake > 0)
        return np.asarray(np.clip(lacking, 0, 1), np.float64)

    def level_within(self, budget: float) -> float:
        """The highest level whose needs come to at most `budget`: a sort and two cumulative sums."""
        uncovered, stake = self.uncovered[self.stake > 0], self.stake[self.stake > 0]
        order = np.argsort(uncovered)
        uncovered, ease = uncovered[order], 1 / stake[order]
        # Any prefix gives a bound, since it leaves needs out; the right prefix gives the least.
        return float(((budget + (uncovered * ease).cumsum()) / ease.cumsum()).min(initial=self.covered.min()))

    def among(self, targets: Mask) -> "Payoffs":
        return Payoffs(self.covered[targets], self.uncovered[targets])


@dataclass(frozen=True)
class Stakes:
    defender: Payoffs
    general: Payoffs | None
    """In a general-sum game, the attacker's payoffs, negated and scaled to a range of 1."""

    @property
    def denial(self) -> Payoffs:
        """The attacker strikes where this is least."""
        return self.general or self.defender

    def reply(self, coverage: Floats) -> tuple[int, float]:
        """The attacked target and the defender's utility. Ties go to the defender."""
        denied = self.denial.at(coverage)
        own = np.where(denied <= denied.min() + (TIE if self.general else 0), self.defender.at(coverage), -np.inf)
        return int(own.argmax()), float(own.max())

    def hopes(self, level: float) -> Floats:
        """(targets,): the most that an attack on each can be worth, if the level of denial cannot pass `level`."""
        denial = self.denial
        most = np.where(denial.stake > 0, denial.needs(level), 1)
        return np.where(denial.uncovered <= level + TIE, self.defender.at(most), -np.inf)
