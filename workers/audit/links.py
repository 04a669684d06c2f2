"""Audits what a shuffle reads. With the right links and pool, its draws are as legal as the mix and cover as much."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from app.base.arrays import Floats, Ints, ranges
from app.plans.draw.links import Links
from app.plans.draw.plan import ShuffledPlan
from workers.audit import tolerances
from workers.audit.strengths import Reach, pool_coverage
from workers.audit.timelines import occupancy
from workers.audit.verdict import require


def check_links(links: Links | None, reach: list[list[int]], type_: Ints) -> None:
    """Check that a shuffle's links match the game. `reach` and `type_` are each option's targets and type."""
    if links is None:
        return
    require(
        np.array_equal(links.type, np.unique(type_, return_inverse=True)[1]), "a shuffle would mix up the types of unit"
    )
    members = links.targets.member.tolist()
    linked = (members[first:last] for first, last in pairwise(links.targets.start.tolist()))
    require(
        _sharing_a_target(linked) == _sharing_a_target(reach),
        "a shuffle would not keep together the options on a target",
    )


def check_pool(
    plan: ShuffledPlan,
    reach: list[list[int]],
    type_: Ints,
    coverage: Floats,
    *,
    exclusive: bool,
    strengths: Reach | None = None,
) -> None:
    """Check that a pool is as legal as the plan's mix, which is already audited, and has the same `coverage`.

    `strengths` is given if some are below 1.
    """
    if plan.pool is None:
        return
    chances, listed, options = plan.pool.probability, plan.pool.deployments, len(reach)
    require(not exclusive, "a pool is used where overlap is forbidden")
    require(
        len(chances) == len(listed.start) - 1 and chances.min() >= 0 and abs(chances.sum() - 1) <= tolerances.POOL,
        "a pool's chances are not a probability distribution",
    )
    require(listed.members == options and np.isin(listed.member, np.arange(options)).all(), "a pool has no such option")
    deployment, place = ranges(listed.start[:-1], listed.start[1:])
    takes = np.zeros((options, len(chances)), bool)
    takes[listed.member[place], deployment] = True
    busiest, _ = occupancy(plan.timeline, type_[:, None].tolist(), int(type_.max()) + 1)
    require(
        all(takes[type_ == each].sum(0).max() <= most for each, most in enumerate(busiest)),
        "a pool uses more units than the mix",
    )
    _, shares = occupancy(plan.timeline, [[option] for option in range(options)], options)
    require(takes[shares == 1].all(), "a pool leaves out what the mix always takes")
    if strengths is None:
        missed = np.ones(len(coverage))
        for target, own in _options_on(reach).items():
            missed[target] = chances[~takes[own].any(0)].sum()
    else:
        missed = 1 - pool_coverage(takes, chances, strengths, len(coverage))
    require(
        (np.abs(1 - missed - coverage) <= tolerances.POOL).all() and not missed[coverage == 1].any(),
        "a pool does not have the mix's coverage",
    )


def _sharing_a_target(targets: Iterable[list[int]]) -> set[tuple[int, ...]]:
    """Return the sets of two or more options that have a target in common."""
    return {tuple(each) for each in _options_on(targets).values() if len(each) > 1}


def _options_on(targets: Iterable[list[int]]) -> dict[int, list[int]]:
    """Invert a list of each option's targets into each target's options."""
    options = defaultdict(list)
    for option, own in enumerate(targets):
        for target in own:
            options[target].append(option)
    return options
