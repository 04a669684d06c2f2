"""The attacker's best response to coverage."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from app.arrays import Floats, Mask
from app.schemas.allocation import AllocationGame
from app.schemas.payoffs import GuardedTarget
from app.schemas.schedules import SchedulesGame
from app.schemas.target_table import TargetTable
from app.worth.responses import utilities
from workers.audit import tolerances
from workers.audit.magnitudes import Magnitudes
from workers.audit.ties import Choice
from workers.audit.verdict import Reply, Verdict, require


def coverable_targets(game: SchedulesGame | AllocationGame) -> Mask:
    bare = set(game.uncoverable())
    return np.array([target.id not in bare for target in game.targets])


def respond(targets: Sequence[GuardedTarget], coverage: Floats, coverable: Mask) -> Verdict:
    table = TargetTable.of(targets)
    ids, floors = table.ids, table.floors
    require((coverage >= floors - tolerances.REQUIREMENT * (floors < 1)).all(), "a min_coverage is not met")
    covered, uncovered = payoffs = table.defender
    own = utilities(covered, uncovered, coverage)
    strategy = {"coverage": dict(zip(ids, coverage.tolist(), strict=True))}
    choice = None if table.attacker is None else Choice(table.attacker, np.array([coverage, 1 - coverage]), own)

    def reply(named: Mapping[str, Any]) -> Reply:
        struck = {name: place for place, name in enumerate(ids)}[named["target"]]
        return choice.reply(struck) if choice else Reply.zero_sum(own[struck])

    def verdict(struck: int, theirs: float, best_case: float) -> Verdict:
        attack = {"target": ids[struck], "defender_utility": float(own[struck]), "attacker_utility": theirs}
        return Verdict(
            value=float(own[struck]),
            best_case=best_case,
            magnitudes=Magnitudes.of(payoffs),
            attacks=[attack],
            reply=reply,
            strategy=strategy,
        )

    best = np.where(coverable, covered, uncovered)
    if choice:
        found = verdict(choice.attack, choice.utility, float(best.max()))
        return replace(found, without_ties=float(own[choice.exact]), wide=choice.wide, blurred=choice.blurred)
    return setting_aside(verdict(int(own.argmin()), 0.0 - float(own.min()), float(best.min())), own, best, coverable)


def setting_aside(verdict: Verdict, own: Floats, best: Floats, coverable: Mask) -> Verdict:
    """Adds the figures of a zero-sum game's `coverable` targets, if there are both those and others."""
    if coverable.all() or not coverable.any():
        return verdict
    return replace(
        verdict,
        coverable=float(own[coverable].min()),
        best_case=float(best[coverable].min()),
        uncoverable=float(own[~coverable].min()),
    )
