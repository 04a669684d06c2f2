"""The marginal LP of a large zero-sum game with no floors, to within the gap, by a first-order method.

    maximise    worst
    subject to  (worst - uncovered[t]) / stake[t] <= load[t]    each needy target; the duals give the attack
                load[t] <= 1 where overlap is forbidden         once a target is crowded; the duals are the prices
                sum of shares[o] over a type <= counts[type],   shares[o] <= 1,   worst <= hoped

Nothing is taken on trust from the method. Its shares are scaled until they keep every limit and are then valued, and
its duals are an attack like any other, whose bound is the certificate's.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from app.base.arrays import Floats, Mask, sum_by
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.marginal import Marginals, prospect
from workers.solvers.linear import Builder, approximations
from workers.solvers.search import Certificate, Search


def relax_nearly(fleet: Fleet, goal: Goal, search: Search[Any]) -> Marginals | None:
    """Return the best marginals and bound found, or None for a game that the exact methods suit better."""
    if goal.floors.any() or fleet.options <= tuning.INTERIOR_OPTIONS:
        return None
    search.stage, lp = "relax", _FirstOrderLP(fleet, goal, search)
    if not tuning.INTERIOR_OPTIONS < len(lp.options) <= tuning.SIFTING_RATIO * fleet.targets:
        return None
    marginals = lp.solve()
    # It takes many options a little, which makes about one deployment for each. An exact answer is a corner, with far
    # fewer; and where targets are nearly always covered, only a corner can be decomposed.
    too_long = np.count_nonzero(marginals.shares) * marginals.shares.sum() > search.most_listed
    return None if too_long or goal.needs(marginals.worst).mean() > tuning.SATURATED else marginals


class _FirstOrderLP:
    """That program, on the options that reach a needy target, and the best shares and bound so far."""

    def __init__(self, fleet: Fleet, goal: Goal, search: Search[Any]) -> None:
        self._goal, self._search, self._all_options = goal, search, fleet.options
        self._hoped, self._needy, self._certificate = prospect(fleet, goal)
        self.options = fleet.options_reaching(self._needy)
        self._fleet, self._bound = fleet.only(self.options), self._hoped
        self._shares, self._worst = np.zeros(len(self.options)), goal.worst(np.zeros(fleet.targets))

    def solve(self) -> Marginals:
        limited = np.zeros(self._fleet.targets, bool)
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
            self._keep_shares(shares / _most_over_targets(fleet, np.maximum(load, 1)) if fleet.exclusive else shares)
            if proof:
                self._keep_bound(proof)
            aim = max(tolerances.PRICING_SHARE * self._search.tolerance(self._bound), tolerances.SINGLE_PRECISION)
            if self._bound - self._worst <= aim:
                break
            near = self._bound - self._goal.worst(np.minimum(load, 1)) <= tuning.FIRST_ORDER_NEAR * abs(self._bound)
            if near and fleet.exclusive and (load[~limited] > 1).any():
                return np.asarray(~limited & (load > tuning.CROWDED))
        return np.zeros(fleet.targets, bool)

    def _answers(self, limited: Mask) -> Iterator[tuple[Floats, Certificate | None]]:
        """Shares that keep the counts, and the duals once they hold an attack."""
        fleet, payoffs, builder = self._fleet, self._goal.payoffs.among(self._needy), Builder()
        # The worst case is in every row. Counted in this unit, its column is about as long as a share's.
        unit = len(payoffs.stake) ** -0.5
        shares = builder.variables(fleet.options, upper=1)
        worst = builder.variables(1, lower=payoffs.uncovered.min() / unit, upper=self._hoped / unit, objective=1)
        rows = builder.rows(len(payoffs.stake), upper=payoffs.uncovered / payoffs.stake)
        builder.put(rows, worst, unit / payoffs.stake)
        builder.put_matrix(rows, shares, -fleet.covered_by[self._needy])
        builder.put_matrix(conflict := builder.rows(int(limited.sum()), upper=1), shares, fleet.covered_by[limited])
        builder.put(builder.rows(len(fleet.counts), upper=fleet.counts)[fleet.type], shares)
        for values, duals in approximations(builder.build(), self._search):
            attack, prices = np.zeros((2, fleet.targets))
            attack[self._needy], prices[limited] = duals[rows] / payoffs.stake, duals[conflict]
            proof = Certificate(attack / total, prices / total) if (total := attack.sum()) > 0 else None
            yield _filled(fleet, values[shares], self._goal.needs(values[worst[0]] * unit)), proof

    def _keep_shares(self, shares: Floats) -> None:
        if (worst := self._goal.worst(np.minimum(self._fleet.covered_by @ shares, 1))) > self._worst:
            self._shares, self._worst = shares, worst

    def _keep_bound(self, proof: Certificate) -> None:
        """Options that reach no needy target weigh nothing against this attack, so the bound holds for the game."""
        fleet, payoffs = self._fleet, self._goal.payoffs
        weights = np.maximum(fleet.covers @ (proof.attack * payoffs.stake - proof.prices), 0)
        ranks = np.arange(fleet.options) - np.searchsorted(fleet.type, fleet.type)
        heaviest = weights[np.lexsort([-weights, fleet.type])][ranks < fleet.counts[fleet.type]]
        if (bound := float((proof.attack * payoffs.uncovered + proof.prices).sum() + heaviest.sum())) < self._bound:
            self._bound, self._certificate = bound, lambda: proof


def _filled(fleet: Fleet, shares: Floats, needs: Floats) -> Floats:
    """Each share scaled to what its neediest target asks, and then each type down to its count."""
    wanted = needs / np.maximum(fleet.covered_by @ shares, tolerances.ROUNDING)
    shares = np.minimum(shares * _most_over_targets(fleet, wanted), 1)
    used = np.maximum(sum_by(fleet.type, shares, len(fleet.counts)), tolerances.ROUNDING)
    return np.asarray(shares * np.minimum(fleet.counts / used, 1)[fleet.type], np.float64)


def _most_over_targets(fleet: Fleet, amounts: Floats) -> Floats:
    """(options,), of a fleet in which every option has a target."""
    return np.maximum.reduceat(amounts[fleet.covers.indices], fleet.covers.indptr[:-1])
