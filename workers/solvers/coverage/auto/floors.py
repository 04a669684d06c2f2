"""A first strategy that meets every floor, or the proof that there is none.

It is a goal like any other: a target's payoff is its coverage less its floor, and the floors can be met exactly when
the worst case can reach 0. If it cannot, the attack that shows it is on the targets whose floors are at odds.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.coverage.auto.maximin import MaximinSolver, Step
from workers.solvers.coverage.game import CoverageGame, Fleet
from workers.solvers.coverage.model import pricing
from workers.solvers.coverage.model.evaluator import goal_of
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.lapses import without_lapses
from workers.solvers.coverage.model.marginal import Marginals
from workers.solvers.coverage.model.master import Column, ColumnPool
from workers.solvers.linear import NumericalTrouble
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import FloorsUnmet, Search
from workers.solvers.timelines import always


def meet_floors(game: CoverageGame, search: Search[Any], near: Marginals | None) -> tuple[CoverageGame, Step]:
    """The game's floors come back lowered by whatever rounding the strategy misses them, so that programs solve.

    A `near` answer of the game's own marginal LP is tried first.
    """
    fleet, floors, goal = game.fleet, game.floors, goal_of(game)
    step = near and next(MaximinSolver(fleet, goal, search, near=near).steps(0))
    if not (step and goal.floors_met(step.coverage)):
        step = cover_floors(fleet, floors, search)
    timeline = without_lapses(fleet, floors, step.timeline())
    coverage = fleet.coverage(timeline)
    return replace(game, floors=np.where(floors < 1, np.minimum(floors, coverage), 1)), Step(coverage, lambda: timeline)


def floors_goal(floors: Floats) -> Goal:
    return Goal(payoffs=Payoffs(1 - floors, -floors), active_targets=floors > 0, floors=0 * floors)


def cover_floors(fleet: Fleet, floors: Floats, search: Search[Any]) -> Step:
    """Raises `FloorsUnmet` if no strategy meets them."""
    goal = floors_goal(floors)
    maximin, best = MaximinSolver(fleet, goal, search, pool := ColumnPool()), None
    steps = _steps(fleet, floors, maximin, pool, search)
    while maximin.bound + maximin.error >= -tolerances.MET and (step := next(steps, None)):
        if best is None or goal.worst(step.coverage) > goal.worst(best.coverage):
            best = step
        if goal.worst(best.coverage) >= -tolerances.MET:
            break
    if best is None or goal.worst(best.coverage) < -tolerances.NEARLY_MET:
        if maximin.bound >= -tolerances.MET:
            raise NumericalTrouble("it could not be settled whether every `min_coverage` can be met")
        raise FloorsUnmet((maximin.attack() > tolerances.ROUNDING) & (floors > 0))
    return best


def _steps(
    fleet: Fleet, floors: Floats, maximin: MaximinSolver, pool: ColumnPool, search: Search[Any]
) -> Iterator[Step]:
    """The goal's own, and after its first a deployment that covers every target whose floor is 1.

    With many of those the other methods are slow to hit on one, and an integer program is quick.
    """
    steps, always_covered = maximin.steps(tolerances.MET / 4), floors == 1
    yield next(steps)
    if always_covered.any():
        weights, full = always_covered.astype(float), fleet.in_full
        priced = pricing.best(full, weights, search, seconds=np.inf, within=0.5, hint=pricing.greedy(full, weights))
        if priced.bound < weights.sum() - 0.5:
            raise FloorsUnmet(always_covered)
        pool.add([Column.of_deployment(fleet, priced.options)])
        yield Step(fleet.coverage(always(priced.options)), lambda: always(priced.options))
    yield from steps
