"""Raises all tiers of a large game at once, approximately, by minimising a smooth stand-in for the worst case.

    minimise    sum of exp(-sharpness * payoff[t]) / stake[t] over the targets that gain by cover
    subject to  sum of shares[o] over a type <= counts[type],   kept[o] <= shares[o] <= 1
                load[t] <= 1 where overlap is forbidden

As the sharpness grows, the optimum tends to the lexicographic maximin. The method is exponentiated gradient descent
with momentum: each step multiplies a share by a power of its option's merit over the average merit in its type. The
number of steps is fixed, and each costs a few products of the matrix and a vector. An entropy term keeps options of
similar merit in use together, so that one flight of a tour says less about the others.

An approximate method would miss the value by a little. So a target that misses its required coverage is given back the
shares that covered it in the exact answer, and from then on the method only adds to those `kept` shares.
"""

from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints, sum_by
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.marginal import trimmed
from workers.solvers.leximin import least_of
from workers.solvers.search import Search

_WIDEST_LEVEL = 1.7
"""Levels are compressed to within this distance of 0, so that no weight overflows at the greatest sharpness."""
_SHARE_RANGE = 1e-9, 1.12
"""During the descent, a share stays above 0 so that it can grow again, and may pass 1 so that relief sets in."""


def smooth_tiers(
    fleet: Fleet,
    goal: Goal,
    part: Ints,
    exact: Floats,
    search: Search[Any],
    steps: int = tuning.SMOOTH_STEPS,
    most_options: int = tuning.SMOOTH_MOST_OPTIONS,
) -> Floats:
    """Return shares that meet the goal's floors, as the `exact` shares do, and raise its active targets, worst first.

    `part` numbers the independent part of each target. The floors may be missed if the stages allowed run out.
    """
    descent, held = _Descent(fleet, goal, part), np.zeros(fleet.targets, bool)
    wanted = min(tuning.SMOOTH_OPTIONS_A_TARGET * goal.active_targets.sum(), search.most_listed / fleet.counts.sum())
    wanted = min(wanted, most_options)
    sizes = np.geomspace(fleet.options, max(wanted, np.count_nonzero(exact)), tuning.SMOOTH_THINNINGS + 1)[1:]
    schedule = np.geomspace(*tuning.SMOOTH_SHARPNESS, tuning.SMOOTH_STAGES)
    # Early stages drop options, later ones check the floors, and the last only repair them.
    for stage in range(len(schedule) + tuning.SMOOTH_REPAIRS):
        search.check()
        if stage < len(schedule):
            descent.run(schedule[stage], steps)
        if stage < len(sizes):
            descent.thin(round(sizes[stage]))
            continue
        shares = descent.shares()
        missed = fleet.covered_by @ shares < goal.floors - tolerances.FEASIBILITY
        if stage >= len(schedule) - 1 and not missed.any():
            break
        held |= missed
        descent.keep(trimmed(fleet, exact, goal.floors * held))
    return shares


def rough_tiers(fleet: Fleet, goal: Goal, search: Search[Any]) -> Floats:
    """Return shares from a short descent that ignores the floors. They show which targets are hard to cover."""
    descent = _Descent(fleet, goal, np.zeros(fleet.targets, np.int64))
    for sharpness in tuning.ROUGH_SHARPNESS:
        search.check()
        descent.run(sharpness, tuning.ROUGH_STEPS)
    return descent.shares()


