"""The best deployment that never varies.

The attacker sees it, and takes the greatest prize that is left. In a zero-sum game it should therefore cover the
targets in the order of his prize, as far down as any deployment can. That depth is found by bisection.

An attacker with payoffs of his own may be better left a greater prize that costs the defender less. An *outcome* is a
target, covered or bare. A deployment is worth v or more, with some outcome as his best, if it brings that outcome about
and avoids every outcome that

    pays him more, or
    pays him at most 2 * attacker_error less, and leaves the defender under v.

Each outcome is tried as his best, from the defender's best down, and its greatest v is found by bisection.

The attacker's ties go against the defender, as they do for `auto`.
"""

from bisect import bisect_left
from functools import cache, partial

import numpy as np

from app.base import Json
from app.base.arrays import Mask
from workers.comparisons.attacker import Opponent
from workers.comparisons.covering import Undecided, cover
from workers.comparisons.strengths import best_fixed_strengths
from workers.solvers.coverage.game import Fleet
from workers.solvers.linear import StopToken

_LEAST_SECONDS = 0.25
"""With less time left, no further outcome is tried."""


def best_fixed(fleet: Fleet, held: Mask, attacker: Opponent, stop: StopToken) -> tuple[Json, Json] | None:
    """The score of the best deployment found, and a score that none passes. They are equal unless time ran out.

    The first also has the deployment's `coverage`. None if no one deployment covers every target that has a floor.
    """
    if fleet.partial:
        return best_fixed_strengths(fleet, attacker, stop)
    search = _Search(fleet, held, attacker, stop)
    if search.attempt(search.required) is None:
        return None
    hoped = search.cover_from_the_top()
    most = attacker.worth(hoped.astype(float))
    if attacker.general:
        most["value"] = search.steer(np.where(hoped, np.minimum(attacker.caught, attacker.prize), attacker.prize).max())
    return search.best, max(search.best, most, key=_rank)


def _rank(score: Json) -> tuple[float, float]:
    return score["value"], score["coverable"] or 0


class _Search:
    """Tries deployments, and keeps the score of the best."""

    def __init__(self, fleet: Fleet, held: Mask, attacker: Opponent, stop: StopToken) -> None:
        self._fleet, self._held, self._attacker, self._stop = fleet, held, attacker, stop
        self.required = (attacker.floors > 0) & ~held
        self._better_bare = (attacker.caught > attacker.prize) & ~self.required & ~held
        """The targets on which cover would only raise his payoff."""
        self._open = attacker.coverable & ~held & ~self._better_bare
        self._own, self._theirs = np.r_[attacker.covered, attacker.uncovered], np.r_[attacker.caught, attacker.prize]
        """By outcome: each target covered, and then each bare."""
        self.best: Json = {"value": -np.inf, "coverable": None}

    def attempt(self, wanted: Mask, fleet: Fleet | None = None) -> Mask | None:
        """What a deployment covers that has all of `wanted`, or None if there is none."""
        if (covered := cover(fleet or self._fleet, wanted, self._stop)) is None:
            return None
        coverage = (covered | self._held).astype(float)
        self.best = max(self.best, self._attacker.worth(coverage) | {"coverage": coverage}, key=_rank)
        return covered | self._held

    def cover_from_the_top(self) -> Mask:
        """Returns a cover that leaves the attacker no more than any deployment does."""
        prize = self._attacker.prize
        prizes = np.unique(prize[self._open])[::-1]

        @cache
        def reaches(depth: int) -> bool | None:
            try:
                return self.attempt(self.required | (self._open & (prize >= prizes[depth]))) is not None
            except Undecided:
                return None

        depths = range(len(prizes))
        missed = bisect_left(depths, True, key=lambda depth: not reaches(depth))
        refuted = bisect_left(depths, True, key=lambda depth: depth >= missed and reaches(depth) is False)
        bare = self._open & (prize == prizes[refuted]) if refuted < len(prizes) else np.zeros(len(prize), bool)
        return np.asarray(self._attacker.coverable & ~bare & ~self._better_bare)

    def steer(self, least_prize: float) -> float:
        """Tries the outcomes that could pay him `least_prize`, and returns a value that no deployment passes."""
        own, levels, most = self._own, np.unique(self._own), -np.inf
        possible = np.r_[self._attacker.coverable, ~self._held & ~self.required] & (self._theirs >= least_prize)
        for outcome in sorted(np.flatnonzero(possible).tolist(), key=lambda each: -own[each]):
            if own[outcome] <= max(self.best["value"], most):
                break
            first, last = np.searchsorted(levels, [self.best["value"], own[outcome]], side="right").tolist()
            falls_short = partial(self._falls_short, outcome)
            try:
                if not falls_short(levels[first]) and falls_short(own[outcome]):
                    bisect_left(levels, True, first + 1, last - 1, key=falls_short)
            except Undecided:
                most = float(own[outcome])
        return most

    def _falls_short(self, outcome: int, value: float) -> bool:
        """Seeks a deployment that is worth `value` with this outcome as his best. Returns True if there is none."""
        attacker, targets, behind = self._attacker, len(self._held), self._theirs[outcome] - self._theirs
        avoided = (behind < 0) | ((behind <= attacker.margin) & (self._own < value))
        avoided[(outcome + targets) % (2 * targets)] = True
        while self.best["value"] < value:
            bare, wanted = avoided[:targets], avoided[targets:] | self.required
            if (bare & (wanted | self._held)).any() or (wanted & ~attacker.coverable).any():
                return True
            if self._stop.seconds_left < _LEAST_SECONDS:
                raise Undecided
            fleet = self._fleet.only(np.flatnonzero(self._fleet.covers @ bare == 0)) if bare.any() else self._fleet
            if (covered := self.attempt(wanted & ~self._held, fleet)) is None:
                return True
            # Payoffs that differ only by rounding tie too. An outcome that draws him away must be avoided as well.
            struck = attacker.choice(covered.astype(float))
            avoided[struck + targets * (not covered[struck])] = True
        return False
