"""A first deployment, the proof that no coverage can pass 1, and the marginal LP.

`heaviest` maximises `sum of gain * amounts` over the game's `cells`. The marginal LP has its `cells`, not whole, and
its `attacks`, with `coverage = weights @ amounts`.
"""

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.allocation.game import Allocation, Mix, deployment
from workers.solvers.leximin import is_only_optimum
from workers.solvers.linear import Builder, Solution, StopToken, solve_lp, solve_milp
from workers.solvers.search import Search, Unsolvable


class Overcovered(Unsolvable):
    """A legal deployment takes some coverage past 1."""

    def __init__(self, coverage: dict[int, float]) -> None:
        self.coverage = coverage
        """By target, for those that can pass 1."""


def heaviest(game: Allocation, gain: Floats, stop: StopToken, within: float = 0.0) -> Solution:
    """Return the deployment with the greatest total `gain`. The integer program runs only if the LP is fractional."""
    builder, scale = Builder(), np.abs(gain).max() or 1.0
    game.cells(builder, gain / scale)
    program = builder.build()
    solution = solve_lp(program, stop)
    if solution.found and program.most_fractional(solution.values) is not None:
        solution = solve_milp(program, stop, within=within / scale, engine="highs")
    return Solution(
        values=solution.values,
        objective_value=solution.objective_value * scale,
        bound=solution.bound * scale,
        duals=gain[:0],
    )


def start_search(game: Allocation, search: Search[Mix]) -> sp.csr_array:
    first = heaviest(game, game.payoffs.stake @ game.weights, search, within=np.inf)
    if not first.found:
        raise Unsolvable("No whole amounts keep all of the constraints.")
    doubtful = np.flatnonzero(_coverage_caps(game) > 1 + tolerances.FEASIBILITY).tolist()
    most = {target: heaviest(game, game.weights[[target]].toarray()[0], search).objective_value for target in doubtful}
    if excess := {target: coverage for target, coverage in most.items() if coverage > 1 + tolerances.FEASIBILITY}:
        raise Overcovered(excess)
    alone = Mix(deployment(first.values), np.ones(1))
    search.prove(game.value(np.ones(len(game.type))), error=tolerances.FORMULA_ERROR)
    search.keep_if_better(game.worth(alone), lambda: alone)
    return alone.amounts


def _coverage_caps(game: Allocation) -> Floats:
    """(targets,): bounds that need no solver: every cell full, or one constraint that holds all of its cells."""
    caps: Floats = game.weights @ game.highest
    used = (game.weights > 0).astype(float)
    shared = (used @ game.sums.T).tocoo()
    holding = (shared.data == used.sum(1)[shared.row]) & np.isfinite(game.most[shared.col])
    target, constraint = shared.row[holding], shared.col[holding]
    np.minimum.at(caps, target, game.weights.max(1).toarray().ravel()[target] * game.most[constraint])
    return caps


def relax(game: Allocation, search: Search[Mix]) -> tuple[Floats, bool]:
    """The best amounts for the cells that keep the constraints on average, and whether no others are as good."""
    search.stage = "relax"
    builder = Builder()
    cells = game.cells(builder)
    builder.put_matrix(game.attacks(builder), cells, game.weights.multiply(-game.payoffs.stake[:, None]))
    program = builder.build()
    solution = solve_lp(program, search, method=program.quickest_method).required()
    search.prove(solution.bound, error=tolerances.DUALITY_ERROR)
    return solution.values[cells], is_only_optimum(program, solution)
