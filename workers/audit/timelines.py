"""Counts what runs at once on a timeline."""

import numpy as np

from app.base.arrays import Floats, Ints
from app.plans.draw.timeline import Timeline
from workers.audit.verdict import require


def check_timeline(timeline: Timeline, options: int) -> None:
    require(
        ((timeline.start >= 0) & (timeline.start < timeline.end) & (timeline.end <= 1)).all(), "a stint is off [0, 1]"
    )
    require(((timeline.option >= 0) & (timeline.option < options)).all(), "a stint has no option")


def occupancy(timeline: Timeline, members: list[list[int]], groups: int) -> tuple[Ints, Floats]:
    """Return, for each group, the most stints in it at once and the share of time with any.

    `members` lists the groups that each option belongs to.
    """
    stint_groups = [members[option] for option in timeline.option.tolist()]
    sizes = [len(each) for each in stint_groups]
    group = np.tile(np.array([one for each in stint_groups for one in each], np.int64), 2)
    moment = np.r_[np.repeat(timeline.end, sizes), np.repeat(timeline.start, sizes)]
    change = np.repeat([-1, 1], sum(sizes))
    order = np.lexsort([change, moment, group])
    group, moment, active = group[order], moment[order], change[order].cumsum()
    most, busy = np.zeros(groups, np.int64), np.zeros(groups)
    np.maximum.at(most, group, active)
    # Whole stretches are added, not stints, so that a group that is never idle comes to exactly 1.
    lasting = np.flatnonzero((np.diff(moment) > 0) & (active[:-1] > 0))
    joins = (group[lasting[1:]] == group[lasting[:-1]]) & (moment[lasting[1:]] == moment[lasting[:-1] + 1])
    first, last = lasting[np.r_[True, ~joins][: len(lasting)]], lasting[np.r_[~joins, True][: len(lasting)]]
    np.add.at(busy, group[first], moment[last + 1] - moment[first])
    return most, np.minimum(busy, 1)
