"""Turns marginals into deployments.

Each step picks a deployment that rounds every cell up or down and is tight wherever the marginals are, takes
as much of it as leaves the rest feasible, and repeats. In a bihierarchy there always is one, and an LP
finds it, so the marginals are met exactly (Budish, Che, Kojima and Milgrom 2013).

    maximise    sum of (owed[c] / left - 1/2) * up[c], each 0 or 1      over the cells with a fraction `owed`
    subject to  each constraint's limits, with equality where what is owed is at one of them
"""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.allocation import tuning
from workers.solvers.allocation.game import Allocation, Mix, deployment
from workers.solvers.linear import Builder, StopToken, solve_lp, solve_milp


def decompose(game: Allocation, marginals: Floats, stop: StopToken) -> Mix | None:
    """Outside a bihierarchy the mix may miss the marginals. None if not even one deployment was found."""
    pieces = list(_pieces(game, marginals, stop))
    return Mix.of([each for each, _ in pieces], np.array([chance for _, chance in pieces])) if pieces else None


def _pieces(game: Allocation, marginals: Floats, stop: StopToken) -> Iterator[tuple[sp.csr_array, float]]:
    base = np.floor(marginals + tolerances.MET)
    open_ = np.flatnonzero(marginals - base > tolerances.MET)
    touched = np.flatnonzero(game.sums[:, open_].sum(1))
    sums, taken = game.sums[touched][:, open_], (game.sums @ base)[touched]
    # The open cells themselves come first among the sums that must stay within their limits.
    every = sp.vstack([sp.eye_array(len(open_)), sums], format="csr")
    least = np.r_[np.zeros(len(open_)), np.maximum(game.least[touched] - taken, 0)]
    most = np.r_[np.ones(len(open_)), np.minimum(game.most[touched] - taken, sums.sum(1))]
    owed, left, basis = (marginals - base)[open_], 1.0, None
    while left > tolerances.MET:
        above, below = every @ owed - left * least, left * most - every @ owed
        at_least = (above <= tolerances.MET) & (above <= below)
        low, high = np.where((below <= tolerances.MET) & ~at_least, most, least), np.where(at_least, least, most)
        builder = Builder()
        cells = builder.variables(
            len(open_), lower=low[: len(open_)], upper=high[: len(open_)], objective=owed / left - 0.5, integer=True
        )
        builder.put_matrix(builder.rows(len(touched), lower=low[len(open_) :], upper=high[len(open_) :]), cells, sums)
        solution = solve_lp(program := builder.build(), stop, method="dual", start=basis)
        basis = solution.basis
        if solution.found and program.most_fractional(solution.values) is not None:
            solution = solve_milp(program, stop, seconds=tuning.MILP_SECONDS, within=np.inf)
        if not solution.found:
            return
        up = solution.values.round()
        use = np.r_[every @ up - least, most - every @ up]
        probability = float((np.r_[above, below][use > 0] / use[use > 0]).min(initial=left))
        if probability <= 0:
            return
        amounts = base.copy()
        amounts[open_] += up
        yield deployment(amounts), probability
        owed, left = owed - probability * up, left - probability
