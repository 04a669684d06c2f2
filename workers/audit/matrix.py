"""Audits a mix of actions."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from app.base.arrays import Floats, sum_by
from app.games.matrix import MatrixGame
from app.plans.draw.choices import ActionPlan
from workers.audit.magnitudes import Magnitudes
from workers.audit.ties import Choice
from workers.audit.timelines import check_timeline
from workers.audit.verdict import Reply, Verdict, general_sum, require


def audit(game: MatrixGame, plan: ActionPlan) -> Verdict:
    """Check the plan against the game's rules, and return its verdict. Raises `AuditFailure`."""
    timeline = plan.timeline
    check_timeline(timeline, len(game.actions))
    require(plan.actions == game.actions, "the actions are not the game's")
    require(np.array_equal(np.r_[timeline.start, 1], np.r_[0, timeline.end]), "there is not always exactly one action")
    mix = sum_by(timeline.option, timeline.end - timeline.start, len(game.actions))
    if all(np.array_equal(each.defender_payoffs, np.negative(each.attacker_payoffs)) for each in game.attacker_types):
        return _respond(game, mix, False)
    return general_sum(partial(_respond, game, mix))


def _respond(game: MatrixGame, mix: Floats, favoured: bool) -> Verdict:
    total = sum(attacker.probability for attacker in game.attacker_types)
    tables = [np.array(attacker.defender_payoffs, float) for attacker in game.attacker_types]
    value, exact, best, choices, attacks = 0.0, 0.0, np.zeros(len(mix)), [], []
    responses: dict[str, tuple[list[str], Floats, Choice | None]] = {}
    for attacker, table in zip(game.attacker_types, tables, strict=True):
        chance, own, theirs = attacker.probability / total, mix @ table, np.array(attacker.attacker_payoffs, float)
        choice = None if np.array_equal(table, -theirs) else Choice(theirs, mix[:, None], own, favoured=favoured)
        if choice:
            struck, exactly, utility = choice.attack, choice.exact, choice.utility
            choices += [choice] if chance else []
        else:
            struck = exactly = int(own.argmin())
            utility = 0.0 - float(own[struck])
        value += chance * float(own[struck])
        exact += chance * float(own[exactly])
        best += chance * table.max(1)
        utilities = {"defender_utility": float(own[struck]), "attacker_utility": utility}
        attacks.append({"attacker_type": attacker.id, "action": attacker.actions[struck], **utilities})
        responses[attacker.id] = attacker.actions, own, choice

    def reply(named: Mapping[str, Any]) -> Reply:
        actions, own, choice = responses[named["attacker_type"]]
        struck = {action: place for place, action in enumerate(actions)}[named["action"]]
        return choice.reply(struck) if choice else Reply.zero_sum(own[struck])

    return Verdict(
        value=value,
        best_case=float(best.max()),
        magnitudes=Magnitudes.of(np.hstack(tables)),
        without_ties=exact,
        wide=any(choice.wide for choice in choices),
        near_ties=any(choice.near_ties for choice in choices),
        attacks=attacks,
        reply=reply,
        strategy={},
    )
