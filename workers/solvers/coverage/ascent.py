"""Raises a goal's level as far as it goes: relax, peel, and close what gap is left."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from app.arrays import Floats
from app.draw.timeline import Timeline
from workers.solvers.coverage.closing import Closing
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.goal import Goal
from workers.solvers.coverage.marginal import Marginals, relax
from workers.solvers.coverage.master import Column
from workers.solvers.coverage.peel import peel
from workers.solvers.search import Search

_ELBOW_ROOM = (0.7, 0.3)
"""Shares of the space between a target's need and 1 that further marginal LPs may fill."""
_MOST_ENTRIES = 100_000
"""Peeled deployments become columns one by one only while the master stays this small."""


@dataclass(frozen=True)
class Step:
    coverage: Floats
    timeline: Callable[[], Timeline]


class Ascent:
    """Iterate for ever better strategies, and stop when `bound` is near enough."""

    def __init__(self, fleet: Fleet, goal: Goal, search: Search[Timeline]) -> None:
        self._fleet, self._goal, self._search = fleet, goal, search
        search.stage = "relax"
        self._relaxed = relax(fleet, goal, search)
        self._closing: Closing | None = None

    @property
    def bound(self) -> float:
        return self._closing.bound if self._closing else self._relaxed.bound

    def steps(self, tolerance: float) -> Iterator[Step]:
        fleet, goal, search = self._fleet, self._goal, self._search
        search.stage = "realise"
        columns = []
        for marginals in self._marginals(tolerance):
            timeline = self._peel(marginals)
            yield Step(fleet.coverage(timeline), lambda found=timeline: found)  # type: ignore[misc]
            columns.append(Column.of_timeline(fleet, timeline))
            points = timeline.edges()[:-1]
            if len(points) * columns[-1].coverage.sum() <= _MOST_ENTRIES:
                columns += [Column.of_deployment(fleet, timeline.at(point)) for point in points]
        search.stage = "close"
        self._closing = Closing(fleet, goal, columns, self.bound, search)
        for mixture in self._closing.rounds(tolerance):
            yield Step(mixture.coverage, mixture.timeline)

    def _marginals(self, tolerance: float) -> Iterator[Marginals]:
        """The LP's own answer, then others as good that crowd no target more than it has to be."""
        yield self._relaxed
        needs = self._goal.needs(self._relaxed.level)
        for room in _ELBOW_ROOM:
            most = needs + room * (1 - needs)
            if (self._fleet.covered_by @ self._relaxed.shares > most + 1e-9).any():
                roomier = relax(self._fleet, self._goal, self._search, most=most)
                yield roomier
                if roomier.level < self._relaxed.level - tolerance:
                    return

    def _peel(self, marginals: Marginals) -> Timeline:
        # Where overlap is allowed it is still waste, on a target that has no coverage to spare.
        load = self._fleet.covered_by @ marginals.shares
        apart = self._fleet.exclusive | ((self._goal.needs(marginals.level) > 0) & (load <= 1 + 1e-9))
        return peel(self._fleet, marginals.shares, np.asarray(apart), self._search)
