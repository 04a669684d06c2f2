"""Finds deployments that cover much weight, quickly and with no proof."""

import numpy as np

from app.base.arrays import Floats, Ints, ranges
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.linear import StopToken

_BARRED = np.float32(-1e4)
"""The gain of an option that does not fit. Weights are scaled to at most 1."""


class LocalSearch:
    """Improves many deployments at once: drops a few options from each, refills greedily, keeps what is better."""

    def __init__(self, fleet: Fleet, rng: np.random.Generator) -> None:
        self._fleet, self._rng = fleet, rng
        self._covers = fleet.covers.astype(np.float32)
        self._units = int(
            min(np.minimum(fleet.counts, np.bincount(fleet.type, minlength=len(fleet.counts))).sum(), fleet.targets)
        )
        self.width = int(np.clip(tuning.BATCH_WORK // (fleet.covers.nnz + fleet.targets + 1), *tuning.BATCH_SIZES))

    def improve(self, weights: Floats, starts: list[Ints], steps: int, stop: StopToken) -> list[Ints]:
        """One deployment for each start, covering at least as much weight."""
        chosen = np.full((len(starts), max(self._units, *map(len, starts), 1)), -1)
        for row, options in zip(chosen, starts, strict=True):
            row[: len(options)] = options
        scaled = (weights / np.abs(weights).max(initial=tolerances.TINY)).astype(np.float32)
        guards = np.zeros((self._fleet.targets, len(starts)), np.int16)
        for slot in chosen.T:
            self._count(guards, slot, 1)
        worth = weights @ (guards > 0)
        for step in range(steps):
            stop.check()
            trial, trial_guards = chosen.copy(), guards.copy()
            for _ in range(1 + step % tuning.MOST_DROPPED):
                spot = np.arange(len(trial)), self._rng.integers(trial.shape[1], size=len(trial))
                self._count(trial_guards, trial[spot], -1)
                trial[spot] = -1
            self._refill(trial, trial_guards, scaled)
            trial_worth = weights @ (trial_guards > 0)
            kept = trial_worth >= worth
            chosen[kept], guards[:, kept], worth[kept] = trial[kept], trial_guards[:, kept], trial_worth[kept]
        return [np.sort(row[row >= 0]) for row in chosen]

    def _refill(self, chosen: Ints, guards: "np.ndarray[tuple[int, ...], np.dtype[np.int16]]", weights: Floats) -> None:
        fleet, batch = self._fleet, np.arange(len(chosen))
        noisy = weights[:, None] * (1 + tuning.SEARCH_NOISE * self._rng.random(guards.shape, np.float32))
        while (room := (chosen < 0).any(1)).any():
            gain = self._covers @ np.where(guards > 0, _BARRED * fleet.exclusive, noisy)
            if len(fleet.counts) > 1:
                busy = np.zeros((len(fleet.counts), len(batch)), np.int64)
                np.add.at(busy, (fleet.type[chosen[chosen >= 0]], np.nonzero(chosen >= 0)[0]), 1)
                gain[(busy >= fleet.counts[:, None])[fleet.type]] = _BARRED
            pick = gain.argmax(0)
            taking = room & (gain[pick, batch] > 0)
            if not taking.any():
                return
            chosen[taking, chosen[taking].argmin(1)] = pick[taking]
            self._count(guards, np.where(taking, pick, -1), 1)
            noisy = weights[:, None]

    def _count(self, guards: "np.ndarray[tuple[int, ...], np.dtype[np.int16]]", options: Ints, change: int) -> None:
        """Adds one option to each deployment, or takes it away. -1 stands for none."""
        deployment = np.flatnonzero(options >= 0)
        starts, taken = self._covers.indptr, options[deployment]
        owner, entries = ranges(starts[taken], starts[taken + 1])
        guards[self._covers.indices[entries], deployment[owner]] += change
