"""Plans that put units on schedules."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.arrays import Ints, runs
from app.draw.plan import Json, MixPlan


@dataclass(frozen=True, kw_only=True)
class RosterPlan(MixPlan):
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
