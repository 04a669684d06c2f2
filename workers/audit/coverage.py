"""The attacker's best response to coverage."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from app.base.arrays import Floats, Mask
from app.games.base import BaseGame
from app.games.payoffs import GuardedTarget, Target
from app.games.target_table import TargetTable
from app.plans.evaluation.responses import utilities
from workers.audit import tolerances
from workers.audit.magnitudes import Magnitudes
from workers.audit.ties import Choice
from workers.audit.verdict import Reply, Verdict, general_sum, require


def coverable_targets(game: BaseGame, targets: Sequence[Target]) -> Mask:
    bare = set(game.uncoverable())
    return np.array([target.id not in bare for target in targets])


def respond(targets: Sequence[GuardedTarget], coverage: Floats, coverable: Mask, error: float = 0.0) -> Verdict:
    """Check each `min_coverage`, and return the verdict on a coverage.

    `coverable` masks the reachable targets, and `error` is the game's `attacker_error`.
    """
    table = TargetTable.of(targets)
    ids, floors = table.ids, table.floors
    require((coverage >= floors - tolerances.REQUIREMENT * (floors < 1)).all(), "a min_coverage is not met")
    covered, uncovered = payoffs = table.defender
    own = utilities(covered, uncovered, coverage)
    strategy = {"coverage": dict(zip(ids, coverage.tolist(), strict=True))}
    best = np.where(coverable, np.maximum(covered, uncovered), uncovered)

    def verdict(struck: int, theirs: float, best_case: float, reply: Callable[[int], Reply]) -> Verdict:
        attack = {"target": ids[struck], "defender_utility": float(own[struck]), "attacker_utility": theirs}
        return Verdict(
            value=float(own[struck]),
            best_case=best_case,
            magnitudes=Magnitudes.of(payoffs),
            attacks=[attack],
            reply=lambda named: reply({name: place for place, name in enumerate(ids)}[named["target"]]),
            strategy=strategy,
        )

    if (theirs := table.attacker) is None:
        found = verdict(int(own.argmin()), 0.0 - float(own.min()), float(best.min()), lambda t: Reply.zero_sum(own[t]))
        return setting_aside(found, own, best, coverable)

    def judge(favoured: bool) -> Verdict:
        choice = Choice(theirs, np.array([coverage, 1 - coverage]), own, favoured=favoured, error=error)
        found = verdict(choice.attack, choice.utility, float(best.max()), choice.reply)
        return replace(found, without_ties=float(own[choice.exact]), wide=choice.wide, near_ties=choice.near_ties)

    # Nobody can count on the favour of an attacker whose payoffs are not known.
    return replace(general_sum(judge), favoured=None, error=error) if error else general_sum(judge)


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
