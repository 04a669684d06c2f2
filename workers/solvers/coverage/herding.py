"""Multiplicative weights (Freund and Schapire 1999), for games whose marginals cannot be peeled.

Each deployment is the greedy answer to a threat on the targets that those before it served worst. Their
even mix nears the optimum with no LP, so on a large game it gets there long before column generation.
"""

from collections.abc import Iterator

import numpy as np

from app.arrays import Ints
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.goal import Goal
from workers.solvers.coverage.pricing import greedy_by_gain
from workers.solvers.linear import Brake

_FIRST = 100
_EFFORT = 4e9
"""Matrix entries to visit in the longest run."""
_EAGERNESS = 12


def herd(fleet: Fleet, goal: Goal, runs: int, brake: Brake) -> Iterator[list[Ints]]:
    """Up to `runs` lists of deployments, each three times as long as the last and with a gentler step."""
    payoffs, work = goal.payoffs, int(fleet.counts.sum()) * (fleet.covers.nnz + 10_000)
    typical = max(float(payoffs.stake[goal.counts].mean()), 1e-9)
    standing = np.where(goal.counts, 0.0, np.inf)
    for length in (_FIRST * 3**run for run in range(runs)):
        if length * work > _EFFORT:
            return
        deployments, step = [], _EAGERNESS / (typical * length**0.5)
        for _ in range(length):
            brake.check()
            threat = np.exp(standing.min() - standing)
            deployments.append(greedy_by_gain(fleet, goal.weights(threat / threat.sum()) + 1e-12 * goal.counts))
            standing += step * payoffs.at(
                np.minimum(fleet.covered_by @ np.bincount(deployments[-1], minlength=fleet.options), 1)
            )
        yield deployments
