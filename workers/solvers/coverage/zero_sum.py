"""Watchbill's own solver for zero-sum coverage games.

A target that nothing can cover would pin the value and leave every strategy optimal. Such targets are
set aside, and the others are defended as well as they could be without them.
"""

from collections.abc import Callable

import numpy as np

from app.draw.timeline import Timeline
from workers.solvers.coverage.ascent import Ascent
from workers.solvers.coverage.game import CoverageGame
from workers.solvers.coverage.goal import Goal
from workers.solvers.coverage.mixing import always
from workers.solvers.coverage.spare import use_spare
from workers.solvers.search import Search


def solve(game: CoverageGame, search: Search[Timeline]) -> None:
    goal = open_search(game, search)
    if search.closed:
        return
    ascent = Ascent(game.fleet, goal, search)
    for step in ascent.steps(0.9 * search.tolerance(ascent.bound)):
        search.prove(ascent.bound)
        search.offer(goal.level(step.coverage), _filled(game, step.timeline))
        if search.closed:
            return
    search.prove(ascent.bound)


def open_search(game: CoverageGame, search: Search[Timeline]) -> Goal:
    """Sets hopeless targets aside, and offers the strategy in which every unit is spare."""
    counts = game.fleet.coverable & (game.defender.stake > 0)
    if not counts.any():
        counts = ~counts
    goal = Goal(payoffs=game.defender, counts=counts)
    search.ceiling = float(game.defender.uncovered[~counts].min(initial=np.inf))
    search.prove(goal.level(game.fleet.coverable.astype(float)))
    search.offer(goal.level(np.zeros(len(counts))), _filled(game, lambda: always(np.zeros(0, np.int64))))
    return goal


def _filled(game: CoverageGame, timeline: Callable[[], Timeline]) -> Callable[[], Timeline]:
    return lambda: use_spare(game.fleet, game.defender, timeline())
