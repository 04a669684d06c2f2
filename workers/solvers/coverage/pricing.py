"""Finds the deployments that cover the most weight: quickly by local search, or with proof by a MILP."""

from dataclasses import dataclass

import numpy as np

from app.arrays import Floats, Ints, Mask
from workers.solvers.coverage.game import Fleet
from workers.solvers.linear import Brake, Builder, solve_milp

_BARRED = np.float32(-1e4)
_BATCH_WORK = 4e6
"""Matrix entries that one step of local search may touch, over all the deployments that it carries."""


@dataclass(frozen=True)
class Priced:
    options: Ints
    bound: float
    """No deployment covers more weight."""


def greedy(fleet: Fleet, weights: Floats) -> Ints:
    """Options in order of weight, each taken if it fits and still adds something."""
    worth = fleet.covers @ weights
    free, covered, chosen = fleet.counts.tolist(), np.zeros(fleet.targets, bool), []
    for option in np.argsort(-worth)[: np.count_nonzero(worth > 0)].tolist():
        if free[kind := fleet.type[option]] and not covered[targets := fleet.targets_of(option)].any():
            free[kind] -= 1
            covered[targets] = True
            chosen.append(option)
    return np.array(chosen, np.int64)


def greedy_by_gain(fleet: Fleet, weights: Floats, barred: Mask | None = None) -> Ints:
    """Again and again, the option that adds most to those already taken."""
    weights, free, chosen = weights.copy(), fleet.counts.copy(), []
    shut = np.where((free[fleet.type] == 0) | (False if barred is None else barred), -np.inf, 0)
    for _ in range(free.sum()):
        gains = fleet.covers @ weights + shut
        if gains[option := int(gains.argmax())] <= 0:
            break
        chosen.append(option)
        weights[fleet.targets_of(option)] = -np.inf if fleet.exclusive else 0
        free[kind := fleet.type[option]] -= 1
        if not free[kind]:
            shut[fleet.spans[kind]] = -np.inf
    return np.array(chosen, np.int64)


def best(fleet: Fleet, weights: Floats, brake: Brake, *, seconds: float, within: float, hint: Ints) -> Priced:
    useful = np.flatnonzero(fleet.covers @ (weights > 0) > 0)
    if not len(useful):
        return Priced(useful, 0.0)
    part, scale, builder = fleet.only(useful), np.abs(weights).max(), Builder()
    gain = part.covers @ weights / scale if fleet.exclusive else 0
    taken = builder.variables(len(useful), upper=1, gain=gain, whole=True)
    builder.put(builder.rows(len(fleet.counts), upper=fleet.counts)[part.type], taken)
    start = np.isin(useful, hint).astype(float)
    if fleet.exclusive:
        shared = part.covered_by[np.diff(part.covered_by.indptr) > 1]
        builder.put_matrix(builder.rows(shared.shape[0], upper=1), taken, shared)
    else:
        weight, covered_by = weights[weights != 0], part.covered_by[weights != 0]
        covered = builder.variables(len(weight), upper=1, gain=weight / scale)
        rows = builder.rows(len(weight), upper=0)
        builder.put(rows, covered)
        builder.put_matrix(rows, taken, -covered_by)
        # A target that counts against a deployment is covered as soon as any option reaches it.
        against = covered_by[weight < 0].tocoo()
        rows = builder.rows(against.nnz, upper=0)
        builder.put(rows, taken[against.col])
        builder.put(rows, covered[weight < 0][against.row], -1)
        start = np.r_[start, np.minimum(covered_by @ start, 1)]
    solution = solve_milp(builder.build(), brake, seconds=seconds, within=within / scale, hint=start, engine="highs")
    return Priced(useful[solution.values[taken] > 0] if solution.found else hint, solution.bound * scale)


class LocalSearch:
    """Improves many deployments at once: drops a few options from each, refills greedily, keeps what is better."""

    def __init__(self, fleet: Fleet, rng: np.random.Generator) -> None:
        self._fleet, self._rng = fleet, rng
        self._covers = fleet.covers.astype(np.float32)
        self._units = int(
            min(np.minimum(fleet.counts, np.bincount(fleet.type, minlength=len(fleet.counts))).sum(), fleet.targets)
        )
        self.width = int(np.clip(_BATCH_WORK // (fleet.covers.nnz + fleet.targets + 1), 4, 128))

    def improve(self, weights: Floats, starts: list[Ints], steps: int, brake: Brake) -> list[Ints]:
        """One deployment for each start, covering at least as much weight."""
        chosen = np.full((len(starts), max(self._units, *map(len, starts), 1)), -1)
        for row, options in zip(chosen, starts, strict=True):
            row[: len(options)] = options
        scaled = (weights / np.abs(weights).max(initial=1e-300)).astype(np.float32)
        guards = np.zeros((self._fleet.targets, len(starts)), np.int16)
        for slot in chosen.T:
            self._count(guards, slot, 1)
        worth = weights @ (guards > 0)
        for step in range(steps):
            brake.check()
            trial, trial_guards = chosen.copy(), guards.copy()
            for _ in range(1 + step % 3):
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
        noisy = weights[:, None] * (1 + 0.3 * self._rng.random(guards.shape, np.float32))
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
        first, sizes = self._covers.indptr[options[deployment]], self._fleet.sizes[options[deployment]]
        entries = np.arange(sizes.sum()) + np.repeat(first - (sizes.cumsum() - sizes), sizes)
        guards[self._covers.indices[entries], np.repeat(deployment, sizes)] += change
