"""Audits rosters."""

from collections.abc import Sequence, Set

import numpy as np

from app.base.arrays import Floats, Ints
from app.games.schedules import ResourceType, Schedule, SchedulesGame
from app.plans.draw.plan import ShuffledPlan
from app.plans.draw.rosters import RosterPlan
from workers.audit.coverage import coverable_targets, respond
from workers.audit.links import check_links, check_pool
from workers.audit.timelines import check_timeline, occupancy
from workers.audit.verdict import Verdict, require


def audit(game: SchedulesGame, plan: RosterPlan) -> Verdict:
    """Check the plan against the game's rules, and return its verdict. Raises `AuditFailure`."""
    counts = {resource.id: resource.count for resource in game.resources}
    reach = options_reach(plan, [target.id for target in game.targets], game.schedules, game.resources)
    units, exclusive = [counts[name] for name in plan.resources], game.overlap == "forbidden"
    coverage = roster_coverage(plan, plan.resource, reach, units, len(game.targets), exclusive=exclusive)
    _check_fixed(game, plan)
    return respond(game.targets, coverage, coverable_targets(game, game.targets), game.attacker_error)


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
    check_types(plan.resources, plan.resource, allowed.keys())
    options = zip(plan.resource.tolist(), plan.schedules, strict=True)
    require(
        all(name in allowed[plan.resources[type_]] for type_, name in options), "a type takes a schedule it may not"
    )
    return [[place[target] for target in tours[name]] for name in plan.schedules]


def check_types(names: list[str], type_: Ints, known: Set[str]) -> None:
    """Check a plan's types of unit. `type_` has each option's place in `names`, and `known` has the game's types."""
    require(known >= set(names), "a type is not the game's")
    require(len(set(names)) == len(names), "a type is listed twice")
    require(((type_ >= 0) & (type_ < len(names))).all(), "an option has no type")
    require((np.diff(type_) >= 0).all(), "options are not sorted by type")


def roster_coverage(
    plan: ShuffledPlan, type_: Ints, reach: list[list[int]], counts: list[int], targets: int, *, exclusive: bool
) -> Floats:
    """Check a plan's `counts` by type, and its overlaps if `exclusive`. Return each target's coverage."""
    check_timeline(plan.timeline, len(reach))
    check_links(plan.links, reach, type_)
    units, _ = occupancy(plan.timeline, type_[:, None].tolist(), len(counts))
    require((units <= counts).all(), "a type has more schedules than units")
    guards, coverage = occupancy(plan.timeline, reach, targets)
    require(not exclusive or guards.max() <= 1, "a target is in two schedules of one deployment")
    check_pool(plan, reach, type_, coverage, exclusive=exclusive)
    return coverage
