"""Between a game's payoffs and the solvers', which lie in [-1, 1]."""

import math

import numpy as np
from numpy.typing import ArrayLike

from app.base.arrays import Floats

_FAR = 10
"""Payoffs that are all this many times their range away from 0 are moved, so that they differ in the first digits."""
_STEP, _ROOM = 1000, 100
"""A narrower scale keeps the payoffs under a thousandth of the largest, and cuts the rest to 100 times those."""


class Scale:
    """Payoffs beyond `limit` are cut to it. `cost` is no payoff but counts too, such as a queue's penalty."""

    def __init__(self, payoffs: ArrayLike, limit: float = math.inf, cost: float = 0.0) -> None:
        given = np.ravel(payoffs)
        low, high = np.clip([given.min(), given.max()] if len(given) else [0, 0], -limit, limit).tolist()
        self._limit, self._sizes = limit, np.abs(np.append(given, cost))
        self.offset, self.unit = 0.0, max(-low, high) or 1.0
        if low < high and max(low, -high) > _FAR * (high - low):
            # They land in [-1, -1/2], where a gap as a share of the value is also one of their range.
            self.offset, self.unit = high + (high - low), 2 * (high - low)
        self.cost = min(cost, limit) / self.unit
        self.largest = self.unit * max(self.cost, 1)
        """What a solver's tolerance is a share of."""
        self.finest = float(self._sizes[self._sizes > 0].min(initial=self.unit)) / self.unit
        self.relaxes = bool(given.max(initial=0) <= limit)
        """Whether no payoff was cut down, so that a bound on the scaled game holds for the posted one."""

    def cut(self, payoffs: ArrayLike) -> Floats:
        return np.clip(np.asarray(payoffs, np.float64), -self._limit, self._limit)

    def apply(self, payoffs: ArrayLike) -> Floats:
        return np.ascontiguousarray((self.cut(payoffs) - self.offset) / self.unit)

    def narrower(self) -> float | None:
        """The next `limit` to try when the largest payoffs drown the rest. None if there are no smaller ones."""
        kept = self._sizes[self._sizes < min(self._sizes.max(), self._limit) / _STEP].max(initial=0)
        return _ROOM * float(kept) or None


def scaled_attacker(payoffs: Floats) -> Floats:
    """With a range of 1, and moved only as far as it takes to bring 0 into it, since ties depend on their size."""
    return np.ascontiguousarray((payoffs - np.clip(0, payoffs.min(), payoffs.max())) / (np.ptp(payoffs) or 1))


def scaled_window(payoffs: Floats, error: float) -> float:
    """Twice the attacker's error, on the scale of `scaled_attacker`. Any window over 1 takes in every attack."""
    spread = float(np.ptp(payoffs)) or 1
    return 2 * min(error, spread) / spread
