"""The best deployment that never varies.

The attacker sees it, and takes the greatest prize that is left. In a zero-sum game it should therefore cover the
targets in the order of his prize, as far down as any deployment can. That depth is found by bisection.

An attacker with payoffs of his own may be better left a greater prize that costs the defender less. An *outcome* is a
target, covered or bare. A deployment makes an outcome his choice if it brings that outcome about, and covers every
target that would pay him more, or as much at a greater cost to the defender. The outcomes are tried from the
defender's best down, so the first that some deployment makes his choice is the optimum.

The attacker's ties go against the defender, as they do for `auto`.
"""

from bisect import bisect_left
from functools import cache

import numpy as np

from app.base import Json
from app.base.arrays import Mask
from app.plans.evaluation.coverage import Attacker
from workers.comparisons.covering import Undecided, cover
from workers.solvers.coverage.game import Fleet
from workers.solvers.linear import StopToken

_LEAST_SECONDS = 0.25
"""With less time left, no further outcome is tried."""


def best_fixed(fleet: Fleet, held: Mask, attacker: Attacker, stop: StopToken) -> tuple[Json, Json] | None:
    """The score of the best deployment found, and a score that none passes. They are equal unless time ran out.

    None if no one deployment covers every target that has a floor.
    """
    search = _Search(fleet, held, attacker, stop)
    if search.attempt(search.required) is None:
        return None
    hoped = search.cover_from_the_top()
    most = attacker.score(hoped.astype(float))
    if attacker.general:
        most["value"] = search.steer(np.where(hoped, attacker.caught, attacker.prize).max())
    return search.best, max(search.best, most, key=_rank)


def _rank(score: Json) -> tuple[float, float]:
    return score["value"], score["coverable"] or 0


class _Search:
    """Tries deployments, and keeps the score of the best."""

    def __init__(self, fleet: Fleet, held: Mask, attacker: Attacker, stop: StopToken) -> None:
        self._fleet, self._held, self._attacker, self._stop = fleet, held, attacker, stop
        self.required, self._open = (attacker.floors > 0) & ~held, attacker.coverable & ~held
        self.best: Json = {"value": -np.inf, "coverable": None}

    def attempt(self, wanted: Mask, fleet: Fleet | None = None) -> Mask | None:
        """What a deployment covers that has all of `wanted`, or None if there is none."""
        if (covered := cover(fleet or self._fleet, wanted, self._stop)) is None:
            return None
        self.best = max(self.best, self._attacker.score((covered | self._held).astype(float)), key=_rank)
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
        return np.asarray(self._attacker.coverable & ~bare)

    def steer(self, least_prize: float) -> float:
        """Tries the outcomes that could pay him `least_prize`, and returns a value that no deployment passes."""
        attacker, most = self._attacker, -np.inf
        own, theirs = np.r_[attacker.covered, attacker.uncovered], np.r_[attacker.caught, attacker.prize]
        possible = np.r_[attacker.coverable, ~self._held & ~self.required] & (theirs >= least_prize)
        for outcome in sorted(np.flatnonzero(possible).tolist(), key=lambda each: -own[each]):
            if own[outcome] <= max(self.best["value"], most):
                break
            try:
                self._make_his_choice(outcome, own[outcome], theirs[outcome])
            except Undecided:
                most = float(own[outcome])
        return most

    def _make_his_choice(self, outcome: int, own: float, theirs: float) -> None:
        attacker, (bare, target) = self._attacker, divmod(outcome, len(self._held))
        wanted = self.required | (attacker.prize > theirs) | ((attacker.prize == theirs) & (attacker.uncovered < own))
        wanted[target] = not bare
        fleet = self._fleet
        if bare:
            fleet = fleet.only(np.setdiff1d(np.arange(fleet.options), fleet.options_on(target)))
        while not (wanted & ~attacker.coverable).any():
            if self._stop.seconds_left < _LEAST_SECONDS:
                raise Undecided
            if (covered := self.attempt(wanted & ~self._held, fleet)) is None:
                return
            # Prizes that differ only by rounding tie too. One that draws him away must be covered as well.
            struck = attacker.choice(covered.astype(float))
            if self.best["value"] >= own or covered[struck] or struck == target:
                return
            wanted[struck] = True
