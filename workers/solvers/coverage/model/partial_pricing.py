"""The part of the pricing program that gives each target the strongest of the options that are taken.

A target's options are ranked from the strongest down. `reached[k]` says that one of the first k is taken, and `step[k]`
is by how much the k-th is stronger than the next. Options of equal strength share one k.

    maximise    sum of weights[t] * step[k] * reached[k]            over each target t and its ranks k
    subject to  reached[k] <= reached[k - 1] + sum of taken[o] over the options of rank k,   reached[k] <= 1
                reached[k] >= reached[k - 1],   reached[k] >= taken[o] for each of those        if weights[t] < 0
"""

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints
from workers.solvers.coverage.strengths import Ranking
from workers.solvers.linear import Builder


def add_strongest(builder: Builder, covered_by: sp.csr_array, weights: Floats, taken: Ints, start: Floats) -> Floats:
    """Add those variables and rows. Return the variables' values where `taken` has the values `start`."""
    ranking = Ranking.of(covered_by)
    steps = ranking.steps()
    last = np.flatnonzero(steps > 0)
    rank, target = np.searchsorted(last, np.arange(len(steps))), ranking.target[last]
    reached = builder.variables(len(last), upper=1, objective=weights[target] * steps[last])
    later = np.flatnonzero(np.diff(target, prepend=-1) == 0)
    rows = builder.rows(len(last), upper=0)
    builder.put(rows, reached)
    builder.put(rows[later], reached[later - 1], -1)
    builder.put(rows[rank], taken[ranking.option], -1)
    against, later = weights[ranking.target] < 0, later[weights[target[later]] < 0]
    for lesser, greater in ((taken[ranking.option[against]], rank[against]), (reached[later - 1], later)):
        rows = builder.rows(len(lesser), upper=0)
        builder.put(rows, lesser)
        builder.put(rows, reached[greater], -1)
    running = np.r_[0, start[ranking.option].cumsum()]
    return np.asarray(np.minimum(running[last + 1] - running[ranking.first[last]], 1), np.float64)
