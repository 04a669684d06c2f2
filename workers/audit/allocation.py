"""Audits a mix of allocations."""

from collections import defaultdict
from itertools import accumulate
from typing import Any

from app.draw.choices import AllocationPlan
from app.schemas.allocation import AllocationGame
from workers.audit.timelines import check_timeline
from workers.audit.verdict import Verdict, require


def audit(game: AllocationGame, plan: AllocationPlan) -> Verdict:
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

    mean = {cell: sum((end - start) * amount for start, end, amount in own) for cell, own in stints.items()}
    coverage = {
        t.id: min(sum(w * mean.get((asset, item), 0.0) for asset, item, w in t.weights), 1.0) for t in game.targets
    }
    worst: dict[str | None, dict[str, Any]] = {}
    for target in game.targets:
        covered, uncovered = target.payoffs()
        own = uncovered + coverage[target.id] * (covered - uncovered)
        if target.attacker_type not in worst or own < worst[target.attacker_type]["defender_utility"]:
            worst[target.attacker_type] = {"target": target.id, "defender_utility": own, "attacker_utility": 0.0 - own}
    chances: dict[str | None, float] = {each.id: each.probability for each in game.attacker_types or ()} or {None: 1}
    value = sum(chances[kind] * attack["defender_utility"] for kind, attack in worst.items()) / sum(chances.values())
    attacks = [({"attacker_type": kind} if kind else {}) | worst[kind] for kind in chances if kind in worst]
    return Verdict(value=value, attacks=attacks, strategy={"coverage": coverage})


def _sums(stints: list[tuple[float, float, int]]) -> list[int]:
    """Every value that the sum of these stints' amounts takes on [0, 1)."""
    changes: defaultdict[float, int] = defaultdict(int, {0.0: 0})
    for start, end, amount in stints:
        changes[start] += amount
        changes[end] -= amount
    return list(accumulate(changes[moment] for moment in sorted(changes) if moment < 1))
