"""The bound on a game that is solved as one t-LP for each target: the best of theirs."""

from typing import Any

import numpy as np

from app.base.arrays import Floats, Mask
from workers.solvers import tolerances
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.target_lp import TargetLP
from workers.solvers.payoffs import GamePayoffs
from workers.solvers.search import Search


class TargetBounds:
    """For each target, a bound on the strategies under which it is attacked."""

    def __init__(self, payoffs: GamePayoffs, search: Search[Any]) -> None:
        self._payoffs, self._search = payoffs, search
        self.values = np.full(len(payoffs.defender.stake), np.inf)
        self._safe = self.values.copy()
        """With the programs' errors added."""

    def cap(self, worst: float, error: float) -> None:
        """From a bound on the worst case of `denial`."""
        self.tighten(slice(None), self._payoffs.attack_bounds(worst), self._payoffs.attack_bounds(worst + error))

    def hold(self, t_lp: TargetLP, goal: Goal, bound: float, error: float) -> None:
        """From a bound on one of a t-LP's goals."""
        self.tighten(t_lp.target, t_lp.worth(goal, bound), t_lp.worth(goal, bound + error))

    def tighten(self, targets: int | slice | Mask, bounds: Floats | float, safe: Floats | float) -> None:
        self.values[targets] = np.minimum(self.values[targets], bounds)
        self._safe[targets] = np.minimum(self._safe[targets], safe)

    def prove(self) -> None:
        bound = max(float(self.values.max()), self._search.value)
        self._search.prove(bound, error=max(float(self._safe.max()) - bound, 0) + tolerances.FORMULA_ERROR)
