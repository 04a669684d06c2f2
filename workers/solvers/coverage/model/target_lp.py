"""One target's t-LP (Conitzer and Sandholm 2006): the best strategy under which the attacker picks it.

    maximise    coverage[target]
    subject to  denial at coverage[target] <= denial at coverage[t]     each other target t

It is solved as a series of goals, in which breaking that constraint is a penalty.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from app.base.arrays import Floats, Mask
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.payoffs import GamePayoffs


@dataclass(frozen=True)
class TargetLP:
    """The goals of that program, and what their answers mean for the defender."""

    payoffs: GamePayoffs
    target: int
    twins: Mask | None = None
    """(targets,): those that tie with the target whenever it is attacked, if ties count against the defender."""

    def goals(self, denial: Goal) -> Iterator[Goal]:
        """With ever less reward, for as long as the answer buys coverage by breaking the constraint."""
        reward = max(float(denial.payoffs.stake[self.target]) * tuning.FIRST_REWARD, tuning.SMALL_STAKE)
        while reward > tuning.LEAST_REWARD:
            yield replace(denial, held=self.target, reward=reward)
            reward /= tuning.REWARD_STEP

    def taken(self, goal: Goal, coverage: Floats) -> bool:
        worst = goal.worst(coverage)
        return bool(goal.payoffs.at(coverage)[self.target] <= worst + goal.payoffs.tie_at(worst))

    def worth(self, goal: Goal, bound: float) -> float:
        """What a bound on the goal says of the defender's utility. Below 0, the attacker never comes."""
        if bound <= -tolerances.TIE:
            return -np.inf
        coverage = float(np.clip(bound / goal.reward, 0, 1))
        worth = float(self.payoffs.defender.at(coverage)[self.target])
        if self.twins is None:
            return worth
        return float(
            self.payoffs.worth_at(self.payoffs.denial.at(coverage)[self.target])[self.twins].min(initial=worth)
        )

    def tolerance(self, goal: Goal, utility: float) -> float:
        """What a tolerance on the defender's utility is on the goal."""
        stake = max(float(self.payoffs.defender.stake[self.target]), tolerances.TINY)
        return goal.reward * min(utility / stake, tolerances.LOOSEST_T_LP)
