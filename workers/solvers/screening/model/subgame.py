"""Some of a game's windows, as a game of their own."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.arrays import Floats, Ints
from workers.solvers.linear import StopToken
from workers.solvers.screening.game import Screening
from workers.solvers.screening.model.best_case import BestCase
from workers.solvers.screening.model.totals import WindowCapacity


@dataclass(frozen=True, kw_only=True)
class Subgame:
    """Those windows, with where they lie in the full game."""

    game: Screening
    windows: Ints
    """Each window's number in the full game."""
    categories: Ints
    cap: Floats
    """(levels,): no strategy for the full game has a better worst case."""
    best_case: BestCase
    """Of the full game. It proves `cap`, unless that has been lowered."""

    @classmethod
    def of(cls, game: Screening, stop: StopToken) -> "Subgame":
        best_case, windows, categories = BestCase.of(game, stop), np.arange(game.windows), np.arange(len(game.level))
        return cls(game=game, windows=windows, categories=categories, cap=best_case.worst, best_case=best_case)

    def only(self, windows: list[int]) -> "Subgame":
        game, windows = self.game, sorted(windows)
        spans = [np.arange(game.members[window].start, game.members[window].stop) for window in windows]
        kept = np.concatenate(spans)
        smaller = replace(
            game,
            window=np.repeat(np.arange(len(windows)), [len(span) for span in spans]),
            level=game.level[kept],
            rule=game.rule[kept],
            arrivals=game.arrivals[kept],
            covered=game.covered[kept],
            uncovered=game.uncovered[kept],
            capacity=game.capacity[windows],
            least_load=game.least_load[windows],
        )
        return replace(self, game=smaller, windows=self.windows[windows], categories=self.categories[kept])

    @cached_property
    def capacities(self) -> list[WindowCapacity]:
        return WindowCapacity.all_of(self.game)
