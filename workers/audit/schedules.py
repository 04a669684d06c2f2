"""Audits rosters."""

from collections.abc import Sequence

import numpy as np

from app.base.arrays import Floats
from app.games.schedules import ResourceType, Schedule, SchedulesGame
from app.plans.draw.rosters import RosterPlan
from workers.audit.coverage import coverable_targets, respond
from workers.audit.links import check_links, check_pool
from workers.audit.timelines import check_timeline, occupancy
from workers.audit.verdict import Verdict, require


def audit(game: SchedulesGame, plan: RosterPlan) -> Verdict:
    """Check the plan against the game's rules, and return its verdict. Raises `AuditFailure`."""
    counts = {resource.id: resource.count for resource in game.resources}
    reach = options_reach(plan, [target.id for target in game.targets], game.schedules, game.resources)
    coverage = roster_coverage(plan, reach, counts, len(game.targets), game.overlap == "forbidden")
    _check_fixed(game, plan)
    return respond(game.targets, coverage, coverable_targets(game))


def _check_fixed(game: SchedulesGame, plan: RosterPlan) -> None:
    fixed = [(resource.id, name) for resource in game.resources for name in resource.fixed or ()]
    if fixed:
        places = {pair: [place] for place, pair in enumerate(fixed)}
        options = zip(plan.resource.tolist(), plan.schedules, strict=True)
        _, taken = occupancy(
            plan.timeline, [places.get((plan.resources[r], name), []) for r, name in options], len(fixed)
        )
        require((taken == 1).all(), "a fixed schedule is not always taken")


def options_reach(
    plan: RosterPlan, targets: list[str], schedules: list[Schedule], resources: Sequence[ResourceType]
) -> list[list[int]]:
    """Check that each of the plan's options is allowed, and return the indices of each one's targets."""
    place = {name: number for number, name in enumerate(targets)}
    tours = {schedule.id: schedule.targets for schedule in schedules}
    allowed = {each.id: tours.keys() if each.schedules is None else set(each.schedules) for each in resources}
    require(allowed.keys() >= set(plan.resources), "a type is not the game's")
    require(len(set(plan.resources)) == len(plan.resources), "a type is listed twice")
    require(((plan.resource >= 0) & (plan.resource < len(plan.resources))).all(), "an option has no type")
    require((np.diff(plan.resource) >= 0).all(), "options are not sorted by type")
    options = zip(plan.resource.tolist(), plan.schedules, strict=True)
    require(
        all(name in allowed[plan.resources[type_]] for type_, name in options), "a type takes a schedule it may not"
    )
    return [[place[target] for target in tours[name]] for name in plan.schedules]


def roster_coverage(
    plan: RosterPlan, reach: list[list[int]], counts: dict[str, int], targets: int, exclusive: bool
) -> Floats:
    """Check a roster plan's counts, and its overlaps if `exclusive`. Return each target's coverage."""
    check_timeline(plan.timeline, len(reach))
    check_links(plan.links, reach, plan.resource)
    units, _ = occupancy(plan.timeline, plan.resource[:, None].tolist(), len(plan.resources))
    require((units <= [counts[name] for name in plan.resources]).all(), "a type has more schedules than units")
    guards, coverage = occupancy(plan.timeline, reach, targets)
    require(not exclusive or guards.max() <= 1, "a target is in two schedules of one deployment")
    check_pool(plan, reach, plan.resource, coverage, exclusive=exclusive)
    return coverage
