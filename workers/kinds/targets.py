"""Targets games to arrays, and their coverage to plans."""

from typing import Any

import numpy as np

from app.arrays import Floats
from app.draw.posts import CombPlan
from app.draw.rounding import ONE
from app.schemas.requests import Options
from app.schemas.targets import TargetsGame
from workers.audit.posts import audit_targets
from workers.audit.verdict import Verdict
from workers.kinds.case import Case
from workers.kinds.stakes import stakes_of
from workers.solvers.search import Search
from workers.solvers.targets.game import Guards


class TargetsCase(Case):
    def __init__(self, game: TargetsGame, options: Options) -> None:
        self._game, self._guards = game, min(game.resource_count, len(game.targets))
        stakes, self.unit = stakes_of(game.targets)
        self.arrays = Guards(stakes, self._guards)

    def conclude(self, found: Floats, search: Search[Any]) -> tuple[CombPlan, Verdict]:
        fraction = np.round(np.clip(found, 0, 1) * ONE).astype(np.int64)
        # Rounding must not ask for one guard more, however rarely. What it overshot is taken off evenly.
        while (excess := int(fraction.sum()) - self._guards * ONE) > 0:
            partial = np.flatnonzero(fraction % ONE)[:excess]
            fraction[partial] -= np.minimum(fraction[partial], excess // len(partial))
        used = np.flatnonzero(fraction)
        plan = CombPlan(posts=[self._game.targets[target].id for target in used.tolist()], fraction=fraction[used])
        return plan, audit_targets(self._game, plan)
