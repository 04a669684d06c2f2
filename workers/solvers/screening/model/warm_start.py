"""Carries a simplex basis over to an LP with more knots or other windows, so that it starts near its answer."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from workers.solvers import tolerances
from workers.solvers.linear import Basis
from workers.solvers.screening.model.aggregation import Aggregation


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Where a marginal LP has its variables and its rows, under the names that it gives them."""

    aggregation: Aggregation
    shape: tuple[int, int]
    shares: Ints
    totals: Ints
    worst: Ints
    queues: Ints
    everyone: Ints
    responses: Ints
    summed: Ints
    capacity: Ints

    def start_from(self, coarser: "Layout", basis: Basis) -> Basis:
        """From the `basis` of the same LP on fewer knots."""
        rows, variables = (np.zeros(size, np.int64) for size in self.shape)
        # What does not belong to a knot is in both programs, and keeps its status.
        for own, its in ((self.totals, coarser.totals), (self.worst, coarser.worst), (self.queues, coarser.queues)):
            variables[own] = basis.variables[its]
        rows[self.summed], rows[self.capacity] = basis.rows[coarser.summed], basis.rows[coarser.capacity]
        knots = _KnotStatuses(
            shares=basis.variables[coarser.shares],
            everyone=basis.rows[coarser.everyone],
            responses=basis.rows[coarser.responses],
        ).refined(coarser.aggregation, self.aggregation)
        variables[self.shares], rows[self.everyone], rows[self.responses] = (
            knots.shares,
            knots.everyone,
            knots.responses,
        )
        return Basis(variables, rows)

    def start_like(self, models: Sequence[tuple["Layout", Basis, int]]) -> Basis:
        """With each window screened like a window of another LP on knots: that LP, its basis and that window."""
        rows, variables = (np.zeros(size, np.int64) for size in self.shape)
        for window, (other, basis, its_window) in enumerate(models):
            own, its = self.aggregation.members[window], other.aggregation.members[its_window]
            alike = its.start + _nearest_knots(self.aggregation, own, other.aggregation, its)
            variables[self.shares[own]] = basis.variables[other.shares[alike]]
            variables[self.totals[window]] = basis.variables[other.totals[its_window]]
            # A worst case that is basic in any window is basic here.
            variables[self.worst] = np.maximum(variables[self.worst], basis.variables[other.worst])
            rows[self.everyone[own]] = basis.rows[other.everyone[alike]]
            rows[self.responses[own]] = basis.rows[other.responses[alike]]
            rows[self.summed[window]] = basis.rows[other.summed[its_window]]
            rows[self.capacity[window]] = basis.rows[other.capacity[its_window]]
        return Basis(variables, rows).squared()


@dataclass(frozen=True, kw_only=True)
class _KnotStatuses:
    """The basis statuses of each knot's own variables and rows in the marginal LP."""

    shares: Ints
    """(knots, teams)"""
    everyone: Ints
    """(knots,)"""
    responses: Ints
    """(knots, methods)"""

    @property
    def self_contained(self) -> Mask:
        """(knots,): as many are basic as the knot has rows. One with more also balances a capacity."""
        basic = (np.c_[self.shares, self.everyone, self.responses] == Basis.BASIC).sum(1)
        return np.asarray(basic == 1 + self.responses.shape[1])

    def refined(self, old: Aggregation, new: Aggregation) -> "_KnotStatuses":
        """For `new`, which has all of `old`'s knots and more.

        A basis has one member a row, so an added knot must bring exactly as many as it brings rows. It copies the
        nearer of its two old neighbours that is self-contained. With neither, it sends everyone to one team.
        """
        before, after, weight = old.between(new.representative)
        added, self_contained, nearer_after = before != after, self.self_contained, weight > 0.5
        source = np.where(added & self_contained[after] & (nearer_after | ~self_contained[before]), after, before)
        shares, everyone, responses = self.shares[source], self.everyone[source], self.responses[source]

        alone = np.flatnonzero(added & ~self_contained[source])
        team = (shares[alone] == Basis.BASIC).argmax(1)
        shares[alone], everyone[alone], responses[alone] = Basis.AT_LIMIT, Basis.AT_LIMIT, Basis.BASIC
        shares[alone, team] = Basis.BASIC
        return _KnotStatuses(shares=shares, everyone=everyone, responses=responses)


def _nearest_knots(aggregation: Aggregation, knots: slice, other: Aggregation, among: slice) -> Ints:
    """For each of these knots, the place `among` the other's of one with its rule and level, and about its stake."""

    def rank(each: Aggregation, members: slice) -> Floats:
        game, category = each.game, each.representative[members]
        line = game.rule[category] * len(game.prior) + game.level[category]
        return 2 * tolerances.BEYOND_PAYOFFS * line + game.stake[category]

    own, its = rank(aggregation, knots), rank(other, among)
    order = np.argsort(its)
    return order[np.searchsorted((its[order][:-1] + its[order][1:]) / 2, own)]
