"""Turns marginals into deployments, by treating probability as time on [0, 1).

Each option has to run for its share. A type runs as many at once as it has units, and a target admits
one at a time. Free units take the option whose targets have most left to do. A target, or a type, whose
remaining work equals the remaining time is *critical*: it must not pause again, so others make way for
it, and then others for them, by a short search. Where the search fails some coverage is lost, which the
caller measures; the deployments are legal all the same.
"""

import heapq
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.linear import StopToken
from workers.solvers.sparse import columns_by_row

_BLOCKED = 1e6
"""Taken off an option's urgency for each lock that is held. No work comes near it."""


def decompose_marginals(fleet: Fleet, shares: Floats, apart: Mask, stop: StopToken, *, attempt: int = 0) -> Timeline:
    """`apart` marks the targets that no deployment may cover twice. Each `attempt` chooses a little differently."""
    used = np.flatnonzero(shares > tolerances.INSTANT)
    return _Sweep(fleet.only(used), shares[used], apart).timeline(used, attempt, stop)


def decompose_around(given: Timeline, fleet: Fleet, shares: Floats, stop: StopToken, *, attempt: int = 0) -> Timeline:
    """Add these shares to a timeline whose stints stay as they are, with no overlap and with few searches."""
    order, added = np.argsort(-given.start), np.flatnonzero(shares > tolerances.INSTANT)
    # Each given stint is an option of its own, which starts at its time and is never stopped.
    used, lengths = np.r_[given.option[order], added], np.r_[(given.end - given.start)[order], shares[added]]
    by_type = np.argsort(used, kind="stable")
    sweep = _Sweep(fleet.only(used[by_type]), lengths[by_type], np.ones(fleet.targets, bool))
    sweep.prescribe(np.argsort(by_type)[: len(order)].tolist(), given.start[order].tolist())
    sweep.forced_starts_left = min(round(tuning.LOOSE_FORCED_STARTS * len(used)), tuning.MOST_LOOSE_FORCED_STARTS)
    return sweep.timeline(used[by_type], attempt, stop)


