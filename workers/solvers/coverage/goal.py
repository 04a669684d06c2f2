"""What a coverage program asks for, in a form that the marginal LP and column generation share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.arrays import Floats, Mask
from workers.solvers.payoffs import Payoffs


@dataclass(frozen=True, kw_only=True)
class Goal:
    """Raise the *level*: the least payoff among the targets that count.

    With a `held` target it is that target's t-LP instead, with its constraint as a penalty: maximise
    `reward` times its coverage, less how far its payoff is above the level. Any reward gives a bound, and
    one that is small enough gives the optimum.
    """

    payoffs: Payoffs
    counts: Mask
    """(targets,)"""
    held: int | None = None
    reward: float = 0.0

    @cached_property
    def bonus(self) -> Floats:
        """(targets,): with `constant`, what the objective adds to the level."""
        bonus = np.zeros(len(self.counts))
        if self.held is not None:
            bonus[self.held] = self.reward - self.payoffs.stake[self.held]
        return bonus

    @property
    def constant(self) -> float:
        return 0.0 if self.held is None else -float(self.payoffs.uncovered[self.held])

    def level(self, coverage: Floats) -> float:
        return float(self.payoffs.at(coverage)[self.counts].min())

    def needs(self, level: float) -> Floats:
        """(targets,): the coverage that `level` takes."""
        return self.payoffs.needs(level) * self.counts

    def weights(self, threat: Floats) -> Floats:
        """Against the attacker's mix `threat`, no coverage achieves more than `weights @ coverage + base`."""
        return threat * self.payoffs.stake + self.bonus

    def base(self, threat: Floats) -> float:
        return float(threat @ self.payoffs.uncovered) + self.constant
