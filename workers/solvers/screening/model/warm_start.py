"""Carries a simplex basis over to an LP with more knots or other windows, so that it starts near its answer."""

from dataclasses import dataclass

import numpy as np

from app.arrays import Floats, Ints, Mask
from workers.solvers import tolerances
from workers.solvers.linear import Basis
from workers.solvers.screening.model.aggregation import Aggregation


@dataclass(frozen=True, kw_only=True)
class KnotStatuses:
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

    def refined(self, old: Aggregation, new: Aggregation) -> "KnotStatuses":
        """For `new`, which has all of `old`'s knots and more.

        A basis has one member a row, so an added knot must bring exactly as many as it brings rows. It copies the
        nearer of its two old neighbours that is self-contained. With neither, it sends everyone to one team.
        """
        added, self_contained = ~np.isin(new.representative, old.representative), self.self_contained
        before = (~added).cumsum() - 1
        after = np.minimum(before + 1, len(self.everyone) - 1)
        nearer_after = old.blend[new.representative, after] > 0.5
        source = np.where(added & self_contained[after] & (nearer_after | ~self_contained[before]), after, before)
        shares, everyone, responses = self.shares[source], self.everyone[source], self.responses[source]

        alone = np.flatnonzero(added & ~self_contained[source])
        team = (shares[alone] == Basis.BASIC).argmax(1)
        shares[alone], everyone[alone], responses[alone] = Basis.AT_LIMIT, Basis.AT_LIMIT, Basis.BASIC
        shares[alone, team] = Basis.BASIC
        return KnotStatuses(shares=shares, everyone=everyone, responses=responses)


def nearest_knots(aggregation: Aggregation, knots: slice, other: Aggregation, among: slice) -> Ints:
    """For each of these knots, the place `among` the other's of one with its rule and level, and about its stake."""

    def rank(each: Aggregation, members: slice) -> Floats:
        game, category = each.game, each.representative[members]
        line = game.rule[category] * len(game.prior) + game.level[category]
        return 2 * tolerances.BEYOND_PAYOFFS * line + game.stake[category]

    own, its = rank(aggregation, knots), rank(other, among)
    order = np.argsort(its)
    return order[np.searchsorted((its[order][:-1] + its[order][1:]) / 2, own)]
