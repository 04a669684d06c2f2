"""The marginal LP of a large zero-sum game, to within the gap, by a first-order method.

    maximise    worst
    subject to  (worst - uncovered[t]) / stake[t] <= load[t]    each needy target; the duals give the attack
                load[t] <= 1 where overlap is forbidden         once a target is crowded; the duals are the prices
                load[t] >= floors[t]                            the duals are the floor prices
                sum of shares[o] over a type <= counts[type],   shares[o] <= 1,   worst <= hoped

Nothing is taken on trust from the method. Its shares are changed until they keep every limit and floor and are then
valued, and its duals are an attack like any other, whose bound is the certificate's.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints, Mask, sum_by
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.lagrangian import Lagrangian
from workers.solvers.coverage.model.marginal import Marginals, prospect, trimmed
from workers.solvers.coverage.model.nearest import nearest_shares
from workers.solvers.linear import Builder, StopToken, approximations
from workers.solvers.search import Certificate, Search


def relax_nearly(fleet: Fleet, goal: Goal, search: Search[Any]) -> Marginals | None:
    """Return the best marginals and bound found, or None for a game that the exact methods suit better."""
    if fleet.options <= tuning.INTERIOR_OPTIONS:
        return None
    search.stage, lp = "relax", _FirstOrderLP(fleet, goal, search)
    if not (lp.needy.any() and tuning.INTERIOR_OPTIONS < len(lp.options) <= tuning.SIFTING_RATIO * fleet.targets):
        return None
    marginals = lp.solve()
    if not goal.floors_met(fleet.covered_by @ marginals.shares):
        return None
    # It takes many options a little, which makes about one deployment for each. An exact answer is a corner, with far
    # fewer; and where targets are nearly always covered, only a corner can be decomposed.
    too_long = np.count_nonzero(marginals.shares) * marginals.shares.sum() > search.most_listed
    return None if too_long or goal.needs(marginals.worst).mean() > tuning.SATURATED else marginals


class _FirstOrderLP:
    """That program, on the options that reach a needy target or a floor, and the best shares and bound so far."""

    def __init__(self, fleet: Fleet, goal: Goal, search: Search[Any]) -> None:
        self._goal, self._search, self._all_options = goal, search, fleet.options
        self._hoped, self.needy, self._certificate = prospect(fleet, goal)
        self.options = fleet.options_reaching(self.needy | (goal.floors > 0))
        self._fleet, self._bound = fleet.only(self.options), self._hoped
        self._shares, self._worst = np.zeros(len(self.options)), goal.worst(np.zeros(fleet.targets))

    def solve(self) -> Marginals:
        limited = self._fleet.exclusive & (self._goal.floors > tuning.CROWDED)
        while (crowded := self._approach(limited)).any():
            limited |= crowded
        return Marginals(
            shares=sum_by(self.options, self._shares, self._all_options),
            worst=self._worst,
            objective_value=self._worst,
            bound=self._bound,
            certificate=self._certificate,
        )

    def _approach(self, limited: Mask) -> Mask:
        """With conflict rows for the `limited` targets. Returns those to add, if others stand in the way."""
        fleet = self._fleet
        for shares, proof in islice(self._answers(limited), tuning.FIRST_ORDER_CHECKS):
            load = fleet.covered_by @ shares
            self._keep_shares(_uncrowded(fleet, shares, load))
            if proof:
                self._keep_bound(proof)
            aim = max(tolerances.PRICING_SHARE * self._search.tolerance(self._bound), tolerances.SINGLE_PRECISION)
            if self._bound - self._worst <= aim:
                break
            if self._is_near(load) and fleet.exclusive and (load[~limited] > 1).any():
                return np.asarray(~limited & (load > tuning.CROWDED))
        return np.zeros(fleet.targets, bool)

    def _answers(self, limited: Mask) -> Iterator[tuple[Floats, Certificate | None]]:
        """Shares that keep the counts, and the duals once they hold an attack."""
        fleet, payoffs, builder = self._fleet, self._goal.payoffs.among(self.needy), Builder()
        # The worst case is in every row. Counted in this unit, its column is about as long as a share's.
        unit = len(payoffs.stake) ** -0.5
        shares = builder.variables(fleet.options, upper=1)
        worst = builder.variables(1, lower=payoffs.uncovered.min() / unit, upper=self._hoped / unit, objective=1)
        rows = builder.rows(len(payoffs.stake), upper=payoffs.uncovered / payoffs.stake)
        builder.put(rows, worst, unit / payoffs.stake)
        builder.put_matrix(rows, shares, -fleet.covered_by[self.needy])
        builder.put_matrix(conflict := builder.rows(int(limited.sum()), upper=1), shares, fleet.covered_by[limited])
        builder.put(builder.rows(len(fleet.counts), upper=fleet.counts)[fleet.type], shares)
        floored = self._goal.floors > 0
        floors = builder.rows(int(floored.sum()), upper=-self._goal.floors[floored])
        builder.put_matrix(floors, shares, -fleet.covered_by[floored])
        for values, duals in approximations(builder.build(), self._search):
            attack, prices, floor_prices = np.zeros((3, fleet.targets))
            floor_prices[floored] = duals[floors]
            attack[self.needy], prices[limited] = duals[rows] / payoffs.stake, duals[conflict]
            total = attack.sum()
            proof = Certificate(attack / total, prices / total, floor_prices / total) if total > 0 else None
            yield _filled(fleet, values[shares], self._goal.needs(values[worst[0]] * unit)), proof

    def _keep_shares(self, shares: Floats) -> None:
        """Meeting the floors takes time, so it is tried only with shares that are near the bound."""
        fleet, goal = self._fleet, self._goal
        if goal.floors.any() and self._is_near(fleet.covered_by @ shares):
            met = _onto_floors(fleet, shares, goal.floors, self._search)
            shares = shares if met is None else met
        load = fleet.covered_by @ shares
        if goal.floors_met(load) and (worst := goal.worst(np.minimum(load, 1))) > self._worst:
            self._shares, self._worst = shares, worst

    def _is_near(self, load: Floats) -> bool:
        return self._bound - self._goal.worst(np.minimum(load, 1)) <= tuning.FIRST_ORDER_NEAR * abs(self._bound)

    def _keep_bound(self, proof: Certificate) -> None:
        """Options that were left out weigh nothing against these duals, so the bound holds for the game."""
        if (bound := Lagrangian.of(self._fleet, self._goal, proof).bound) < self._bound:
            self._bound, self._certificate = bound, lambda: proof


def _filled(fleet: Fleet, shares: Floats, needs: Floats) -> Floats:
    """Each share scaled to what its neediest target asks, and then each type down to its count."""
    wanted = needs / np.maximum(fleet.covered_by @ shares, tolerances.ROUNDING)
    return _within(fleet, np.minimum(shares * fleet.most_over_targets(wanted), 1), fleet.counts)


def _uncrowded(fleet: Fleet, shares: Floats, load: Floats) -> Floats:
    """Where overlap is forbidden, each share scaled down until none of its targets has a `load` over 1."""
    return shares / fleet.most_over_targets(np.maximum(load, 1)) if fleet.exclusive else shares


def _onto_floors(fleet: Fleet, shares: Floats, floors: Floats, stop: StopToken) -> Floats | None:
    """Return legal shares near these, which meet the floors unless those take a type's every unit.

    Shares are scaled up to the floors. That may crowd a target whose floor is near 1, which a small LP sets right. Then
    each type is scaled down to its count, in the part of its shares that no floor needs if that is enough.
    """
    lacking = np.maximum(floors / np.maximum(fleet.covered_by @ shares, tolerances.ROUNDING), 1)
    shares = np.minimum(shares * fleet.most_over_targets(lacking), 1)
    load, most = fleet.covered_by @ shares, np.full(fleet.targets, 1.0 if fleet.exclusive else np.inf)
    if (wrong := np.abs(load - load.clip(floors, most)) > tolerances.ROUNDING).any():
        options, unlimited = fleet.options_reaching(wrong), replace(fleet, counts=fleet.counts + fleet.options)
        if (found := nearest_shares(unlimited, shares, options, shares[options], floors, most, stop)) is None:
            return None
        shares = found
    needed = _within(fleet, trimmed(fleet, shares, floors), fleet.counts)
    return needed + _within(fleet, shares - needed, fleet.counts - sum_by(fleet.type, needed, len(fleet.counts)))


def _within(fleet: Fleet, shares: Floats, units: Floats | Ints) -> Floats:
    """Each type's shares, scaled down to its `units`."""
    used = np.maximum(sum_by(fleet.type, shares, len(units)), tolerances.ROUNDING)
    return np.asarray(shares * np.clip(units / used, 0, 1)[fleet.type], np.float64)
