"""The marginal LP, by resource type: counts and conflicts hold only on average, so it gives the bound.

Most of it cannot matter. A target that is safe uncovered needs no row, an option that covers only such
targets needs no variable, and few targets come near being covered twice. The LP starts without the
conflict rows and takes in the ones that its answer breaks.
"""

from dataclasses import dataclass

import numpy as np

from app.arrays import Floats
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.goal import Goal
from workers.solvers.linear import Brake, Builder, solve_lp

_CROWDED = 0.8
_HUGE = 20_000
"""Past this many options an interior point method beats the simplex method."""


@dataclass(frozen=True, kw_only=True)
class Marginals:
    shares: Floats
    """(options,): how often each is taken."""
    level: float
    bound: float
    weights: Floats
    """(targets,): what more coverage of each would add to the level."""


def relax(fleet: Fleet, goal: Goal, brake: Brake, *, most: Floats | None = None) -> Marginals:
    """`most` (targets,) holds loads lower than the rules do. The bound is then no bound on the game."""
    if most is None:
        most = np.full(fleet.targets, 1.0 if fleet.exclusive else np.inf)
    largest = np.zeros(len(fleet.counts))
    np.maximum.at(largest, fleet.type, fleet.covers @ goal.counts)
    hoped = goal.level_within(float(largest @ fleet.counts))
    needy = goal.counts & (goal.payoffs.uncovered < hoped)
    options = np.flatnonzero((fleet.covers @ needy > 0) & (fleet.counts[fleet.type] > 0))
    covered_by, stake = fleet.covers[options].T.tocsr(), goal.payoffs.stake[needy]

    builder = Builder()
    shares, level = builder.variables(len(options), upper=1), builder.variables(1, lower=-2, upper=hoped, gain=1)
    rows = builder.rows(len(stake), upper=goal.payoffs.uncovered[needy])
    builder.put(rows, level)
    builder.put_matrix(rows, shares, covered_by[needy].multiply(-stake[:, None]))
    builder.put(builder.rows(len(fleet.counts), upper=fleet.counts)[fleet.type[options]], shares)

    load, limited, basis = goal.needs(hoped), np.isinf(most), None
    while True:
        crowded = ~limited & (load > _CROWDED * most)
        builder.put_matrix(builder.rows(int(crowded.sum()), upper=most[crowded]), shares, covered_by[crowded])
        limited |= crowded
        solution = solve_lp(
            builder.build(),
            brake,
            start=basis,
            method="dual" if basis else "interior" if len(options) > _HUGE else "primal",
        ).required()
        load, basis = covered_by @ solution.values[shares], solution.basis
        if (load <= most + 1e-9)[~limited].all():
            break
    found, weights = np.zeros(fleet.options), np.zeros(fleet.targets)
    found[options] = solution.values[shares]
    weights[needy] = np.maximum(solution.duals[rows], 0) * stake
    return Marginals(shares=found, level=solution.objective, bound=solution.bound, weights=weights)
