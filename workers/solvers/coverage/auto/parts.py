"""A strategy for a zero-sum game, as one for each independent part: the types and targets that options join."""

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
        self.small: Mask = np.bincount(self.of_option, minlength=self.count) <= tuning.SMALL_PART
        """(parts,): those that are quick to solve exactly."""
        self.rising: Mask = goal.active_targets & (goal.payoffs.stake > 0)
        """(targets,): those that can be covered, and gain by it."""

    def game_of(self, part: int) -> tuple[Fleet, Goal]:
        """The fleet with only this part's units, and the goal with only its targets. Nothing is renumbered."""
        own = self.of_target == part
        goal = replace(self.goal, active_targets=self.rising & own, floors=self.goal.floors * own)
        return replace(self.fleet, counts=self.fleet.counts * (self.of_type == part)), goal

    def among(self, numbers: Ints) -> Mask:
        """(parts,): those with these numbers."""
        return np.bincount(numbers, minlength=self.count) > 0

    def only(self, chosen: Mask, timeline: Timeline) -> Timeline:
        """The stints of the `chosen` parts."""
        kept = chosen[self.of_option[timeline.option]]
        return replace(timeline, option=timeline.option[kept], start=timeline.start[kept], end=timeline.end[kept])

    def short_of(self, needs: Floats, *, loss: float) -> Mask:
        """(parts,): those that miss `needs`. A large one may lose this share of what is needed above its worst case."""
        payoffs, active = self.goal.payoffs, self.goal.active_targets
        worst = least_of(self.of_target, np.where(active, payoffs.at(needs), tolerances.BEYOND_PAYOFFS))
        allowed = loss * np.maximum(needs - payoffs.needs(worst), 0) * ~self.small[self.of_target]
        return self.among(self.of_target[self.coverage < needs - allowed - tolerances.MET])

    def take(self, chosen: Mask, timeline: Timeline) -> None:
        """Gives each `chosen` part its stints of this timeline, if they hold the value and the floors."""
        goal, coverage = self.goal, self.fleet.coverage(timeline)
        sunk = goal.active_targets & (goal.payoffs.at(coverage) < self._lowest)
        chosen = chosen & ~self.among(self.of_target[sunk | (coverage < goal.floors - tolerances.MET)])
        self.timeline = together(self.only(~chosen, self.timeline), self.only(chosen, timeline))
        self.coverage = np.where(chosen[self.of_target], coverage, self.coverage)
