"""Whole team totals for one window. Capacity depends on nothing else.

Both integer programs here have `totals[t] = origin[t] + steps[t]`, whole, with

    sum of totals[t] = total_arrivals
    least[r] <= sum of uses[r, t] * totals[t] <= most[r]

Under rules the totals must also be ones that people can be found for: `sent[g, t]`, on the teams that rule `g` allows,
sums to each rule's arrivals and to each team's total. That is a transportation problem, so `sent` need not be whole.

`nearest` maximises     sum of gain[t] * totals[t] - DISTANCE * |totals[t] - wanted[t]|
                        - LAST_RESORT * max(fewest[t] - totals[t], 0)

`assign` maximises      sum of each[a, t] * people[a, t]
subject to              sum over its allowed t of people[a, t] = arrivals[a],   sum over a of people[a, t] = totals[t]
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.base.arrays import Floats, Ints, Mask, sum_by
from workers.solvers import tolerances
from workers.solvers.linear import Builder, StopToken, solve_lp_or_milp, solve_milp, transport
from workers.solvers.screening import tuning
from workers.solvers.screening.game import Screening


def _middling(each: Floats) -> float:
    """A unit for gains a person. In that of the largest, a huge aggregate's would be under a solver's tolerance."""
    best = each.max(1)[each.any(1)]
    return float(np.sqrt(max(best.min(), best.max() * tolerances.GAIN_RANGE) * best.max())) if len(best) else 1.0


@dataclass(frozen=True)
class Reply:
    """The defender's best totals against an attack, if any were found in time."""

    totals: Ints | None
    gain: float
    bound: float
    """No totals gain more."""


