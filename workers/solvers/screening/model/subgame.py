"""Some of a game's windows, as a game of their own."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.base.arrays import Floats, Ints
from workers.solvers.linear import Builder, StopToken
from workers.solvers.screening.game import Screening
from workers.solvers.screening.model.best_case import BestCase
from workers.solvers.screening.model.totals import WindowCapacity


@dataclass(frozen=True, kw_only=True)
class Floor:
    """Worst cases that no strategy may fall below, and the parts of one strategy that holds them.

    A program that includes those knots and totals is feasible.
    """

    worst: Floats
    """(levels,)"""
    knots: Ints
    """Categories of the full game."""
    totals: dict[int, list[Ints]]
    """By window of the full game."""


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
    floor: Floor | None = None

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

    def limit_loads(self, builder: Builder, windows: slice, origin: Ints) -> tuple[Ints, Ints]:
        """Whole (windows, teams) steps from `origin` that screen everyone, and the (windows, resources) rows

            load[w, r] + queues[w - 1, r] - queues[w, r] <= capacity[w, r],   queues[w, r] <= longest[w, r]

        The caller puts its extra places into those rows. With a `queue`, `windows` must be all of them.
        """
        game, (resource, team) = self.game, np.nonzero(self.game.uses)
        steps = builder.variables(origin.shape, lower=-origin, upper=game.total_arrivals[windows, None], integer=True)
        for capacity, own, near in zip(self.capacities[windows], steps, origin, strict=True):
            capacity.screen_everyone(builder, own, near)
        places = game.capacity[windows] - origin @ game.uses.T
        places[0] -= game.queue.waiting if game.queue else 0
        loads = builder.rows(places.shape, upper=places)
        builder.put(loads[:, resource], steps[:, team])
        if game.queue:
            queues = builder.variables(places.shape, upper=game.queue.longest)
            builder.put(loads, queues, -1)
            builder.put(loads[1:], queues[:-1])
        return steps, loads
