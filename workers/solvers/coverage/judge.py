"""Opens a search on a coverage game, and values the strategies that solvers find for it.

In a zero-sum game, a target that nothing can cover would pin the value and leave every strategy optimal.
Such targets are set aside, and the others are defended as well as they could be without them.
"""

from collections.abc import Callable

import numpy as np

from app.arrays import Floats
from app.draw.timeline import Timeline
from workers.solvers.coverage.game import CoverageGame
from workers.solvers.coverage.goal import Goal
from workers.solvers.coverage.mixing import always
from workers.solvers.coverage.spare import use_spare
from workers.solvers.search import Search


class Judge:
    def __init__(self, game: CoverageGame, search: Search[Timeline]) -> None:
        """Offers the strategy in which every unit is spare."""
        self._game, self._search = game, search
        stakes, reach = game.stakes, game.fleet.coverable
        counts = reach & (stakes.defender.stake > 0)
        if stakes.general or not counts.any():
            counts = np.ones(len(counts), bool)
        self.goal = Goal(payoffs=stakes.denial, counts=counts)
        """To deny the attacker as much as possible."""
        search.ceiling = float(stakes.defender.uncovered[~counts].min(initial=np.inf))
        search.prove(float(stakes.hopes(self.goal.level(reach.astype(float)))[counts].max()))
        self.offer(np.zeros(len(counts)), lambda: always(np.zeros(0, np.int64)))

    def offer(self, coverage: Floats, timeline: Callable[[], Timeline]) -> None:
        self._search.offer(*self.valued(coverage, timeline))

    def valued(self, coverage: Floats, timeline: Callable[[], Timeline]) -> tuple[float, Callable[[], Timeline]]:
        """The value, and the strategy with its spare units put to use: never on a target chosen to be attacked."""
        fleet, stakes = self._game.fleet, self._game.stakes
        struck, value = stakes.reply(coverage) if stakes.general else (None, self.goal.level(coverage))
        return value, lambda: use_spare(fleet, stakes.defender, timeline(), struck)
