"""A good mix of thousands of dense deployments, with no proof, where the master LP would take minutes.

    maximise over chances, minimise over weights:
                sum of weights[t] * (coverage[t] + uncovered[t] / stake[t])
    subject to  coverage[t] = sum of chances[k] * deployment k's protection of t
                sum of chances[k] = 1,   sum of weights[t] / stake[t] = 1,   none negative

It takes primal-dual hybrid gradient steps (Chambolle and Pock 2011). What all deployments have in common is first
taken out of the table, since it would keep the steps small.
"""

import numpy as np
from numpy.typing import NDArray

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.linear import StopToken
from workers.solvers.payoffs import Payoffs


def reweighted(covered: Floats, payoffs: Payoffs, stop: StopToken) -> Floats:
    """(deployments,): chances, given how each protects these targets, none of which has a stake of 0."""
    mean, ease, ones = covered.mean(0), 1 / payoffs.stake, np.ones(len(covered))
    table = (covered - mean).astype(np.float32)
    chances, weights = ones / len(ones), np.full(len(ease), 1 / ease.sum())
    step = 1 / max(_norm(table), tolerances.NEGLIGIBLE)
    balance = float(np.linalg.norm(weights) / np.linalg.norm(chances))
    best, highest, before = chances, -np.inf, mean
    for _ in range(tuning.REWEIGHTING_STEPS):
        stop.check()
        coverage = mean + chances.astype(np.float32) @ table
        if (worst := payoffs.at(coverage).min()) > highest:
            best, highest = chances, worst
        weights = _projected(weights - step * balance * payoffs.at(2 * coverage - before) * ease, ease)
        chances, before = _projected(chances + step / balance * (table @ weights.astype(np.float32)), ones), coverage
    return best


def _projected(point: Floats, sizes: Floats) -> Floats:
    """The nearest point with none negative and `sizes @ point = 1`. Any prefix of the order bounds the shift."""
    order = np.argsort(-point / sizes)
    shift = (((point * sizes)[order].cumsum() - 1) / (sizes**2)[order].cumsum()).max()
    return np.asarray(np.maximum(point - shift * sizes, 0), np.float64)


def _norm(table: NDArray[np.float32]) -> float:
    """A little over its largest singular value, by power iteration."""
    direction, length = np.random.default_rng(0).random((table.shape[1],), np.float32), 0.0
    for _ in range(tuning.POWER_ITERATIONS):
        direction = (table @ direction) @ table
        direction /= (length := float(np.linalg.norm(direction))) or 1
    return float(length**0.5 * tuning.POWER_MARGIN)
