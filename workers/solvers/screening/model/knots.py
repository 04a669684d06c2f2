"""Aggregation by interpolation.

To reach the worst case `worst`, a category needs detection `1 - (covered - worst) * ease`, where `ease = 1 / stake`.
Categories with the same window, level, rule and `covered` therefore lie on a *line*, and only a few *knots* on it get
an aggregate. Every other category takes the blend of its two neighbouring knots' team mixes, and moves its arrivals
onto them with the same weights. If the knots reach the worst case, so does everything between them.
"""

from collections.abc import Sequence
from copy import copy

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints, Mask, sum_by
from workers.solvers import tolerances
from workers.solvers.screening import tuning
from workers.solvers.screening.model.aggregation import Aggregation
from workers.solvers.screening.model.subgame import Subgame


class Knots:
    """Which points are knots. A *point* is the categories of a line that have equal payoffs; points are in order."""

    def __init__(self, subgame: Subgame, earlier: Sequence[Aggregation] = ()) -> None:
        """The knots of `earlier` aggregations, each of some of these windows, are knots from the start."""
        self._subgame, self._game = subgame, subgame.game
        game = subgame.game
        flat = game.stake < tolerances.ROUNDING
        # A category with nothing at stake lies on no line, so its `stake` is part of its line's key.
        line_key = np.stack([game.window, game.level, game.covered, np.where(flat, game.stake, -1.0), game.rule])
        ease = 1 / np.where(flat, 1.0, game.stake)
        order = np.lexsort([ease, *line_key[::-1]])
        new_line = np.ones(len(order), bool)
        new_line[1:] = np.diff(line_key[:, order]).any(0)
        new_point = new_line | (np.diff(ease[order], prepend=0.0) != 0)
        self._point = np.empty(len(order), np.int64)
        self._point[order] = new_point.cumsum() - 1
        self._category, self._ease = order[new_point], ease[order[new_point]]
        self._arrivals = sum_by(self._point, game.arrivals, len(self._ease))
        first = new_line[new_point]
        line, bundle = first.cumsum() - 1, np.diff(line_key[:-1, self._category], prepend=np.nan).any(0).cumsum()
        # A *bundle* is the lines that differ only in their rule. Were each all knots, rules would multiply the LP.
        stride = np.where(np.bincount(bundle)[bundle] <= tuning.SHORT_LINE, 1, tuning.RULED_STRIDE)
        on_stride = (np.arange(len(line)) - np.flatnonzero(first)[line]) % stride == 0
        self._chosen: Mask = first | np.roll(first, -1) | (on_stride & (np.bincount(line)[line] <= tuning.SHORT_LINE))
        ends = np.flatnonzero(self._chosen)
        for low, high in np.c_[ends[:-1], ends[1:]][np.diff(ends) > tuning.LONG_LINE]:
            self._cut(low, high, tuning.FIRST_PIECES)
        for each in earlier:
            self._chosen[self._point[np.isin(subgame.categories, each.subgame.categories[each.representative])]] = True
        if subgame.floor:
            self._chosen[self._point[np.isin(subgame.categories, subgame.floor.knots)]] = True

    def within(self, subgame: Subgame) -> "Knots":
        """The same knots, for the same windows under another cap or other queues."""
        other = copy(self)
        other._subgame, other._chosen = subgame, self._chosen.copy()
        return other

    def aggregation(self) -> Aggregation:
        game, knots = self._game, np.flatnonzero(self._chosen)
        below, weight = (each[self._point] for each in self._place())
        pairs = np.stack([1 - weight, weight], 1).ravel(), np.stack([below, below + (weight > 0)], 1).ravel()
        blend = sp.csr_array((*pairs, 2 * np.arange(len(below) + 1)), shape=(len(below), len(knots)))
        weighed = game.arrivals * self._ease[self._point]
        people, mass, offset = (blend.T @ np.stack([game.arrivals, weighed, weighed * game.uncovered], 1)).T
        # An attack on a knot is spread so that detection is worth the same for each person who uses the knot.
        scale = people * self._ease[knots]
        return Aggregation(
            subgame=self._subgame,
            blend=blend,
            window=game.window[self._category[knots]],
            rule=game.rule[self._category[knots]],
            arrivals=people,
            representative=self._category[knots],
            represented=np.arange(len(knots)),
            spread=lambda attack: blend @ (attack / scale[:, None]) * weighed[:, None],
            mass=mass / scale,
            offset=offset / scale,
        )

    def refine(self, aggregation: Aggregation, attack: Floats, worst: Floats, tolerance: float) -> bool:
        """Adds knots where blending may cost more than `tolerance` in all. False if it costs nothing.

        The tolerance is shared evenly among the intervals that matter, and the worst is always cut. Regret falls with
        the square of an interval's width, so one with under `n * n` times its allowance is cut into `n` pieces.
        """
        knots, regret = np.flatnonzero(self._chosen), self._regret(aggregation, attack, worst)
        if not regret.any():
            return False
        significant = np.count_nonzero(regret > regret.max() * tuning.SIGNIFICANT_REGRET)
        allowance = min(tolerance / significant, regret.max() / 2)
        for interval in np.flatnonzero(regret > allowance):
            pieces = min(tuning.MOST_PIECES, int(np.sqrt(regret[interval] / allowance)) + 1)
            self._cut(knots[interval], knots[interval + 1], pieces)
        return True

    def _regret(self, aggregation: Aggregation, attack: Floats, worst: Floats) -> Floats:
        """(knots - 1,): about what blending costs in each interval, given the LP's attack and worst cases.

        The least cost of a detection is convex, and blending pays for its chord. The chord is above the curve by the
        change in slope, times the width, times `weight * (1 - weight)` for someone that far along. The slope at a knot
        is what the attack makes one more unit of detection worth for one person, and the width is the difference in
        the detection needed. So blending is free where both knots have the same slope.
        """
        game, knots = self._game, np.flatnonzero(self._chosen)
        category = self._category[knots]
        slope = (attack * (game.stake[category] / aggregation.arrivals)[:, None]).sum(1)
        below, weight = self._place()
        blended = sum_by(below, self._arrivals * weight * (1 - weight), len(knots))[:-1]
        detection_per_ease = np.abs(game.covered[category] - worst[game.level[category]])[:-1]
        regret: Floats = blended * np.abs(np.diff(slope)) * np.abs(np.diff(self._ease[knots])) * detection_per_ease
        return regret

    def _cut(self, first: int, last: int, pieces: int) -> None:
        """Makes knots of the points nearest to even cuts between two neighbouring knots."""
        cuts = self._ease[first] + (self._ease[last] - self._ease[first]) / pieces * np.arange(1, pieces)
        inner = self._ease[first + 1 : last]
        self._chosen[first + 1 + np.abs(inner[:, None] - cuts).argmin(0)] = True
        # Stakes that span many orders of magnitude would otherwise shed one point a round.
        if np.searchsorted(inner, cuts[0]) > tuning.LOPSIDED * len(inner):
            self._chosen[(first + last) // 2] = True

    def _place(self) -> tuple[Ints, Floats]:
        """For each point, the knot at or before it and its weight on the next one."""
        knots = np.flatnonzero(self._chosen)
        below = self._chosen.cumsum() - 1
        weight = np.zeros(len(below))
        inner = ~self._chosen
        low, high = self._ease[knots[below[inner]]], self._ease[knots[below[inner] + 1]]
        weight[inner] = (self._ease[inner] - low) / (high - low)
        return below, weight