class _Sweep:
    """The state of one pass over [0, 1). A *lock* admits one option at a time: a target, or the option itself."""

    def __init__(self, fleet: Fleet, shares: Floats, apart: Mask) -> None:
        shared = np.flatnonzero(apart & (np.diff(fleet.covered_by.indptr) > 1))
        self.locks, self.users = columns_by_row(fleet.covers[:, shared]), columns_by_row(fleet.covered_by[shared])
        for option, locks in enumerate(self.locks):
            if not locks:
                locks.append(len(self.users))
                self.users.append([option])
        self.type: list[int] = fleet.type.tolist()
        self.spans = fleet.spans
        self.counts: list[int] = fleet.counts.tolist()
        self.left: list[float] = shares.tolist()
        self.work = [sum(map(self.left.__getitem__, users)) for users in self.users]
        self.type_work: list[float] = np.bincount(fleet.type, shares, len(self.counts)).tolist()
        self.urgency = np.array([sum(map(self.work.__getitem__, locks)) for locks in self.locks], np.float64)
        """Work left on an option's locks, less `_BLOCKED` for each that is held, and minus infinity when done."""
        self.urgency_of: Any = self.urgency.data
        """The same array, in the form in which single entries are quickest to change."""
        self.now = 0.0
        self.holder: dict[int, int] = {}
        self.running: list[dict[int, float]] = [{} for _ in self.counts]
        """For each type, its running options and when they started."""
        self.pressure = [0.0] * len(self.left)
        """For a running option, when its busiest lock would be done if it never paused."""
        self.ends: list[tuple[float, int]] = []
        self.deadlines = [(1 - work, lock) for lock, work in enumerate(self.work)]
        heapq.heapify(self.deadlines)
        self.stints: list[tuple[int, float, float]] = []
        self.short = set(range(len(self.counts)))
        """Types that may have a free unit, and may be able to put it to work."""
        self.resting: list[tuple[float, int]] = []
        """A heap of when types become critical whose free units found every option blocked."""
        self.rests_until = [math.inf] * len(self.counts)
        self.late: set[int] = set()
        """Critical locks that nothing holds."""
        self.journal: list[int] = []
        self.tries = 0
        self.forced_starts_left = tuning.FORCED_STARTS_EACH * len(self.left) + tuning.FORCED_STARTS
        """Forced starts left. A sweep that needs more has no lossless answer in reach, and goes on greedily."""
        self.prescribed: set[int] = set()
        self.due: list[tuple[float, int]] = []
        """When each prescribed option that has not started must do so, the last first."""

    def prescribe(self, options: list[int], starts: list[float]) -> None:
        self.prescribed, self.due = set(options), list(zip(starts, options, strict=True))
        self.urgency[options] = -math.inf

    def timeline(self, numbers: Ints, attempt: int, stop: StopToken) -> Timeline:
        """Run the sweep, and give the options these numbers."""
        self.urgency += tuning.JITTER * bool(attempt) * np.random.default_rng(attempt).random(len(numbers))
        stints = np.array(self._run(stop)).reshape(-1, 3)
        return Timeline(option=numbers[stints[:, 0].astype(np.int64)], start=stints[:, 1], end=stints[:, 2])

    def _run(self, stop: StopToken) -> list[tuple[int, float, float]]:
        for _ in range(tuning.EVENTS_EACH * len(self.left) + tuning.EVENTS):
            stop.check()
            self._assign()
            self.now = self._next_event()
            if self.now >= 1 - tolerances.INSTANT:
                break
            while self.ends and self.ends[0][0] <= self.now + tolerances.INSTANT:
                end, option = heapq.heappop(self.ends)
                if self._ends_at(option) == end:
                    self._stop(option)
        self.now = min(self.now, 1.0) if self.now < 1 - tolerances.INSTANT else 1.0
        for running in self.running:
            for option in list(running):
                self._stop(option)
        return self.stints

    def _assign(self) -> None:
        while self.due and self.due[-1][0] <= self.now + tolerances.INSTANT:
            self._start_prescribed(self.due.pop()[1])
        while self.deadlines and self.deadlines[0][0] <= self.now + tolerances.INSTANT:
            self.late.add(heapq.heappop(self.deadlines)[1])
        for lock in list(self.late) if self.forced_starts_left > 0 else ():
            self._begin_search()
            if self._cover(lock, frozenset(), tuning.DEPTH):
                self.late.discard(lock)
        while self.resting and self.resting[0][0] <= self.now + tolerances.INSTANT:
            self.short.add(heapq.heappop(self.resting)[1])
        for type_ in list(self.short):
            while len(self.running[type_]) < self.counts[type_]:
                self._begin_search()
                if not self._take_free(type_) and not (
                    self.tries > 0 and self._pressed(type_) and self._fill(type_, frozenset(), tuning.DEPTH)
                ):
                    break
            self._set_aside(type_)

    def _set_aside(self, type_: int) -> None:
        """Look at a type again only when a stop concerns it or it is critical, so that an event costs few types."""
        free, self.rests_until[type_] = self.counts[type_] - len(self.running[type_]), math.inf
        if free and self.type_work[type_] >= tolerances.FEASIBILITY:
            if (slack := self._slack(type_)) > tolerances.FEASIBILITY:
                self.rests_until[type_] = self.now + slack / free
                heapq.heappush(self.resting, (self.rests_until[type_], type_))
            elif self.forced_starts_left > 0:
                return
        self.short.discard(type_)

    def _start_prescribed(self, option: int) -> None:
        for other in {self.holder[lock] for lock in self.locks[option] if lock in self.holder}:
            self._stop(other)
        if len(running := self.running[self.type[option]]) == self.counts[self.type[option]]:
            # A prescribed one is in the way only by rounding, and is then the first to end.
            free = running.keys() - self.prescribed
            self._stop(min(free, key=self.pressure.__getitem__) if free else min(running, key=self._ends_at))
        self._start(option)

    def _begin_search(self) -> None:
        self.tries = min(tuning.TRIES, self.forced_starts_left)
        self.journal.clear()

    def _next_event(self) -> float:
        while self.ends and self._ends_at(self.ends[0][1]) != self.ends[0][0]:
            heapq.heappop(self.ends)
        while self.deadlines and self._is_stale(*self.deadlines[0]):
            heapq.heappop(self.deadlines)
        while self.resting and self.rests_until[self.resting[0][1]] != self.resting[0][0]:
            heapq.heappop(self.resting)
        soonest = min(self.ends[0][0] if self.ends else 1.0, self.deadlines[0][0] if self.deadlines else 1.0)
        soonest = min(soonest, self.due[-1][0]) if self.due else soonest
        soonest = min(soonest, self.resting[0][0]) if self.resting else soonest
        for type_ in self.short:
            free = self.counts[type_] - len(self.running[type_])
            if free and (slack := self._slack(type_)) > tolerances.FEASIBILITY:
                soonest = min(soonest, self.now + slack / free)
        return max(soonest, self.now)

    def _is_stale(self, deadline: float, lock: int) -> bool:
        work = self.work[lock]
        return lock in self.holder or lock in self.late or deadline != 1 - work or work < tolerances.FEASIBILITY

    def _ends_at(self, option: int) -> float:
        return self.running[self.type[option]].get(option, math.inf) + self.left[option]

    def _slack(self, type_: int) -> float:
        """Unit time that the type can still leave unused."""
        running = self.running[type_]
        done = len(running) * self.now - sum(running.values())
        return self.counts[type_] * (1 - self.now) - (self.type_work[type_] - done)

    def _pressed(self, type_: int) -> bool:
        return len(self.running[type_]) < self.counts[type_] and self._slack(type_) <= tolerances.FEASIBILITY

    def _take_free(self, type_: int) -> bool:
        span = self.spans[type_]
        if span.start == span.stop:
            return False
        option = span.start + int(self.urgency[span].argmax())
        if self.urgency_of[option] < -_BLOCKED / 2:
            return False
        self._start(option)
        return True

    def _cover(self, lock: int, kept: frozenset[int], depth: int) -> bool:
        if lock in self.holder or self.work[lock] < max(1 - self.now - tolerances.FEASIBILITY, tolerances.FEASIBILITY):
            return True
        return self._force_one(sorted(self.users[lock], key=lambda option: -self.urgency_of[option]), kept, depth)

    def _fill(self, type_: int, kept: frozenset[int], depth: int) -> bool:
        span = self.spans[type_]
        waiting = (o for o in (span.start + np.argsort(-self.urgency[span])).tolist() if o not in self.running[type_])
        return self._take_free(type_) or self._force_one(waiting, kept, depth)

    def _force_one(self, options: Iterable[int], kept: frozenset[int], depth: int) -> bool:
        """Starts one of `options`, stopping what is in its way but for `kept`; or changes nothing."""
        for _, option in zip(range(tuning.BRANCHES), options, strict=False):
            if depth == 0 or self.tries <= 0 or self.urgency_of[option] == -math.inf:
                return False
            mark = len(self.journal)
            if self._force(option, kept, depth):
                return True
            for undone in reversed(self.journal[mark:]):
                (self._stop if undone in self.running[self.type[undone]] else self._start)(undone)
            del self.journal[mark:]
        return False

    def _force(self, option: int, kept: frozenset[int], depth: int) -> bool:
        type_ = self.type[option]
        evicted = {self.holder[lock] for lock in self.locks[option] if lock in self.holder}
        if evicted & kept or evicted & self.prescribed:
            return False
        if len(self.running[type_]) == self.counts[type_] and all(self.type[other] != type_ for other in evicted):
            mates = [other for other in self.running[type_] if other not in kept and other not in self.prescribed]
            if not mates:
                return False
            evicted.add(min(mates, key=self.pressure.__getitem__))
        self.tries -= 1
        self.forced_starts_left -= 1
        for other in evicted:
            self._stop(other)
        self._start(option)
        kept |= {option}
        for other in evicted:
            if not all(self._cover(lock, kept, depth - 1) for lock in self.locks[other]):
                return False
        return all(not self._pressed(self.type[o]) or self._fill(self.type[o], kept, depth - 1) for o in evicted)

    def _start(self, option: int) -> None:
        self.journal.append(option)
        self.running[self.type[option]][option] = self.now
        self.pressure[option] = self.now + max(map(self.work.__getitem__, self.locks[option]))
        heapq.heappush(self.ends, (self.now + self.left[option], option))
        urgency = self.urgency_of
        for lock in self.locks[option]:
            self.holder[lock] = option
            for user in self.users[lock]:
                urgency[user] -= _BLOCKED

    def _stop(self, option: int) -> None:
        self.journal.append(option)
        type_ = self.type[option]
        started = self.running[type_].pop(option)
        done = self.now - started
        if done > 0:
            self.stints.append((option, started, self.now))
        self.left[option] -= done
        self.type_work[type_] -= done
        self.short.add(type_)
        urgency, change = self.urgency_of, _BLOCKED - done
        for lock in self.locks[option]:
            del self.holder[lock]
            self.work[lock] -= done
            heapq.heappush(self.deadlines, (1 - self.work[lock], lock))
            for user in self.users[lock]:
                urgency[user] += change
                if urgency[user] > -_BLOCKED / 2:
                    self.short.add(self.type[user])
        if self.left[option] <= 2 * tolerances.INSTANT:
            urgency[option] = -math.inf
