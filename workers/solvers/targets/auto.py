"""ORIGAMI, or in a general-sum game its form with a margin (`inducing`), and then a use for the guards left over.

A general-sum game with a window, or one that is not ordered, has no closed form and is bisected (`guarantee`).
"""

import numpy as np

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.search import FloorsUnmet, Search
from workers.solvers.targets.game import Guards
from workers.solvers.targets.guarantee import guarantee
from workers.solvers.targets.inducing import induce

_HALVINGS = 50
"""Enough to exhaust a float."""


def solve(game: Guards, search: Search[Floats]) -> None:
    if np.sum(game.floors) > game.count * (1 + tolerances.ROUNDING):
        raise FloorsUnmet(np.asarray(game.floors) > 0)
    payoffs = game.payoffs
    if payoffs.general:
        (induce if payoffs.ordered and not payoffs.window else guarantee)(game, search)
    else:
        game.prove(search)
        search.keep_if_better(search.bound, lambda: game.without_harm().equilibrium)
    assert search.best is not None
    coverage = search.best.build()
    if coverage.sum() < game.count - tolerances.FEASIBILITY:
        search.keep_unless_worse(search.value, lambda: _use_spare(game, coverage))


def _use_spare(game: Guards, least: Floats) -> Floats:
    """Raises the defender's worst payoffs first. No guard goes where cover does harm, or could move the attack."""
    own, denial = game.payoffs.defender, game.payoffs.denial
    most = np.where((own.stake < 0) | (denial.stake < 0), least, 1)
    if game.payoffs.general and denial.stake[drawing := game.payoffs.draw(least)]:
        most[drawing] = least[drawing]
    low, high = -1.0, 1.0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if np.clip(own.needs(middle), least, most).sum() <= game.count else (low, middle)
    coverage: Floats = np.clip(own.needs(low), least, most)
    open_ = most - coverage
    return coverage + open_ * float(np.clip((game.count - coverage.sum()) / max(open_.sum(), tolerances.TINY), 0, 1))
