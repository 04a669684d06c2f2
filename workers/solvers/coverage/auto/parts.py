"""Splits a strategy for a zero-sum game into independent parts, which share no resource type and no target."""

from dataclasses import replace

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.leximin import independent_parts, least_of
from workers.solvers.timelines import together


class Parts:
    """The parts' strategies can be replaced one by one. None may lower the value or miss a floor."""

    def __init__(self, fleet: Fleet, goal: Goal, coverage: Floats, timeline: Timeline, lowest: float) -> None:
        """`lowest` is the least payoff that still holds the value."""
        self.fleet, self.goal, self.coverage, self.timeline, self._lowest = fleet, goal, coverage, timeline, lowest
        self.of_type, self.of_target = independent_parts(fleet.reach)
        self.of_option = self.of_type[fleet.type]
        self.count = int(np.r_[self.of_type, self.of_target].max()) + 1
        sizes = np.bincount(self.of_option, minlength=self.count)
        self.small: Mask = sizes <= tuning.SMALL_PART
        """(parts,): those that are quick to solve exactly."""
        order = np.argsort(sizes, kind="stable")
        self.exact: Mask = self.small | self.among(order[sizes[order].cumsum() <= tuning.EXACT_TIER_OPTIONS])
        """(parts,): those whose tiers are found by linear programs. They are the smallest, up to a total size."""
        self.rising: Mask = goal.active_targets & (goal.payoffs.stake > 0)
        """(targets,): those that can be covered, and gain by it."""
        self.least: Floats = np.minimum(goal.needs(goal.worst(coverage)), coverage)
        """(targets,): the coverage that holds the value and the floors."""

    @property
    def shares(self) -> Floats:
        """(options,): how often the strategy takes each."""
        return self.timeline.shares(self.fleet.options)

    def game_of(self, chosen: Mask) -> tuple[Fleet, Goal]:
        """Return the fleet and the goal with only the units and targets of these parts. Nothing is renumbered."""
        own = chosen[self.of_target]
        goal = replace(self.goal, active_targets=self.rising & own, floors=self.goal.floors * own)
        return replace(self.fleet, counts=self.fleet.counts * chosen[self.of_type]), goal

    def among(self, numbers: Ints) -> Mask:
        """Return a mask of the parts whose numbers are listed."""
        return np.bincount(numbers, minlength=self.count) > 0

    def only(self, chosen: Mask, timeline: Timeline) -> Timeline:
        """The stints of the `chosen` parts."""
        kept = chosen[self.of_option[timeline.option]]
        return replace(timeline, option=timeline.option[kept], start=timeline.start[kept], end=timeline.end[kept])

    def short_of(self, needs: Floats, *, loss: float) -> Mask:
        """Return a mask of the parts whose coverage falls short of `needs`.

        A part that is not small may lose the share `loss` of what a target needs above the part's worst case.
        Approximate tiers promise no single target anything, so their sorted payoffs are compared instead.
        """
        payoffs, active, part = self.goal.payoffs, self.goal.active_targets, self.of_target
        worst = least_of(part, np.where(active, payoffs.at(needs), tolerances.BEYOND_PAYOFFS))
        allowed = loss * np.maximum(needs - payoffs.needs(worst), 0) * ~self.small[part]
        each = self.among(part[self.coverage < needs - allowed - tolerances.MET])
        got, due = (at[np.lexsort([at, part])] for at in (payoffs.at(self.coverage * active), payoffs.at(needs)))
        gain = max(loss, tuning.SMOOTH_LOSS) * np.maximum(due - self._lowest, 0)
        return np.where(self.exact, each, self.among(np.sort(part)[got < due - gain - tolerances.MET]))

    def take(self, chosen: Mask, timeline: Timeline) -> Mask:
        """Give each `chosen` part its stints of this timeline if they hold the value and the floors. Return those."""
        goal, coverage = self.goal, self.fleet.coverage(timeline)
        sunk = goal.active_targets & (goal.payoffs.at(coverage) < self._lowest)
        chosen = chosen & ~self.among(self.of_target[sunk | (coverage < goal.floors - tolerances.MET)])
        self.timeline = together(self.only(~chosen, self.timeline), self.only(chosen, timeline))
        self.coverage = np.where(chosen[self.of_target], coverage, self.coverage)
        return chosen
