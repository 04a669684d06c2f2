"""Audits a mix of actions."""

import numpy as np

from app.draw.choices import ActionPlan
from app.schemas.matrix import MatrixGame
from workers.audit.coverage import best_response
from workers.audit.timelines import check_timeline
from workers.audit.verdict import Verdict, require


def audit(game: MatrixGame, plan: ActionPlan) -> Verdict:
    timeline = plan.timeline
    check_timeline(timeline, len(game.actions))
    require(plan.actions == game.actions, "the actions are not the game's")
    require(np.array_equal(np.r_[timeline.start, 1], np.r_[0, timeline.end]), "there is not always exactly one action")
    mix = np.bincount(timeline.option, timeline.end - timeline.start, len(game.actions))
    total = sum(attacker.probability for attacker in game.attacker_types)
    value, exact, attacks = 0.0, 0.0, []
    for attacker in game.attacker_types:
        own, theirs = mix @ np.array(attacker.defender_payoffs), mix @ np.array(attacker.attacker_payoffs)
        spread = float(np.ptp(attacker.attacker_payoffs))
        reply = best_response(own, theirs if spread else 0 * theirs, spread)
        value += attacker.probability / total * float(own[reply])
        exact += attacker.probability / total * float(own[theirs.argmax()])
        utilities = {"defender_utility": float(own[reply]), "attacker_utility": float(theirs[reply])}
        attacks.append({"attacker_type": attacker.id, "action": attacker.actions[reply], **utilities})
    return Verdict(value=value, without_ties=exact, attacks=attacks, strategy={})
