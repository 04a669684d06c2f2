"""Targets games to arrays, and their coverage to plans."""

from typing import Any

import numpy as np

from app.base.arrays import Floats, Mask
from app.games.targets import TargetsGame
from app.messages.requests import Options
from app.plans.draw.posts import CombPlan
from app.plans.draw.rounding import ONE
from workers.audit.posts import audit_targets
from workers.audit.verdict import Verdict
from workers.kinds.guarded import GuardedAdapter
from workers.solvers import tolerances
from workers.solvers.search import Search
from workers.solvers.targets.game import Guards


class TargetsAdapter(GuardedAdapter):
    """Coverage comes back as floats, and is stored in fixed point."""

    def __init__(self, game: TargetsGame, options: Options, limit: float) -> None:
        super().__init__(game.targets, limit)
        self._game, self._guards = game, min(game.resource_count, len(game.targets))
        self.refuse_floors_beyond(np.full(len(game.targets), self._guards > 0))
        self.arrays = Guards(self.payoffs, self._guards, self.floors)

    def audited_plan(self, found: Floats, search: Search[Any]) -> tuple[CombPlan, Verdict]:
        exact, steep = np.clip(found, 0, 1) * ONE, self._steep(found, search)
        fraction = np.where(steep, np.ceil(exact), np.round(exact)).astype(np.int64)
        if self.payoffs.general and steep[struck := self.payoffs.reply(found, search.favoured)[0]]:
            fraction[struck], steep[struck] = int(exact[struck]), False
        least = (self.floors * ONE).astype(np.int64)
        fraction = np.maximum(fraction, least)
        # Rounding must not ask for one guard more, however rarely. What it overshot is taken off evenly.
        while (excess := int(fraction.sum()) - self._guards * ONE) > 0:
            room = fraction - least if (fraction > least).any() else fraction % ONE
            spare = (room > 0) & (~steep if steep.any() else fraction % ONE > 0)
            partial = np.flatnonzero(spare if spare.any() else room)[:excess]
            fraction[partial] -= np.minimum(room[partial], excess // len(partial))
        used = np.flatnonzero(fraction)
        plan = CombPlan(posts=[self.ids[target] for target in used.tolist()], fraction=fraction[used])
        return plan, audit_targets(self._game, plan)

    def _steep(self, coverage: Floats, search: Search[Any]) -> Mask:
        """The targets on which one part in ONE less cover could draw the attack. They are rounded up."""
        denial = self.payoffs.denial
        worst = float(denial.at(coverage).min())
        return (
            denial.stake / ONE
            > (denial.tie_at(worst) if self.payoffs.general else search.negligible(worst)) * tolerances.FINE_SHARE
        )
