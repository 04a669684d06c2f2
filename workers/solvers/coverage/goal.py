"""What a coverage program asks for, in a form that the marginal LP and column generation share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.arrays import Floats, Ints, Mask
from workers.solvers.coverage.game import Payoffs


@dataclass(frozen=True, kw_only=True)
class Goal:
    """Raise the *level*: the least payoff among the targets that count."""

    payoffs: Payoffs
    counts: Mask
    """(targets,)"""

    @cached_property
    def targets(self) -> Ints:
        return np.flatnonzero(self.counts)

    @cached_property
    def cap(self) -> float:
        """The level with everything covered."""
        return float(self.payoffs.covered[self.counts].min())

    def level(self, coverage: Floats) -> float:
        return float(self.payoffs.at(coverage)[self.counts].min())

    def needs(self, level: float) -> Floats:
        """(targets,): the coverage that `level` takes."""
        stake = self.payoffs.stake
        lacking = np.where(self.counts & (stake > 0), level - self.payoffs.uncovered, 0)
        return np.clip(lacking / np.where(stake > 0, stake, 1), 0, 1)

    def level_within(self, budget: float) -> float:
        """The highest level whose needs come to at most `budget`: a sort and two cumulative sums."""
        movable = self.counts & (self.payoffs.stake > 0)
        order = np.argsort(self.payoffs.uncovered[movable])
        uncovered, ease = self.payoffs.uncovered[movable][order], 1 / self.payoffs.stake[movable][order]
        # Any prefix gives a bound, since it leaves needs out; the right prefix gives the least.
        return float(((budget + (uncovered * ease).cumsum()) / ease.cumsum()).min(initial=self.cap))
