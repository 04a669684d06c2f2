"""Gives every idle unit something to protect, without touching what the strategy already does.

The timeline is swept once. Wherever a unit is free it takes the open option whose targets are worst
off, and gives way when the strategy needs the unit or a target. Choices are made afresh a few times
along the way, so that spare cover is spread out and is as hard to predict as the rest.

Where strengths are partial, an option is open only if it would protect fully a target that nothing yet does.
"""

from collections import defaultdict

import numpy as np

from app.base.arrays import Floats
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.payoffs import Payoffs
from workers.solvers.sparse import columns_by_row
from workers.solvers.timelines import joined


def use_spare(fleet: Fleet, payoffs: Payoffs, timeline: Timeline, untouched: int | None = None) -> Timeline:
    """The coverage of the target `untouched` stays as it is."""
    used = np.bincount(fleet.type[timeline.option], timeline.end - timeline.start, len(fleet.counts))
    wanting = np.flatnonzero((used < fleet.counts - tolerances.FEASIBILITY)[fleet.type] & (fleet.sizes > 0))
    if not len(wanting):
        return timeline
    slices = int(np.clip(tuning.SPARE_EFFORT // len(wanting), 1, tuning.SPARE_SLICES))
    events: defaultdict[float, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for option, start, end in zip(
        timeline.option.tolist(), timeline.start.tolist(), timeline.end.tolist(), strict=True
    ):
        events[start][1].append(option)
        events[end][0].append(option)
    fresh = {number / slices for number in range(slices)}
    roster = _Roster(fleet, fleet.coverage(timeline))
    if untouched is not None:
        roster.shut[fleet.options_on(untouched)] += fleet.targets + 1
    running: set[int] = set()
    changed: set[int] = set()
    units, stale = int(fleet.counts.sum()), False
    for now in sorted((fresh | events.keys()) - {1.0}):
        ending, starting = events[now]
        running.difference_update(ending)
        running.update(starting)
        changed.symmetric_difference_update(ending)
        changed.symmetric_difference_update(starting)
        stale |= now in fresh
        if len(running) == units:
            # Nobody is spare, so the roster need not follow the strategy until somebody is.
            roster.now = now
            roster.release_all()
            continue
        roster.change(now, sorted(changed - running), sorted(changed & running))
        if stale:
            roster.rethink(payoffs)
        roster.fill()
        changed, stale = set(), False
    roster.now = 1.0
    roster.release_all()
    option, start, end = np.array(roster.stints).reshape(-1, 3).T
    return joined(
        np.r_[timeline.option, option.astype(np.int64)], np.r_[timeline.start, start], np.r_[timeline.end, end]
    )


class _Roster:
    """The deployment at one point of the sweep. *Extras* are the options that spare units took."""

    def __init__(self, fleet: Fleet, coverage: Floats) -> None:
        self.strengths, fleet = fleet.covers, fleet.in_full
        self.fleet, self.coverage, self.now = fleet, coverage, 0.0
        self.type: list[int] = fleet.type.tolist()
        self.targets = columns_by_row(fleet.covers)
        self.free: list[int] = fleet.counts.tolist()
        self.guards = [0] * fleet.targets
        self.shut = (fleet.sizes == 0).astype(np.int64) if fleet.exclusive else 1 - fleet.sizes
        """(options,): above 0 when the option would clash or, where overlap is allowed, add nothing."""
        self.types_on = columns_by_row(fleet.reach.T.tocsr())
        self.merit = np.zeros(fleet.options)
        self.extras: list[dict[int, float]] = [{} for _ in self.free]
        self.with_extras: set[int] = set()
        self.extra_on: dict[int, set[int]] = defaultdict(set)
        self.unsettled: set[int] = set()
        self.stints: list[tuple[int, float, float]] = []

    def change(self, now: float, ending: list[int], starting: list[int]) -> None:
        self.now = now
        for option in ending:
            self._count(option, -1)
        for option in starting:
            for target in self.targets[option]:
                for extra in list(self.extra_on.get(target, ())):
                    self._release(extra)
            extras = self.extras[self.type[option]]
            if self.free[self.type[option]] <= 0 and extras:
                self._release(next(reversed(extras)))
            self._count(option, 1)

    def rethink(self, payoffs: Payoffs) -> None:
        self.release_all()
        danger = (payoffs.covered.max() - payoffs.at(np.minimum(self.coverage, 1))) * (payoffs.stake > 0)
        self.merit = self.strengths @ (danger * (self.coverage < 1)) ** tuning.SPARE_FOCUS
        order = np.argsort(-self.merit, kind="stable")
        for option, type_ in zip(order.tolist(), self.fleet.type[order].tolist(), strict=True):
            if self.free[type_] > 0 and self.shut[option] <= 0:
                self._take(option)
        self.unsettled.clear()

    def fill(self) -> None:
        while self.unsettled:
            type_ = self.unsettled.pop()
            span = self.fleet.spans[type_]
            while self.free[type_] > 0 and (open_ := np.flatnonzero(self.shut[span] <= 0)).size:
                self._take(span.start + int(open_[self.merit[span][open_].argmax()]))

    def release_all(self) -> None:
        for type_ in sorted(self.with_extras):
            for option in list(self.extras[type_]):
                self._release(option)
        self.with_extras.clear()

    def _take(self, option: int) -> None:
        self.with_extras.add(self.type[option])
        self.extras[self.type[option]][option] = self.now
        for target in self.targets[option]:
            self.extra_on[target].add(option)
        self._count(option, 1)

    def _release(self, option: int) -> None:
        start = self.extras[self.type[option]].pop(option)
        self.stints.append((option, start, self.now))
        for target in self.targets[option]:
            self.extra_on[target].discard(option)
            self.coverage[target] += (self.now - start) * (self.guards[target] == 1)
        self._count(option, -1)

    def _count(self, option: int, change: int) -> None:
        type_ = self.type[option]
        self.free[type_] -= change
        self.unsettled.add(type_)
        for target in self.targets[option]:
            self.guards[target] += change
            if self.guards[target] == (change > 0):
                self.shut[self.fleet.options_on(target)] += change
                if change < 0:
                    self.unsettled.update(self.types_on[target])
