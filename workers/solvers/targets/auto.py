"""ORIGAMI, or in a general-sum game its form with a margin (`inducing`), and then a use for the guards left over."""

import numpy as np

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.search import FloorsUnmet, Search
from workers.solvers.targets import origami
from workers.solvers.targets.game import Guards
from workers.solvers.targets.inducing import induce

_HALVINGS = 50
"""Enough to exhaust a float."""


def solve(game: Guards, search: Search[Floats]) -> None:
    if np.sum(game.floors) > game.count * (1 + tolerances.ROUNDING):
        raise FloorsUnmet(np.asarray(game.floors) > 0)
    (induce if game.payoffs.general else origami.solve)(game, search)
    assert search.best is not None
    coverage = search.best.build()
    if coverage.sum() < game.count - tolerances.FEASIBILITY:
        search.keep_unless_worse(search.value, lambda: _use_spare(game, coverage))


def _use_spare(game: Guards, least: Floats) -> Floats:
    """Raises the defender's worst payoffs first. More cover on the attacked target could move the attack."""
    own, most = game.payoffs.defender, np.ones(len(least))
    if game.payoffs.general:
        struck, _ = game.payoffs.reply(least)
        most[struck] = least[struck] if game.payoffs.general.stake[struck] else 1
    low, high = -1.0, 1.0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if np.clip(own.needs(middle), least, most).sum() <= game.count else (low, middle)
    coverage: Floats = np.clip(own.needs(low), least, most)
    open_ = most - coverage
    return coverage + open_ * float(np.clip((game.count - coverage.sum()) / max(open_.sum(), tolerances.TINY), 0, 1))
