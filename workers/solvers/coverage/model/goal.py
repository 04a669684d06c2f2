"""What a coverage program asks for, in a form that the marginal LP and column generation share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.base.arrays import Floats, Mask
from workers.solvers import tolerances
from workers.solvers.payoffs import Payoffs


@dataclass(frozen=True, kw_only=True)
class Goal:
    """Raise the worst case: the least payoff among the active targets.

    With a `held` target it is that target's t-LP instead, with its constraint as a penalty: maximise
    `reward` times its coverage, less how far its payoff is above the worst case. Any reward gives a bound, and
    one that is small enough gives the optimum.
    """

    payoffs: Payoffs
    active_targets: Mask
    """(targets,)"""
    floors: Floats
    """(targets,): the least coverage of each, active or not. Some strategy is known to meet them."""
    held: int | None = None
    reward: float = 0.0

    @cached_property
    def bonus(self) -> Floats:
        """(targets,): with `constant`, what the objective adds to the worst case."""
        bonus = np.zeros(len(self.active_targets))
        if self.held is not None:
            bonus[self.held] = self.reward - self.payoffs.stake[self.held]
        return bonus

    @property
    def constant(self) -> float:
        return 0.0 if self.held is None else -float(self.payoffs.uncovered[self.held])

    def worst(self, coverage: Floats) -> float:
        return float(self.payoffs.at(coverage)[self.active_targets].min())

    def needs(self, worst: float) -> Floats:
        """(targets,): the coverage that it takes to reach `worst`, and the floors."""
        return np.maximum(self.payoffs.needs(worst) * self.active_targets, self.floors)

    def floors_met(self, coverage: Floats) -> bool:
        return bool((coverage >= self.floors - tolerances.MET).all())

    def weights(self, attack: Floats, floor_prices: Floats) -> Floats:
        """Against the attacker's mix, no coverage that meets the floors achieves over `weights @ coverage + base`."""
        return attack * self.payoffs.stake + self.bonus + floor_prices

    def base(self, attack: Floats, floor_prices: Floats) -> float:
        return float(attack @ self.payoffs.uncovered - floor_prices @ self.floors) + self.constant
