"""Multiplicative weights (Freund and Schapire 1999), for games whose marginals cannot be decomposed.

Each deployment is the greedy answer to an attack on the targets that those before it served worst. Their
even mix nears the optimum with no LP, so on a large game it gets there long before column generation.
"""

from collections.abc import Iterator

import numpy as np

from app.base.arrays import Ints
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.pricing import greedy_by_gain
from workers.solvers.linear import StopToken


def multiplicative_weights(fleet: Fleet, goal: Goal, runs: int, stop: StopToken) -> Iterator[list[Ints]]:
    """Up to `runs` lists of deployments, each longer than the last and with a gentler step."""
    payoffs, work = goal.payoffs, int(fleet.counts.sum()) * (fleet.covers.nnz + tuning.WEIGHTS_OVERHEAD)
    typical = max(float(payoffs.stake[goal.active_targets].mean()), tolerances.NEGLIGIBLE)
    standing = np.where(goal.active_targets, 0.0, np.inf)
    for length in (tuning.WEIGHTS_FIRST_RUN * tuning.WEIGHTS_GROWTH**run for run in range(runs)):
        if length * work > tuning.WEIGHTS_EFFORT:
            return
        deployments, step = [], tuning.WEIGHTS_EAGERNESS / (typical * length**0.5)
        times_covered = np.zeros(fleet.targets)
        for number in range(1, length + 1):
            stop.check()
            attack = np.exp(standing.min() - standing)
            # A target that would fall behind its floor outweighs the whole attack.
            behind = (times_covered < number * goal.floors) * (1 + goal.floors) * tolerances.BEYOND_PAYOFFS
            weights = goal.weights(attack / attack.sum(), behind) + tolerances.ROUNDING * goal.active_targets
            deployments.append(greedy_by_gain(fleet, weights))
            covered = fleet.protection(deployments[-1])
            times_covered += covered
            standing += step * payoffs.at(covered)
        yield deployments
