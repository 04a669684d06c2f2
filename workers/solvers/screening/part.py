"""Some of a game's windows, as a game of their own."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.arrays import Floats, Ints
from workers.solvers.linear import Brake, Builder, solve_lp
from workers.solvers.screening.game import Screening
from workers.solvers.screening.totals import Room


@dataclass(frozen=True, kw_only=True)
class Part:
    game: Screening
    windows: Ints
    """Each window's number in the whole game."""
    categories: Ints
    cap: Floats
    """(levels,): no strategy for the whole game has a better worst case."""

    @classmethod
    def whole(cls, game: Screening, brake: Brake) -> "Part":
        cap = game.worst_cases(np.full(len(game.level), _best_detection(game, brake)))
        return cls(game=game, windows=np.arange(game.windows), categories=np.arange(len(game.level)), cap=cap)

    def only(self, windows: list[int]) -> "Part":
        game, windows = self.game, sorted(windows)
        spans = [np.arange(game.members[window].start, game.members[window].stop) for window in windows]
        kept = np.concatenate(spans)
        smaller = replace(
            game,
            window=np.repeat(np.arange(len(windows)), [len(span) for span in spans]),
            level=game.level[kept],
            arrivals=game.arrivals[kept],
            covered=game.covered[kept],
            uncovered=game.uncovered[kept],
            capacity=game.capacity[windows],
            least_load=game.least_load[windows],
        )
        return Part(game=smaller, windows=self.windows[windows], categories=self.categories[kept], cap=self.cap)

    @cached_property
    def rooms(self) -> list[Room]:
        return Room.all_of(self.game)


def _best_detection(game: Screening, brake: Brake) -> float:
    """The most that any mix of teams catches of its weakest method."""
    builder = Builder()
    mix, caught = builder.variables(game.teams, upper=1), builder.variables(1, upper=1, gain=1)
    builder.put(builder.equations(1, 1), mix)
    methods = builder.rows(game.detection.shape[1], upper=0)
    builder.put(methods, caught)
    builder.put_matrix(methods, mix, -game.detection.T)
    return solve_lp(builder.build(), brake).required().bound
