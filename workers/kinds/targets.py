"""Targets games to arrays, and their coverage to plans."""

from typing import Any

import numpy as np

from app.base.arrays import Floats
from app.games.targets import TargetsGame
from app.messages.requests import Options
from app.plans.draw.posts import CombPlan
from app.plans.draw.rounding import ONE
from workers.audit.posts import audit_targets
from workers.audit.verdict import Verdict
from workers.kinds.guarded import GuardedAdapter
from workers.solvers import tolerances
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import Search
from workers.solvers.targets.game import Guards


class TargetsAdapter(GuardedAdapter):
    """Coverage comes back as floats, and is stored in fixed point."""

    def __init__(self, game: TargetsGame, options: Options, limit: float) -> None:
        super().__init__(game.targets, limit, game.attacker_error)
        self._game, self._guards = game, min(game.resource_count, len(game.targets))
        self.refuse_floors_beyond(np.full(len(game.targets), self._guards > 0))
        self.arrays = Guards(self.payoffs, self._guards, self.floors)

    def audited_plan(self, found: Floats, search: Search[Any]) -> tuple[CombPlan, Verdict]:
        exact, leaning = np.clip(found, 0, 1) * ONE, self._leaning(found, search)
        steep = leaning > 0
        fraction = np.select([steep, leaning < 0], [np.ceil(exact), np.floor(exact)], np.round(exact)).astype(np.int64)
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

    def _leaning(self, coverage: Floats, search: Search[Any]) -> Floats:
        """(targets,): 1 to round up and -1 to round down, where one part in ONE could move the attack or the value."""
        payoffs, denial = self.payoffs, self.payoffs.denial
        worst = float(denial.at(coverage).min())
        if not payoffs.general:
            return _steep(denial, search.negligible(worst))
        leaning = _steep(denial, denial.tie_at(worst))
        drawing = payoffs.draw(coverage, search.favoured)
        leaning[drawing] *= -1
        if payoffs.window:
            exposed = payoffs.outcomes(coverage).possible()
            exposed[drawing] = not leaning[drawing]
            leaning[exposed] = _steep(payoffs.defender, search.negligible(search.value))[exposed]
        return leaning


def _steep(payoffs: Payoffs, noticed: float) -> Floats:
    """(targets,): the sign of each stake on which one part in ONE is not far less than `noticed`, and otherwise 0."""
    return np.where(np.abs(payoffs.stake) / ONE > noticed * tolerances.FINE_SHARE, np.sign(payoffs.stake), 0.0)
