"""Matrix games to arrays, and their strategies to plans."""

from typing import Any

import numpy as np

from app.base.arrays import Floats
from app.games.base import rescaled
from app.games.matrix import MatrixGame
from app.messages.requests import Options
from app.plans.draw.choices import ActionPlan
from workers.audit.matrix import audit
from workers.audit.verdict import Verdict
from workers.kinds.adapter import Entries, GameAdapter
from workers.kinds.scale import Scale, scaled_attacker
from workers.solvers import tolerances
from workers.solvers.matrix.game import Follower, Matrix
from workers.solvers.search import Certificate, Search
from workers.solvers.timelines import always, mix


class MatrixAdapter(GameAdapter):
    """Types with probability 0 are kept from the solvers."""

    def __init__(self, game: MatrixGame, options: Options, limit: float) -> None:
        self._game, attackers = game, game.attacker_types
        self.scale = Scale(np.hstack([attacker.defender_payoffs for attacker in attackers]), limit)
        followers, self._zero_sum = [], True
        for attacker, prior in zip(attackers, rescaled([each.probability for each in attackers]), strict=True):
            own, theirs = np.array(attacker.defender_payoffs), np.array(attacker.attacker_payoffs, float)
            self._zero_sum &= (opposed := np.array_equal(own, -theirs))
            if prior:
                followers.append(Follower(prior, self.scale.apply(own), scaled_attacker(theirs), opposed))
        self.arrays = Matrix(followers)

    def audited_plan(self, found: Floats, search: Search[Any]) -> tuple[ActionPlan, Verdict]:
        played = np.flatnonzero(found > tolerances.UNPLAYED)
        timeline = mix([always(action) for action in played[:, None]], found[played])
        plan = ActionPlan(timeline=timeline, actions=self._game.actions)
        return plan, audit(self._game, plan)

    def name(self, certificate: Certificate) -> dict[str, Entries] | None:
        replies = [
            (each.id, action) for each in self._game.attacker_types if each.probability for action in each.actions
        ]
        attack = [
            {"attacker_type": attacker, "action": action, "probability": chance}
            for (attacker, action), chance in zip(replies, certificate.attack.tolist(), strict=True)
            if chance > 0
        ]
        return {"attack": attack, "prices": []} if self._zero_sum else None
