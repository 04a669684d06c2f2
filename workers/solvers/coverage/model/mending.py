"""Decomposes marginals in which most targets have coverage to spare, where overlap is forbidden.

In a large game a sweep with few searches loses about 1% of the coverage, and one with many takes minutes and still
loses some. That matters only where a target falls short of its need. So the options on *firm* targets, which have next
to nothing to spare, are decomposed first and alone, and the others around them. A target that still falls short is
given an option for a stretch in which it was bare, and the stints in the way are cut for as long as they can spare.
"""

import numpy as np

from app.base.arrays import Floats, Ints
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.decomposition import decompose_around, decompose_marginals
from workers.solvers.linear import StopToken
from workers.solvers.timelines import joined


def decompose_loosely(fleet: Fleet, shares: Floats, needs: Floats, stop: StopToken, *, attempt: int = 0) -> Timeline:
    """Return a timeline with about these shares, in which as many targets as can be keep their `needs`."""
    is_firm = fleet.covers @ ((needs > 0) & (fleet.covered_by @ shares < needs + tuning.FIRM_SPARE)) > 0
    firm, apart = shares * is_firm, np.ones(fleet.targets, bool)
    for retry in range(tuning.FIRM_ATTEMPTS if np.count_nonzero(firm) <= tuning.FEW_FIRM_OPTIONS else 1):
        core = decompose_marginals(fleet, firm, apart, stop, attempt=attempt * tuning.FIRM_ATTEMPTS + retry)
        if (core.end - core.start).sum() >= firm.sum() - tolerances.MET:
            break
    return mended(fleet, decompose_around(core, fleet, shares - firm, stop, attempt=attempt), needs, stop)


def mended(fleet: Fleet, timeline: Timeline, needs: Floats, stop: StopToken) -> Timeline:
    """Return the timeline with more cover for targets that fall short of their `needs`. No other comes to do so.

    The neediest come first. It gives up at the first that cannot be mended, since that one limits the worst case.
    """
    mender, tries = _Mender(fleet, timeline, needs), tuning.MENDS
    for target in np.argsort(mender.spare)[: np.count_nonzero(mender.spare < -tolerances.INSTANT)].tolist():
        for _ in range(min(tuning.MENDS_A_TARGET, tries)):
            if mender.spare[target] >= -tolerances.INSTANT:
                break
            stop.check()
            mender.try_to_cover(target)
            tries -= 1
        if mender.spare[target] < -tolerances.INSTANT:
            break
    stints = mender.timeline
    return joined(stints.option, stints.start, stints.end)


class _Mender:
    """A timeline, and the coverage that each target has over its need."""

    def __init__(self, fleet: Fleet, timeline: Timeline, needs: Floats) -> None:
        self._fleet, self._rng = fleet, np.random.default_rng(0)
        self.timeline, self.spare = timeline, fleet.coverage(timeline) - needs

    def try_to_cover(self, target: int) -> None:
        """Start one of the target's options at a random point at which it is bare, if anything can make way."""
        fleet, stints = self._fleet, self.timeline
        options = fleet.options_on(target)
        if not len(options := options[fleet.counts[fleet.type[options]] > 0]):
            return
        own = np.isin(stints.option, options)
        begins, ends = np.sort(np.r_[0, stints.end[own]]), np.sort(np.r_[stints.start[own], 1])
        gap = int(np.argmax((ends - begins) * self._rng.random(len(ends))))
        point = begins[gap] + (ends[gap] - begins[gap]) * self._rng.choice([0, self._rng.random()])
        option = int(self._rng.choice(options))
        cut, until = self._in_the_way(option, point)
        losing = np.setdiff1d(fleet.covers[stints.option[cut]].indices, fleet.targets_of(option))
        until = min(until, point + self.spare[losing].min(initial=-self.spare[target]))
        if until > point + tolerances.ROUNDING:
            self._insert(option, point, until, cut)

    def _in_the_way(self, option: int, point: float) -> tuple[Ints, float]:
        """Return the stints that must stop for the option to start at a point, and for how long that is enough."""
        fleet, stints = self._fleet, self.timeline
        clashing = np.zeros(fleet.options, bool)
        clashing[fleet.covered_by[fleet.targets_of(option)].indices] = True
        clashes, alike = clashing[stints.option], fleet.type[stints.option] == fleet.type[option]
        running, later = (stints.start <= point) & (point < stints.end), stints.start > point
        cut, until = running & clashes, stints.start[later & clashes].min(initial=1)
        if not (cut & alike).any():
            mates = np.flatnonzero(running & alike)
            if len(mates) < fleet.counts[fleet.type[option]]:
                until = stints.start[later & alike].min(initial=until)
            else:
                covers = fleet.covers[stints.option[mates]]
                cut[mates[np.minimum.reduceat(self.spare[covers.indices], covers.indptr[:-1]).argmax()]] = True
        return np.flatnonzero(cut), float(stints.end[cut].min(initial=until))

    def _insert(self, option: int, start: float, end: float, cut: Ints) -> None:
        stints, ends = self.timeline, self.timeline.end.copy()
        ends[cut] = start
        options = np.r_[stints.option, stints.option[cut], option]
        starts, ends = np.r_[stints.start, np.full(len(cut), end), start], np.r_[ends, stints.end[cut], end]
        kept = starts < ends
        self.timeline = Timeline(option=options[kept], start=starts[kept], end=ends[kept])
        self.spare[self._fleet.covers[stints.option[cut]].indices] -= end - start
        self.spare[self._fleet.targets_of(option)] += end - start