class _Descent:
    """The shares that are added to the kept ones, for the options that are still considered."""

    def __init__(self, fleet: Fleet, goal: Goal, part: Ints) -> None:
        self._whole, self._goal, self._part = fleet, goal, part
        self._relief = np.zeros(fleet.targets)
        """(targets,): added to the payoff of a fully covered target, until it stops attracting more cover."""
        self._options = fleet.options_reaching(goal.active_targets)
        self._fleet = fleet.only(self._options)
        self._added, self._velocity = np.ones(len(self._options)), np.zeros(len(self._options))
        self.keep(np.zeros(fleet.options))

    def keep(self, kept: Floats) -> None:
        """Set these shares aside, drop the options that they block, and scale the rest to the remaining units."""
        whole = self._whole
        self._kept, self._kept_load = kept, whole.covered_by @ kept
        self._units = np.maximum(whole.counts - sum_by(whole.type, kept, len(whole.counts)), 0)
        blocked = whole.exclusive & (self._fleet.covers @ (self._kept_load > 1 - tolerances.MET) > 0)
        self._retain(np.flatnonzero(~blocked), self._added)

    def run(self, sharpness: float, steps: int) -> None:
        """Take this many steps of the descent."""
        fleet, payoffs, transposed = self._fleet, self._goal.payoffs, self._fleet.covers.T
        load, active = self._kept_load + transposed @ self._added, self._goal.active_targets
        centre, unit = (_medians(self._part, each, load * active) for each in (payoffs.at(load), payoffs.stake))
        unit = np.maximum(unit, tolerances.ROUNDING)
        huge = payoffs.stake > tuning.SMOOTH_HUGE * unit
        steepness = sharpness * np.where(huge, tuning.SMOOTH_HUGE_SLOPE, payoffs.stake / unit)
        for step in range(steps):
            added_load = transposed @ self._added
            load = self._kept_load + added_load
            # The payoff of a huge stake is too steep to descend on, so such a target simply aims for full cover.
            distance = np.where(
                huge, tuning.SMOOTH_HUGE_SLOPE * (load - tuning.SMOOTH_AIM), (payoffs.at(load) - centre) / unit
            )
            log_weights = -sharpness * self._levels(distance, load)
            weights = np.exp(log_weights)
            merit = fleet.covers @ weights
            if step % tuning.SMOOTH_STEPS_A_SIZE == 0:
                # A step's size is the inverse of how fast the option's merit falls as the shares on its targets grow.
                slopes = steepness * np.maximum(added_load, tuning.SMOOTH_LEAST_LOAD)
                sizes = tuning.SMOOTH_STEP / (1 + fleet.covers @ (weights * slopes) / merit)
                entropy = self._entropy_weights(log_weights, merit, load)
            self._step(np.log(merit) - entropy * np.log(self._added), sizes, load)

    def thin(self, count: int) -> None:
        """Keep `count` options, by priority sampling: each share is unchanged on average."""
        if count < len(self._options):
            priority = self._added / np.random.default_rng(count).uniform(size=len(self._options))
            order = np.argpartition(-priority, count)
            self._retain(np.sort(order[:count]), np.maximum(self._added, priority[order[count]]))

    def shares(self) -> Floats:
        """Return legal shares for all options. The added ones are rounded to a grid, which keeps the mix short."""
        fleet, grid = self._fleet, tuning.SMOOTH_GRID
        totals = self._by_type(self._added)
        running = self._added.cumsum() - (totals.cumsum() - totals)[fleet.type]
        added = np.maximum(np.floor(grid * running) - np.floor(grid * np.maximum(running - self._added, 0)), 0) / grid
        if fleet.exclusive:
            room = np.maximum(1 - self._kept_load, 0) / np.maximum(fleet.covered_by @ added, tolerances.ROUNDING)
            added *= np.minimum.reduceat(np.minimum(room, 1)[fleet.covers.indices], fleet.covers.indptr[:-1])
        return np.minimum(self._kept + sum_by(self._options, added, self._whole.options), 1)

    def _retain(self, left: Ints, added: Floats) -> None:
        """Drop all options but those at the places `left`, and give these their `added` shares."""
        self._options, self._fleet, self._velocity = self._options[left], self._fleet.only(left), self._velocity[left]
        self._added = self._scaled_to_units(added[left])

    def _levels(self, distance: Floats, load: Floats) -> Floats:
        """Return how well off each target is, given its distance from its part's median payoff. Updates the relief."""
        self._relief = np.clip(self._relief + tuning.SMOOTH_RELIEF * (load - tuning.SMOOTH_OVER), 0, 2 * _WIDEST_LEVEL)
        levels = np.minimum(distance / (1 + np.abs(distance) / _WIDEST_LEVEL) + self._relief, _WIDEST_LEVEL)
        return np.where(self._goal.active_targets, levels, _WIDEST_LEVEL)

    def _entropy_weights(self, log_weights: Floats, merit: Floats, load: Floats) -> Floats:
        """Return a weight for each option. Types that serve the worst tier that can still rise are not spread."""
        free = (load > self._goal.floors + tuning.SMOOTH_AT_FLOOR) & (load < tuning.SMOOTH_FULL)
        heaviest = -least_of(self._part, np.where(free, -log_weights, np.inf))
        covers = self._fleet.covers
        behind = heaviest[covers.indices[covers.indptr[:-1]]] - self._type_average(np.log(merit), self._added)
        return np.asarray(np.interp(behind, tuning.SMOOTH_BEHIND, (0, tuning.SMOOTH_ENTROPY)), np.float64)

    def _step(self, gain: Floats, sizes: Floats, load: Floats) -> None:
        """Move shares toward the options that gain more than their type's average, and away from full targets."""
        move = sizes * (gain - self._type_average(gain, self._added * sizes))
        move = np.clip(move, -tuning.SMOOTH_MOVE, tuning.SMOOTH_MOVE)
        if self._fleet.exclusive:
            move -= tuning.SMOOTH_PUSH * (self._fleet.covers @ np.maximum(load - tuning.SMOOTH_FULL, 0))
        self._velocity = tuning.SMOOTH_MOMENTUM * self._velocity + move
        self._added = self._scaled_to_units(self._added * np.exp(np.clip(self._velocity + move, -1, 1)))

    def _by_type(self, amounts: Floats) -> Floats:
        return sum_by(self._fleet.type, amounts, len(self._units))

    def _type_average(self, values: Floats, weights: Floats) -> Floats:
        average = self._by_type(weights * values) / np.maximum(self._by_type(weights), tolerances.TINY)
        return np.asarray(average[self._fleet.type], np.float64)

    def _scaled_to_units(self, added: Floats) -> Floats:
        scale = np.minimum(self._units / np.maximum(self._by_type(added), tolerances.ROUNDING), tuning.SMOOTH_GROWTH)
        return np.clip(added * scale[self._fleet.type], *_SHARE_RANGE)


def _medians(group: Ints, values: Floats, weights: Floats) -> Floats:
    """Return, for each entry, the weighted median of the values in its group."""
    order, totals = np.lexsort([values, group]), np.bincount(group, weights)
    middles = np.searchsorted(weights[order].cumsum(), totals.cumsum() - totals / 2)
    return np.asarray(values[order[np.minimum(middles, len(order) - 1)]][group], np.float64)
