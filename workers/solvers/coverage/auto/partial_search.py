"""Local search where strengths are partial. Each option's gain is kept up to date as units move."""

from copy import copy

import numpy as np

from app.base.arrays import Floats, Ints, Mask, ranges, sum_by
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.local_search import LocalSearch
from workers.solvers.coverage.auto.tabu_search import TabuSearch, can_search_by_tabu
from workers.solvers.coverage.game import Fleet
from workers.solvers.linear import StopToken


class PartialSearch:
    """Improves many deployments at once, as `LocalSearch` does."""

    def __init__(self, fleet: Fleet, rng: np.random.Generator) -> None:
        self._fleet, self._rng = fleet, rng
        self._units = min(int(fleet.counts[0]), fleet.options)
        self.width = int(np.clip(tuning.BATCH_WORK // (fleet.covers.nnz + fleet.targets + 1), *tuning.BATCH_SIZES))

    def improve(self, weights: Floats, starts: list[Ints], steps: int, stop: StopToken) -> list[Ints]:
        """One deployment for each start, covering at least as much weight."""
        scaled = weights / np.abs(weights).max(initial=tolerances.TINY)
        best, every = _Batch(self._fleet, scaled, starts, self._units), np.arange(len(starts))
        for step in range(steps if self._units else 0):
            stop.check()
            trial = best.copy()
            for _ in range(1 + step % tuning.MOST_DROPPED):
                trial.move(every, self._rng.integers(self._units, size=len(every)), np.full(len(every), -1))
            trial.refill(1 + tuning.SEARCH_NOISE * self._rng.random(trial.gains.shape))
            best.adopt(trial, trial.protection @ scaled >= best.protection @ scaled)
        return [np.sort(row[row >= 0]) for row in best.chosen]


class _Batch:
    """Deployments, each a row of `chosen`, in which -1 is an idle unit."""

    def __init__(self, fleet: Fleet, weights: Floats, starts: list[Ints], units: int) -> None:
        weighted = np.flatnonzero(weights)
        self._weights, self._covers = weights[weighted], fleet.covers[:, weighted]
        self._covered_by, self._weighted = fleet.covered_by[weighted], weighted
        self.chosen, self.taken = np.full((len(starts), units), -1), np.zeros((len(starts), fleet.options), bool)
        self.protection = np.array([fleet.protection(options) for options in starts])
        """(deployments, targets). It is kept up to date only for the targets that have a weight."""
        for row, options in enumerate(starts):
            self.chosen[row, : len(options)], self.taken[row, options] = options, True
        self.gains = np.array([fleet.gains(weights, protection) for protection in self.protection])
        """(deployments, options): the weight that each option would add."""

    def copy(self) -> "_Batch":
        other = copy(self)
        other.chosen, other.taken = self.chosen.copy(), self.taken.copy()
        other.protection, other.gains = self.protection.copy(), self.gains.copy()
        return other

    def adopt(self, other: "_Batch", rows: Mask) -> None:
        self.chosen[rows], self.taken[rows] = other.chosen[rows], other.taken[rows]
        self.protection[rows], self.gains[rows] = other.protection[rows], other.gains[rows]

    def refill(self, noise: Floats | float) -> None:
        """Give idle units the options that gain most. The `noise` multiplies the gains of the first pick."""
        while (room := (self.chosen < 0).any(1)).any():
            gains = np.where(self.taken, 0, self.gains * noise)
            if not len(rows := np.flatnonzero(room & (gains.max(1) > tolerances.ROUNDING))):
                return
            self.move(rows, self.chosen[rows].argmin(1), gains.argmax(1)[rows])
            noise = 1.0

    def move(self, rows: Ints, units: Ints, options: Ints) -> None:
        """In each of these rows, put an idle unit on an option, or take a unit off its option if that is -1."""
        changed = np.maximum(self.chosen[rows, units], options)
        self.chosen[rows, units] = options
        rows, changed, taking = rows[changed >= 0], changed[changed >= 0], options[changed >= 0] >= 0
        self.taken[rows, changed] = taking
        covers, covered_by = self._covers, self._covered_by
        owner, entry = ranges(covers.indptr[changed], covers.indptr[changed + 1])
        row, target = rows[owner], covers.indices[entry]
        before = self.protection[row, self._weighted[target]]
        # An option that is weaker than what a target has changes nothing there, whether it comes or goes.
        felt = covers.data[entry] >= before
        row, target, before = row[felt], target[felt], before[felt]
        pair, entry = ranges(covered_by.indptr[target], covered_by.indptr[target + 1])
        cell, strength = row[pair] * self.taken.shape[1] + covered_by.indices[entry], covered_by.data[entry]
        after = np.zeros(len(row))
        np.maximum.at(after, pair, strength * self.taken.ravel()[cell])
        self.protection[row, self._weighted[target]] = after
        change = self._weights[target][pair] * (np.minimum(strength, before[pair]) - np.minimum(strength, after[pair]))
        self.gains += sum_by(cell, change, self.gains.size).reshape(self.gains.shape)


def search_among(fleet: Fleet, rng: np.random.Generator) -> LocalSearch | PartialSearch | TabuSearch:
    """Return the local search that suits the fleet."""
    if can_search_by_tabu(fleet):
        return TabuSearch(fleet, rng)
    return PartialSearch(fleet, rng) if fleet.partial else LocalSearch(fleet, rng)
