"""The two comparisons where posts protect with strengths below 1, and a target has the strongest of those taken.

At random, k units on n posts miss a target's j strongest with the chance `C(n - j, k) / C(n, k)`.

The best fixed deployment is found as in `fixed`. Here an *outcome* is a target with one of the strengths that it can
have, including 0. A deployment avoids an outcome, and all weaker ones of that target, by taking a stronger post. So
each question about outcomes is one of covering, by the posts that are strong enough.
"""

from bisect import bisect_left
from functools import cache, partial

import numpy as np
import scipy.sparse as sp

from app.base import Json
from app.base.arrays import Floats, Mask, sum_by
from app.plans.evaluation.coverage import FLOOR_SLACK
from app.plans.evaluation.responses import utilities
from workers.comparisons.attacker import Opponent
from workers.comparisons.covering import Undecided, cover
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.strengths import Ranking
from workers.solvers.linear import StopToken

_LEAST_SECONDS = 0.25
"""With less time left, no further outcome is tried."""
_ROUNDING = 1e-13
"""Prizes that differ by less than this share of their payoffs are equal."""


def strength_at_random(fleet: Fleet) -> Floats:
    """Return each target's exact expected protection when the units take distinct posts at random."""
    ranking, left = Ranking.of(fleet.covered_by), np.arange(fleet.options, 0, -1)
    missed = np.cumprod(np.maximum(left - fleet.counts[0], 0) / left)[np.arange(len(ranking.first)) - ranking.first]
    return np.minimum(sum_by(ranking.target, ranking.steps() * (1 - missed), fleet.targets), 1.0)


def best_fixed_strengths(fleet: Fleet, attacker: Opponent, stop: StopToken) -> tuple[Json, Json] | None:
    """The score of the best deployment found, and a score that none passes. They are equal unless time ran out.

    The first also has the deployment's `coverage`. None if no one deployment meets every floor.
    """
    search = _Search(fleet, attacker, stop)
    if search.attempt(search.below_floor) is None:
        return None
    least_prize, hoped = search.deny()
    most = attacker.worth(hoped)
    if attacker.general:
        most["value"] = search.steer(least_prize)
    return search.best, max(search.best, most, key=lambda score: score["value"])


class _Search:
    """Tries deployments, and keeps the score of the best. Masks and payoffs have an entry for each outcome."""

    def __init__(self, fleet: Fleet, attacker: Opponent, stop: StopToken) -> None:
        self._fleet, self._attacker, self._stop, self._entries = fleet, attacker, stop, fleet.covers.tocoo()
        pairs = np.c_[np.r_[self._entries.col, : fleet.targets], np.r_[self._entries.data, np.zeros(fleet.targets)]]
        target, self._strength = np.unique(pairs, axis=0).T
        self._target = target = target.astype(np.int64)
        self._own = utilities(attacker.covered[target], attacker.uncovered[target], self._strength)
        self._theirs = utilities(attacker.caught[target], attacker.prize[target], self._strength)
        self._rounding = _ROUNDING * utilities(
            abs(attacker.caught[target]), abs(attacker.prize[target]), self._strength
        )
        self.below_floor: Mask = (
            self._strength < np.where(attacker.floors < 1, attacker.floors - FLOOR_SLACK, 1)[target]
        )
        self.best: Json = {"value": -np.inf}

    def attempt(self, avoided: Mask, outcome: int | None = None) -> Floats | None:
        """Return the protection of a deployment that has none of the `avoided` outcomes, or None if there is none.

        It takes no post that is stronger than the `outcome` at that target.
        """
        fleet, entries, passed = self._fleet, self._entries, self._strongest(avoided)
        usable = np.ones(fleet.options, bool)
        if outcome is not None:
            usable[entries.row[(entries.col == self._target[outcome]) & (entries.data > self._strength[outcome])]] = 0
        kept = usable[entries.row] & (entries.data > passed[entries.col]) & (passed[entries.col] >= 0)
        enough = sp.csr_array((np.ones(kept.sum()), (entries.row[kept], entries.col[kept])), entries.shape)
        # Each post also covers a marker of its own, which shows whether it was taken.
        marked = sp.hstack([enough, sp.eye_array(fleet.options)], "csr")
        part = Fleet(covers=marked, type=fleet.type, counts=fleet.counts, exclusive=False)
        if (covered := cover(part, np.r_[passed >= 0, np.zeros(fleet.options, bool)], self._stop)) is None:
            return None
        protection = fleet.protection(np.flatnonzero(covered[fleet.targets :]))
        self.best = max(
            self.best, self._attacker.worth(protection) | {"coverage": protection}, key=lambda score: score["value"]
        )
        return protection

    def deny(self) -> tuple[float, Floats]:
        """Return a prize that every deployment leaves the attacker, and a protection that leaves him just that."""
        prizes = np.unique(self._theirs)[::-1]

        @cache
        def denies(depth: int) -> bool | None:
            try:
                return self.attempt(self.below_floor | (self._theirs >= prizes[depth])) is not None
            except Undecided:
                return None

        depths = range(len(prizes))
        missed = bisect_left(depths, True, key=lambda depth: not denies(depth))
        refuted = bisect_left(depths, True, key=lambda depth: depth >= missed and denies(depth) is False)
        prize, hoped = float(prizes[min(refuted, len(prizes) - 1)]), np.ones(self._fleet.targets)
        left = np.flatnonzero(self._theirs == prize)[0]
        hoped[self._target[left]] = self._strength[left]
        return prize, hoped

    def steer(self, least_prize: float) -> float:
        """Try the outcomes that could pay him `least_prize`, and return a value that no deployment passes."""
        possible, most = np.flatnonzero(~self.below_floor & (self._theirs + self._rounding >= least_prize)), -np.inf
        levels = np.unique(self._own)
        for outcome in possible[np.argsort(-self._own[possible], kind="stable")].tolist():
            if self._own[outcome] <= max(self.best["value"], most):
                break
            first, last = np.searchsorted(levels, [self.best["value"], self._own[outcome]], side="right").tolist()
            falls_short = partial(self._falls_short, outcome)
            try:
                if not falls_short(levels[first]) and falls_short(self._own[outcome]):
                    bisect_left(levels, True, first + 1, last - 1, key=falls_short)
            except Undecided:
                most = float(self._own[outcome])
        return most

    def _falls_short(self, outcome: int, value: float) -> bool:
        """Seek a deployment that is worth `value` with this outcome as his best. Return True if there is none."""
        target, behind = self._target[outcome], self._theirs[outcome] - self._theirs
        rounding = self._rounding + self._rounding[outcome]
        drawing = (
            self.below_floor
            | (behind < -rounding)
            | ((behind <= self._attacker.margin + rounding) & (self._own < value))
        )
        avoided = np.where(self._target == target, self._strength < self._strength[outcome], drawing)
        while self.best["value"] < value:
            if self._stop.seconds_left < _LEAST_SECONDS:
                raise Undecided
            if (protection := self.attempt(avoided, outcome)) is None:
                return True
            # Prizes that are nearly equal tie too. One that draws him away must be avoided as well.
            struck = self._attacker.choice(protection)
            avoided |= (self._target == struck) & (self._strength <= protection[struck])
        return False

    def _strongest(self, outcomes: Mask) -> Floats:
        """(targets,): the greatest strength among each one's `outcomes`, or -1 if it has none."""
        strongest = np.full(self._fleet.targets, -1.0)
        np.maximum.at(strongest, self._target[outcomes], self._strength[outcomes])
        return strongest
