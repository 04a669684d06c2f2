"""A first strategy that meets every floor, or the proof that there is none.

It is a goal like any other: a target's payoff is its coverage less its floor, and the floors can be met exactly when
the worst case can reach 0. If it cannot, the attack that shows it is on the targets whose floors are at odds.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from workers.solvers import tolerances
from workers.solvers.coverage.auto.maximin import MaximinSolver, Step
from workers.solvers.coverage.game import CoverageGame
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.lapses import without_lapses
from workers.solvers.linear import NumericalTrouble
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import FloorsUnmet, Search


def meet_floors(game: CoverageGame, search: Search[Any]) -> tuple[CoverageGame, Step]:
    """The game's floors come back lowered by whatever rounding the strategy misses them, so that programs solve."""
    fleet, floors = game.fleet, game.floors
    goal = Goal(payoffs=Payoffs(1 - floors, -floors), active_targets=floors > 0, floors=0 * floors)
    maximin, best = MaximinSolver(fleet, goal, search), None
    steps = maximin.steps(tolerances.MET / 4)
    while maximin.bound + maximin.error >= -tolerances.ROUNDING and (step := next(steps, None)):
        if best is None or goal.worst(step.coverage) > goal.worst(best.coverage):
            best = step
        if goal.worst(best.coverage) >= -tolerances.MET:
            break
    if best is None or goal.worst(best.coverage) < -tolerances.NEARLY_MET:
        if maximin.bound >= -tolerances.MET:
            raise NumericalTrouble("it could not be settled whether every `min_coverage` can be met")
        raise FloorsUnmet((maximin.attack() > tolerances.ROUNDING) & (floors > 0))
    timeline = without_lapses(fleet, floors, best.timeline())
    coverage = fleet.coverage(timeline)
    return replace(game, floors=np.where(floors < 1, np.minimum(floors, coverage), 1)), Step(coverage, lambda: timeline)
