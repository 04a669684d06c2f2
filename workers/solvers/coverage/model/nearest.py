"""Shares that keep every load within limits, and have as much as they can in common with some `wanted` shares.

maximise    sum of common[o]
subject to  least[t] <= load[t] <= most[t],   load[t] = sum of common[o] + rest[o] over the options on t
            sum of common[o] + rest[o] over a type <= counts[type],   common[o] <= wanted[o]
"""

import numpy as np

from app.base.arrays import Floats, Ints, sum_by
from workers.solvers.coverage.game import Fleet
from workers.solvers.linear import Builder, StopToken, solve_lp


def nearest_shares(
    fleet: Fleet, shares: Floats, options: Ints, wanted: Floats, least: Floats, most: Floats, stop: StopToken
) -> Floats | None:
    """Return the `shares` with those of these `options` chosen anew, or None if no choice keeps the limits.

    `wanted` has an entry for each of the `options`. The limits of targets that they do not reach are not looked at.
    """
    found, part, builder = shares.copy(), fleet.only(options), Builder()
    found[options] = 0
    load, reached = fleet.covered_by @ found, np.diff(part.covered_by.indptr) > 0
    halves = builder.variables((2, len(options)), upper=[wanted, 1 - wanted], objective=[[1], [0]])
    loads = builder.rows(int(reached.sum()), lower=(least - load)[reached], upper=(most - load)[reached])
    units = builder.rows(len(part.counts), upper=part.counts - sum_by(fleet.type, found, len(part.counts)))
    for half in halves:
        builder.put_matrix(loads, half, part.covered_by[reached])
        builder.put(units[part.type], half)
    if not (solution := solve_lp(builder.build(), stop)).found:
        return None
    found[options] = solution.values[halves].sum(0)
    return found
