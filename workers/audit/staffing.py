"""Audits a purchase and the way in which it is deployed."""

from collections import Counter
from typing import Any

import numpy as np

from app.base.arrays import Floats
from app.games.staffing import StaffingGame
from app.plans.draw.rosters import LotteryPlan, RosterPlan
from workers.audit import tolerances
from workers.audit.magnitudes import Magnitudes
from workers.audit.schedules import options_reach, roster_coverage
from workers.audit.timelines import check_timeline, occupancy
from workers.audit.verdict import Verdict, require


def audit(game: StaffingGame, plan: RosterPlan | LotteryPlan) -> Verdict:
    """Check the plan and return its verdict. The purchase is the most units of each type that it ever uses at once."""
    names = [target.id for target in game.targets]
    more: dict[str, Any] = {}
    if isinstance(plan, RosterPlan):
        reach = options_reach(plan, names, game.schedules, game.resources)
        check_timeline(plan.timeline, len(reach))
        busiest, _ = occupancy(plan.timeline, plan.resource[:, None].tolist(), len(plan.resources))
        units = Counter(dict(zip(plan.resources, busiest.tolist(), strict=True)))
        coverage = roster_coverage(plan, plan.resource, reach, busiest.tolist(), len(names), exclusive=False)
    else:
        units, coverage = Counter(plan.resources), _independent_coverage(game, plan)
        lotteries = zip(plan.resources, plan.chances, strict=True)
        more = {"mix": None, "lotteries": [{"resource": name, "schedules": chances} for name, chances in lotteries]}
    required = np.array([target.required_coverage for target in game.targets])
    require((coverage >= required - tolerances.REQUIREMENT).all(), "a requirement is not met")
    purchase = {resource.id: units[resource.id] for resource in game.resources}
    return Verdict(
        value=float(sum(resource.cost * units[resource.id] for resource in game.resources)),
        sense=-1,
        best_case=0.0,
        magnitudes=Magnitudes.of([0.0, *(resource.cost for resource in game.resources)]),
        attacks=[],
        strategy={"purchase": purchase, "coverage": dict(zip(names, coverage.tolist(), strict=True)), **more},
    )


def _independent_coverage(game: StaffingGame, plan: LotteryPlan) -> Floats:
    tours = {schedule.id: schedule.targets for schedule in game.schedules}
    allowed = {each.id: tours if each.schedules is None else each.schedules for each in game.resources}
    missed = {target.id: 1.0 for target in game.targets}
    for resource, chances in zip(plan.resources, plan.chances, strict=True):
        require(resource in allowed, "a lottery's type is not the game's")
        require(
            all(name in allowed[resource] for name in chances), "a lottery has a schedule that its type may not take"
        )
        require(min(chances.values(), default=0) >= 0, "a lottery has a negative chance")
        require(sum(chances.values()) <= 1 + tolerances.LOTTERY_SUM, "a lottery sums past 1")
        for target in {target for name in chances for target in tours[name]}:
            missed[target] *= max(1 - sum(chance for name, chance in chances.items() if target in tours[name]), 0)
    return np.array([1 - chance for chance in missed.values()])
