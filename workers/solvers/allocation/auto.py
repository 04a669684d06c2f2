"""Relax, peel the marginals into deployments, and close what gap is left by column generation.

Peeling picks a deployment that rounds every cell up or down and is tight wherever the marginals are, takes
as much of it as leaves the rest feasible, and repeats. In a bihierarchy there always is one, and an LP
finds it, so the marginals are met exactly (Budish, Che, Kojima and Milgrom 2013).
"""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp

from app.arrays import Floats
from workers.solvers.allocation.column_generation import generate
from workers.solvers.allocation.game import Allocation, Mix, deployment
from workers.solvers.allocation.opening import open_search, relax
from workers.solvers.linear import Brake, Builder, solve_lp, solve_milp
from workers.solvers.search import Search

_TIGHT = 2e-9
_MILP_SECONDS = 1


def solve(game: Allocation, search: Search[Mix]) -> None:
    first = open_search(game, search)
    marginals = relax(game, search)
    search.stage = "realise"
    peeled = list(_peel(game, marginals, search))
    deployments = [each for each, _ in peeled]
    if peeled:
        mix = Mix.of(deployments, np.array([probability for _, probability in peeled]))
        search.offer(game.worth(mix), lambda: mix)
    generate(game, [first, *deployments], search)


def _peel(game: Allocation, marginals: Floats, brake: Brake) -> Iterator[tuple[sp.csr_array, float]]:
    base = np.floor(marginals + _TIGHT)
    open_ = np.flatnonzero(marginals - base > _TIGHT)
    touched = np.flatnonzero(game.sums[:, open_].sum(1))
    sums, taken = game.sums[touched][:, open_], (game.sums @ base)[touched]
    # The open cells themselves come first among the sums that must stay within their limits.
    every = sp.vstack([sp.eye_array(len(open_)), sums], format="csr")
    least = np.r_[np.zeros(len(open_)), np.maximum(game.least[touched] - taken, 0)]
    most = np.r_[np.ones(len(open_)), np.minimum(game.most[touched] - taken, sums.sum(1))]
    owed, left, basis = (marginals - base)[open_], 1.0, None
    while left > _TIGHT:
        above, below = every @ owed - left * least, left * most - every @ owed
        at_least = (above <= _TIGHT) & (above <= below)
        low, high = np.where((below <= _TIGHT) & ~at_least, most, least), np.where(at_least, least, most)
        builder = Builder()
        cells = builder.variables(
            len(open_), lower=low[: len(open_)], upper=high[: len(open_)], gain=owed / left - 0.5, whole=True
        )
        builder.put_matrix(builder.rows(len(touched), lower=low[len(open_) :], upper=high[len(open_) :]), cells, sums)
        solution = solve_lp(program := builder.build(), brake, method="dual", start=basis)
        basis = solution.basis
        if solution.found and np.abs(solution.values - solution.values.round()).max(initial=0) > 1e-9:
            solution = solve_milp(program, brake, seconds=_MILP_SECONDS, within=np.inf)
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
