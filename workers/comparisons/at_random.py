"""Coverage when each unit in turn takes any of its options that is still free, with no regard to payoffs.

Where options may overlap, a type with k units and n options, m of them on a target, misses it with the chance

    C(n - m, k) / C(n, k)

and types are independent. Where they may not, rosters are sampled.

What the sample of up to 40,000 leaves in doubt is settled in the comparison's favour. In a zero-sum game the attacker
chooses by one half of the sample and is paid by the other. In a general-sum game he takes the attack that costs the
defender least, among those within four standard errors of his best.
"""

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints, Mask, ranges, runs
from workers.comparisons.strengths import strength_at_random
from workers.solvers.coverage.game import Fleet
from workers.solvers.linear import StopToken

_MOST_ROSTERS, _MOST_PLACINGS, _MOST_CELLS = 40_000, 3_000_000, 20_000_000
"""In all; in all, counted in units; and rosters times targets in a batch."""
_BATCHES, _LEAST_BATCHES = 40, 4
_FEW_TYPES = 4
_STANDARD_ERRORS = 4
_GUESSES = 4
"""Options that a unit tries blind, before all are looked at."""


def coverage_at_random(fleet: Fleet, stop: StopToken) -> tuple[Floats, Floats, Floats]:
    """Two independent estimates, and how far their mean may be off. An exact figure comes twice, with no error.

    The attacker should choose by one and be paid by the other. With one alone he would pick out its noise.
    """
    if not fleet.exclusive or not fleet.counts.any():
        exact = strength_at_random(fleet) if fleet.partial else _hypergeometric(fleet)
        return exact, exact, 0 * exact
    rng, targets = np.random.default_rng(0), fleet.covers.shape[1]
    rosters = min(_MOST_ROSTERS, _MOST_PLACINGS // int(fleet.counts.sum()))
    batch = max(min(max(rosters // _BATCHES, 250), _MOST_CELLS // targets), 1)
    halves, squares, pairs, began = np.zeros((2, targets)), np.zeros(targets), 0, stop.seconds_left
    while pairs < _LEAST_BATCHES // 2 or (2 * pairs * batch < rosters and stop.seconds_left > began / 2):
        # The rosters of a batch may share an order of the units, so each half has batches of its own.
        pair = np.array([_sample(fleet, batch, rng, stop).mean(0) for _ in halves])
        halves, squares, pairs = halves + pair, squares + (pair[0] - pair[1]) ** 2 / 2, pairs + 1
    mean = halves.mean(0) / pairs
    variance = np.maximum(squares / pairs, mean * (1 - mean) / batch) / (2 * pairs)
    return halves[0] / pairs, halves[1] / pairs, _STANDARD_ERRORS * np.sqrt(variance)


def _hypergeometric(fleet: Fleet) -> Floats:
    missed = np.ones(fleet.covers.shape[1])
    for units, own in zip(fleet.counts.tolist(), runs(fleet.type, len(fleet.counts)), strict=True):
        left = np.arange(own.stop - own.start, 0, -1)
        by_number_on_it = np.r_[1, np.cumprod(np.maximum(left - units, 0) / left)]
        missed *= by_number_on_it[np.bincount(fleet.covers[own].indices, minlength=len(missed))]
    return 1 - missed


def _sample(fleet: Fleet, rosters: int, rng: np.random.Generator, stop: StopToken) -> Mask:
    """(rosters, targets): whether each is covered."""
    covers, spans = fleet.covers, list(runs(fleet.type, len(fleet.counts)))
    taken = np.zeros((rosters, covers.shape[1]), bool)
    types = np.repeat(np.arange(len(spans)), fleet.counts)
    # With few types their order matters, so each roster has its own. With many, that would only be slow.
    orders = rng.permuted(np.tile(types, (rosters if len(spans) <= _FEW_TYPES else 1, 1)), axis=1)
    blocked = np.zeros((rosters, len(spans)), bool)
    for turn in orders.T:
        stop.check()
        for type_ in np.unique(turn).tolist():
            waiting = np.flatnonzero((turn == type_) & ~blocked[:, type_])
            for _ in range(_GUESSES):
                waiting = _take(
                    covers, taken, waiting, rng.integers(spans[type_].start, spans[type_].stop, len(waiting))
                )
            if len(waiting):
                free = _free(covers[spans[type_]], taken[waiting])
                blocked[waiting, type_] = none = ~free.any(1)
                picks = np.where(free, rng.random(free.shape, np.float32), -1).argmax(1) + spans[type_].start
                _take(covers, taken, waiting[~none], picks[~none])
    return taken


def _take(covers: sp.csr_array, taken: Mask, rosters: Ints, options: Ints) -> Ints:
    """Gives each roster its option if that is free there. Returns the others."""
    owner, entries = ranges(covers.indptr[options], covers.indptr[options + 1])
    roster, target = rosters[owner], covers.indices[entries]
    clashes = np.bincount(owner, taken[roster, target], len(rosters)) > 0
    taken[roster[~clashes[owner]], target[~clashes[owner]]] = True
    return rosters[clashes]


def _free(covers: sp.csr_array, taken: Mask) -> Mask:
    """(rosters, options). Every option has a target."""
    free: Mask = ~np.logical_or.reduceat(taken[:, covers.indices], covers.indptr[:-1], axis=1)
    return free
