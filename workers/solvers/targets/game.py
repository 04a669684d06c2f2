"""A targets game as arrays."""

from dataclasses import dataclass

import numpy as np

from app.arrays import Floats
from workers.solvers.payoffs import TIE, Stakes
from workers.solvers.search import Search


@dataclass(frozen=True)
class Guards:
    stakes: Stakes
    count: int

    def coverage_at(self, level: float) -> Floats:
        """The least coverage that denies the attacker `level`, and the rest where it helps without moving him."""
        own, denial = self.stakes.defender, self.stakes.denial
        coverage = denial.needs(level)
        if (left := self.count - coverage.sum()) < 0:
            return np.asarray(coverage * (self.count / coverage.sum()), np.float64)
        indifferent = np.flatnonzero((denial.stake == 0) & (denial.uncovered <= level + TIE))
        if len(indifferent):
            coverage[indifferent[(own.uncovered + own.stake * min(left, 1))[indifferent].argmax()]] = min(left, 1)
        return coverage

    def open_search(self, search: Search[Floats]) -> None:
        """Offers even coverage."""
        targets = len(self.stakes.defender.stake)
        even = np.full(targets, self.count / targets)
        search.prove(float(self.stakes.defender.covered.max()))
        search.offer(self.stakes.reply(even)[1], lambda: even)
