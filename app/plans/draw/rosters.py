"""Plans that put units on schedules."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.base import Json
from app.base.arrays import Ints, runs
from app.plans.draw.plan import Plan, ShuffledPlan, listed


@dataclass(frozen=True, kw_only=True)
class RosterPlan(ShuffledPlan):
    """A plan of rosters. Each option is one resource type on one schedule."""

    resources: list[str]
    resource: Ints
    """(options,), sorted."""
    schedules: list[str]
    """(options,)"""

    @cached_property
    def _names(self) -> NDArray[Any]:
        return np.array(self.schedules, object)

    def rows(self, window: int | None) -> int:
        return super().rows(window) + len(self.resources)

    def deployment(self, options: Ints) -> Json:
        taken, spans = self._names[options].tolist(), runs(self.resource[options], len(self.resources))
        return {"assignments": {name: taken[span] for name, span in zip(self.resources, spans, strict=True)}}

    def stints(self) -> list[Json]:
        """Return the whole mix as intervals of [0, 1), which is far shorter than a list of its deployments."""
        timeline = self.timeline
        columns = self.resource[timeline.option], timeline.option, timeline.start, timeline.end
        return [
            {"resource": self.resources[type_], "schedule": self.schedules[option], "start": start, "end": end}
            for type_, option, start, end in zip(*(column.tolist() for column in columns), strict=True)
        ]


@dataclass(frozen=True, kw_only=True)
class LotteryPlan(Plan):
    """Each unit draws its schedule independently of the others."""

    resources: list[str]
    """(units,), as is `chances`."""
    chances: list[dict[str, float]]

    def rows(self, window: int | None) -> int:
        return len(self.resources)

    def sample(self, rng: np.random.Generator, count: int, window: int | None) -> bytes:
        rosters: list[dict[str, list[str]]] = [{name: [] for name in self.resources} for _ in range(count)]
        for resource, chances in zip(self.resources, self.chances, strict=True):
            names, picks = list(chances), np.searchsorted(np.cumsum(list(chances.values())), rng.random(count), "right")
            for roster, pick in zip(rosters, picks.tolist(), strict=True):
                roster[resource] += names[pick : pick + 1]
        return listed({"assignments": roster} for roster in rosters)