@dataclass(frozen=True, kw_only=True)
class WindowCapacity:
    """What one window's totals must keep to."""

    arrivals: Ints
    """(rules,)"""
    allowed: Mask
    """(rules, teams)"""
    uses: Ints
    most: Ints
    """(resources,): the highest load."""
    least: Ints

    @classmethod
    def all_of(cls, game: Screening) -> list["WindowCapacity"]:
        return [
            cls(arrivals=arrivals, allowed=game.allowed, uses=game.uses, most=most, least=least)
            for arrivals, most, least in zip(game.arrivals_by_rule, game.capacity, game.least_load, strict=True)
        ]

    @cached_property
    def total_arrivals(self) -> int:
        return int(self.arrivals.sum())

    @cached_property
    def _links(self) -> Mask:
        """`allowed`, for the rules under which somebody arrives."""
        return self.allowed & (self.arrivals > 0)[:, None]

    @cached_property
    def _restricted(self) -> bool:
        return not self.allowed[self.arrivals > 0].all()

    def split(self, totals: Ints) -> Ints:
        """(rules, teams): people for these totals, as far as they can be found."""
        return transport(self.arrivals, np.maximum(totals, 0), self._links)

    def holds(self, totals: Ints) -> bool:
        load = self.uses @ totals
        return bool(
            totals.min() >= 0
            and totals.sum() == self.total_arrivals
            and ((self.least <= load) & (load <= self.most)).all()
            and (not self._restricted or self.split(totals).sum() == self.total_arrivals)
        )

    def screen_everyone(self, builder: Builder, steps: Ints, origin: Ints) -> None:
        """Rows by which the totals `origin + steps` take every arrival through a team that is allowed them."""
        if not self._restricted:
            builder.put(builder.equations(1, self.total_arrivals - origin.sum()), steps)
        else:
            near, (rule, team) = self.split(origin), np.nonzero(self._links)
            sent = builder.variables(len(rule), lower=-near[rule, team], upper=self.arrivals[rule] - near[rule, team])
            builder.put(builder.equations(len(near), self.arrivals - near.sum(1))[rule], sent)
            summed = builder.equations(len(origin), origin - near.sum(0))
            builder.put(summed[team], sent)
            builder.put(summed, steps, -1)

    def steps(self, builder: Builder, origin: Ints, *, reach: float, gain: Floats | float = 0.0) -> Ints:
        """Variables for whole totals, counted from `origin` so that a huge crowd costs no precision."""
        lower, upper = np.maximum(-origin, -reach), np.minimum(self.total_arrivals - origin, reach)
        steps = builder.variables(len(origin), lower=lower, upper=upper, objective=gain, integer=True)
        self.screen_everyone(builder, steps, origin)
        load = self.uses @ origin
        builder.put_matrix(builder.rows(len(load), lower=self.least - load, upper=self.most - load), steps, self.uses)
        return steps

    def assign(
        self, builder: Builder, each: Floats, arrivals: Floats, rule: Ints, origin: Ints, *, reach: float
    ) -> tuple[Ints, Ints, float]:
        """Variables for `steps`, and for (aggregates, teams) people who come to those totals and gain `each`.

        The third is what 1 of the objective is worth.
        """
        scale, steps = _middling(each), self.steps(builder, origin, reach=reach)
        people = builder.variables(each.shape, upper=arrivals[:, None] * self.allowed[rule], objective=each / scale)
        builder.put(builder.equations(len(arrivals), arrivals)[:, None], people)
        summed = builder.equations(len(origin), origin)
        builder.put(summed, people)
        builder.put(summed, steps, -1)
        return steps, people, scale

    def nearest(self, wanted: Floats, gain: Floats, stop: StopToken, *, fewest: Floats | None = None) -> Ints | None:
        """Totals that weigh `gain`, for each person on a team, against `DISTANCE` from `wanted`.

        Falling under a team's `fewest` is a last resort.
        """
        if (self.least > self.most).any():
            return None
        origin = np.maximum(wanted, 0).round().astype(np.int64)
        if np.abs(wanted - origin).max() < tolerances.WHOLE and self.holds(origin):
            return origin
        builder = Builder()
        steps = self.steps(builder, origin, reach=np.inf, gain=gain)
        if fewest is not None:
            kept = builder.rows(len(origin), lower=np.ceil(fewest - tolerances.WHOLE) - origin)
            builder.put(kept, steps)
            builder.put(kept, builder.variables(len(origin), upper=np.inf, objective=-tuning.LAST_RESORT))
        distance = builder.variables(len(origin), upper=np.inf, objective=-tuning.DISTANCE)
        # The third line joins the two whole numbers around `wanted`. With it, the LP's answer is often whole.
        floor, part = np.floor(wanted) - origin, wanted % 1
        slopes = np.array([1 + 0 * part, -1 + 0 * part, 1 - 2 * part])
        rows = builder.rows(slopes.shape, upper=[floor + part, -floor - part, slopes[2] * floor - part])
        builder.put(rows, steps, slopes)
        builder.put(rows, distance, -1)
        solution = solve_lp_or_milp(builder.build(), stop, within=tuning.DISTANCE * tolerances.FINE_SHARE)
        return self._checked(origin, solution.values[steps]) if solution.found else None

    def best_reply(
        self,
        gain: Floats,
        arrivals: Floats,
        rule: Ints,
        origin: Ints,
        stop: StopToken,
        *,
        reach: float,
        within: float,
        seconds: float,
    ) -> Reply:
        """The totals that gain most against an attack. `gain` is (aggregates, teams), for all of an aggregate."""
        threatened = gain.any(1)
        others, lump = np.unique(rule[~threatened], return_inverse=True)
        each = np.vstack([gain[threatened] / arrivals[threatened, None], np.zeros((len(others), len(origin)))])
        arrivals = np.r_[arrivals[threatened], sum_by(lump, arrivals[~threatened], len(others))]
        builder = Builder()
        steps, _, scale = self.assign(builder, each, arrivals, np.r_[rule[threatened], others], origin, reach=reach)
        solution = solve_milp(builder.build(), stop, within=within / scale, seconds=seconds)
        if not solution.found:
            return Reply(None, -np.inf, np.inf)
        return Reply(
            self._checked(origin, solution.values[steps]), solution.objective_value * scale, solution.bound * scale
        )

    def _checked(self, origin: Ints, steps: Floats) -> Ints | None:
        totals = origin + steps.astype(np.int64)
        return totals if self.holds(totals) else None
