"""Audits a mix of allocations."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import accumulate
from typing import Any

import numpy as np

from app.games.allocation import AllocationGame
from app.plans.draw.choices import AllocationPlan
from app.plans.evaluation.coverage import allocation_score, attacker_types
from app.plans.evaluation.responses import payoffs_of, utilities
from workers.audit import tolerances
from workers.audit.coverage import coverable_targets, setting_aside
from workers.audit.magnitudes import Magnitudes
from workers.audit.timelines import check_timeline
from workers.audit.verdict import Reply, Verdict, require


def audit(game: AllocationGame, plan: AllocationPlan) -> Verdict:
    """Check the plan against the game's rules, and return its verdict. Raises `AuditFailure`."""
    timeline = plan.timeline
    check_timeline(timeline, len(plan.amounts))
    require(all(type(amount) is int and amount > 0 for amount in plan.amounts), "an amount is not a whole number")
    stints: defaultdict[tuple[str, str], list[tuple[float, float, int]]] = defaultdict(list)
    for option, start, end in zip(
        timeline.option.tolist(), timeline.start.tolist(), timeline.end.tolist(), strict=True
    ):
        stints[plan.assets[option], plan.objects[option]].append((start, end, plan.amounts[option]))
    require(
        all(max(_sums([(*stint[:2], 1) for stint in own])) == 1 for own in stints.values()), "a cell has two amounts"
    )
    require(stints.keys() <= {cell for each in game.constraints for cell in each.cells}, "a cell is not the game's")
    for constraint in game.constraints:
        sums = _sums([stint for cell in constraint.cells for stint in stints.get(cell, ())])
        require(min(sums) >= constraint.min, "a constraint's minimum is broken")
        require(constraint.max is None or max(sums) <= constraint.max, "a constraint's maximum is broken")
    for target in game.targets:
        weighted = [(start, end, w * n) for a, o, w in target.weights for start, end, n in stints.get((a, o), ())]
        require(max(_sums(weighted)) <= 1 + tolerances.FULL_COVERAGE, "a deployment gives a target a coverage over 1")

    mean = {cell: sum((end - start) * amount for start, end, amount in own) for cell, own in stints.items()}
    coverage = {
        t.id: min(sum(w * mean.get((asset, item), 0.0) for asset, item, w in t.weights), 1.0) for t in game.targets
    }
    return _respond(game, coverage)


def _respond(game: AllocationGame, coverage: dict[str, float]) -> Verdict:
    covered, uncovered = payoffs = payoffs_of(game.targets)
    own = utilities(covered, uncovered, shares := np.array(list(coverage.values())))
    coverable = coverable_targets(game, game.targets)
    best, scored = np.where(coverable, covered, uncovered), allocation_score(game, shares)
    best_case = sum(chance * float(best[members].min()) for _, chance, members in attacker_types(game))

    def reply(named: Mapping[str, Any]) -> Reply:
        places = {(target.attacker_type, target.id): place for place, target in enumerate(game.targets)}
        return Reply.zero_sum(own[places[named.get("attacker_type"), named["target"]]])

    verdict = Verdict(
        value=scored["value"],
        best_case=best_case,
        magnitudes=Magnitudes.of(payoffs),
        attacks=scored["attacks"],
        reply=reply,
        strategy={"coverage": coverage},
    )
    # With several types, the best strategy for the coverable targets need not be the best for the game.
    return setting_aside(verdict, own, best, coverable) if len(game.attacker_types or ()) <= 1 else verdict


def _sums(stints: Iterable[tuple[float, float, float]]) -> list[float]:
    """Return every value that the sum of these stints' amounts takes on [0, 1)."""
    changes: defaultdict[float, float] = defaultdict(int, {0.0: 0})
    for start, end, amount in stints:
        changes[start] += amount
        changes[end] -= amount
    return list(accumulate(changes[moment] for moment in sorted(changes) if moment < 1))
