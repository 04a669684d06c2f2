"""Matrix games to arrays, and their strategies to plans."""

from typing import Any

import numpy as np

from app.arrays import Floats
from app.draw.choices import ActionPlan
from app.schemas.base import rescaled
from app.schemas.matrix import MatrixGame
from app.schemas.requests import Options
from workers.audit.matrix import audit
from workers.audit.verdict import Verdict
from workers.kinds.case import Case, largest
from workers.solvers.coverage.mixing import always, mix
from workers.solvers.matrix.game import Follower, Matrix
from workers.solvers.search import Search


class MatrixCase(Case):
    def __init__(self, game: MatrixGame, options: Options) -> None:
        self._game, attackers = game, game.attacker_types
        self.unit = largest(np.hstack([attacker.defender_payoffs for attacker in attackers]))
        followers = []
        for attacker, prior in zip(attackers, rescaled([each.probability for each in attackers]), strict=True):
            own, theirs = np.array(attacker.defender_payoffs) / self.unit, np.array(attacker.attacker_payoffs)
            if prior:
                followers.append(Follower(prior, own, (theirs - theirs.min()) / (np.ptp(theirs) or 1)))
        self.arrays = Matrix(followers)

    def conclude(self, found: Floats, search: Search[Any]) -> tuple[ActionPlan, Verdict]:
        played = np.flatnonzero(found > 1e-14)
        timeline = mix([always(action) for action in played[:, None]], found[played])
        plan = ActionPlan(timeline=timeline, actions=self._game.actions)
        return plan, audit(self._game, plan)
