"""Simulated annealing on many deployments at once, for large games in which options may overlap.

Each target has a weight, which rises while the deployments between them cover it less than it needs, and falls while
they cover it more. In each step every deployment moves one unit to an option near its own, with chances by

    exp(weight that the option would add / temperature)

The deployments are kept as they stand at intervals, once they have cooled. Unlike greedy ones, they learn to fit their
options together with little overlap.
"""

from collections.abc import Iterator

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.guards import Guards, PartialGuards
from workers.solvers.coverage.game import Fleet
from workers.solvers.linear import StopToken
from workers.solvers.payoffs import Payoffs


def can_anneal(fleet: Fleet, needy: Mask) -> bool:
    """Its first run is too short to be of use alone, and its deployments must be few enough to be reweighted."""
    entries = max(fleet.options * fleet.sizes.max(), tuning.CHAINS * tuning.KEPT_A_CHAIN * needy.sum())
    if fleet.partial:
        entries = max(entries, fleet.targets * _most_options(fleet))
    suits = not fleet.exclusive and (fleet.coverable & needy).any() and entries <= tuning.DENSE_ENTRIES
    return bool(suits and _affordable(fleet, tuning.ANNEALING_SWEEPS[1]))


def anneal(fleet: Fleet, payoffs: Payoffs, needy: Mask, stop: StopToken) -> Iterator[list[Ints]]:
    """Lists of deployments that raise the worst case of the `needy` targets, each from a longer run than the last."""
    covers = fleet.covers[:, needy]
    options = np.flatnonzero((np.diff(covers.indptr) > 0) & (fleet.counts[fleet.type] > 0))
    type_ = fleet.type[options]
    counts = np.minimum(fleet.counts, np.bincount(type_, minlength=len(fleet.counts)))
    part = Fleet(covers=covers[options], type=type_, counts=counts, exclusive=False)
    chains = _Chains(part, payoffs.among(needy))
    for sweeps in tuning.ANNEALING_SWEEPS:
        if _affordable(part, sweeps):
            yield [options[np.unique(units)] for units in chains.run(sweeps, stop)]


def _affordable(fleet: Fleet, sweeps: int) -> bool:
    """With partial strengths a move looks not only at its choices, but at every option on the targets it leaves."""
    size = fleet.sizes.max() * (1 + _most_options(fleet) / tuning.NEAR_MOVES if fleet.partial else 1)
    return bool(sweeps * fleet.counts.sum() * (size + tuning.ANNEALING_OVERHEAD) <= tuning.ANNEALING_EFFORT)


def _most_options(fleet: Fleet) -> int:
    """The most options on one target."""
    return int(np.diff(fleet.covered_by.indptr).max())


class _Chains:
    """The deployments, and the targets' weights. One more target, with no weight, pads options to one length."""

    def __init__(self, fleet: Fleet, payoffs: Payoffs) -> None:
        self._payoffs, self._rng = payoffs, np.random.default_rng(0)
        self._sizes, self._multipliers = fleet.sizes, np.ones(fleet.targets)
        entries = fleet.covers.tocoo()
        spot = entries.row, np.arange(entries.nnz) - fleet.covers.indptr[entries.row]
        # For each target of each option, where that type's options on that target lie in `_rivals`.
        key = fleet.type[entries.row] * fleet.targets + entries.col
        order = np.argsort(key, kind="stable")
        self._rivals = entries.row[order]
        self._first, self._count = np.zeros((2, fleet.options, fleet.sizes.max()), np.int64)
        self._first[spot] = np.searchsorted(key[order], key)
        self._count[spot] = np.searchsorted(key[order], key, side="right") - self._first[spot]

        self._spans = [
            span for span, count in zip(fleet.spans, fleet.counts.tolist(), strict=True) for _ in range(count)
        ]
        self._taken = np.array([self._rng.integers(span.start, span.stop, tuning.CHAINS) for span in self._spans])
        """(units, chains)"""
        self._guards = PartialGuards(fleet) if fleet.partial else Guards(fleet)
        for options in self._taken:
            self._guards.enter(options)

    def run(self, sweeps: int, stop: StopToken) -> Ints:
        """(deployments, units). In a sweep each unit moves once. A chain's deployments follow one another."""
        units, cooling, kept = len(self._taken), int(sweeps * tuning.COOLING_SHARE), []
        temperatures = np.r_[np.geomspace(tuning.HOT, tuning.COLD, cooling), np.full(sweeps - cooling, tuning.COLD)]
        keeping = np.linspace(cooling, sweeps - 1, tuning.KEPT_A_CHAIN).astype(int).tolist()
        for sweep, temperature in enumerate(temperatures.tolist()):
            for unit in range(units):
                if unit % tuning.MOVES_A_WEIGHING == 0:
                    stop.check()
                    weights = self._weigh(min(tuning.MOVES_A_WEIGHING, units - unit) / units)
                self._move(unit, weights, temperature)
            if sweep in keeping:
                kept.append(self._taken.T.copy())
        return np.stack(kept, 1).reshape(-1, units)

    def _weigh(self, sweeps: float) -> Floats:
        """(targets + 1,): the weights after this much more of a sweep. They come to about 1 for each unit."""
        payoffs, multipliers = self._payoffs, self._multipliers
        worth, ease = payoffs.at(self._guards.coverage()), 1 / payoffs.stake
        # The worst case at which the weighted targets lack as much coverage as they have to spare.
        level = np.average(worth, weights=ease * (multipliers > 0))
        lacking = np.clip((level - worth) * ease, -1, 1)
        multipliers = np.maximum(multipliers + tuning.WEIGHT_STEP * sweeps * lacking, 0)
        self._multipliers = multipliers / multipliers.mean() if multipliers.any() else self._multipliers
        pushed = np.maximum(self._multipliers + tuning.WEIGHT_PUSH * lacking, 0)
        return np.append(pushed * len(self._taken) / len(worth), 0)

    def _move(self, unit: int, weights: Floats, temperature: float) -> None:
        rng, span, old = self._rng, self._spans[unit], self._taken[unit][:, None]
        self._guards.leave(old[:, 0])
        luck = rng.random((2, len(old), tuning.NEAR_MOVES))
        shared = old, (luck[0] * self._sizes[old]).astype(np.int64)
        near = self._rivals[self._first[shared] + (luck[1] * self._count[shared]).astype(np.int64)]
        choices = np.hstack([old, near, rng.integers(span.start, span.stop, (len(old), tuning.FAR_MOVES))])
        gains = self._guards.gains(choices, weights)
        self._taken[unit] = choices[np.arange(len(old)), (gains + rng.gumbel(0, temperature, gains.shape)).argmax(1)]
        self._guards.enter(self._taken[unit])
