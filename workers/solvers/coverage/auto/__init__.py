"""Watchbill's own solver for schedules and externalities.

1. Relax: the marginal LP gives the bound (`model.marginal`, or in a large game `first_order`).
2. Realise: decompose its answer into deployments (`model.decomposition`).
3. Close what gap is left (`multiplicative_weights` or `annealing`, `reweighting`, then `column_generation`).
4. With the value held, take as many options as can be (`spread`).
5. Use what is still spare, as the answer is built (`model.spare`).

`maximin` takes steps 1 to 3 for one goal. A general-sum game has a goal for each target (`multiple_lps`).
With floors, a strategy that meets them is found first (`floors`), so that every program after it has a solution.
"""

from app.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage.auto.first_order import relax_nearly
from workers.solvers.coverage.auto.floors import meet_floors
from workers.solvers.coverage.auto.maximin import MaximinSolver
from workers.solvers.coverage.auto.multiple_lps import MultipleLPs
from workers.solvers.coverage.auto.spread import spread
from workers.solvers.coverage.game import CoverageGame
from workers.solvers.coverage.model.evaluator import Evaluator
from workers.solvers.coverage.model.master import Column, ColumnPool
from workers.solvers.search import Search


def solve(game: CoverageGame, search: Search[Timeline]) -> None:
    game, first = meet_floors(game, search) if game.floors.any() else (game, None)
    evaluator, pool = Evaluator(game, search), ColumnPool()
    if first:
        evaluator.keep_if_better(first.coverage, first.timeline)
        pool.add([Column.of_timeline(first.timeline(), first.coverage)])
    if not search.closed and game.payoffs.general:
        MultipleLPs(game, evaluator, pool, search).run()
    elif not search.closed:
        _raise_the_worst_case(game, evaluator, pool, search)
    spread(game, evaluator, search)


def _raise_the_worst_case(game: CoverageGame, evaluator: Evaluator, pool: ColumnPool, search: Search[Timeline]) -> None:
    maximin = MaximinSolver(game.fleet, evaluator.goal, search, pool, relax_nearly(game.fleet, evaluator.goal, search))
    evaluator.certify(maximin.relaxed)
    for step in maximin.steps(tolerances.ROUND_SHARE * search.tolerance(maximin.bound), annealing=True):
        evaluator.certify(maximin.relaxed)
        search.prove(maximin.bound, error=maximin.error)
        evaluator.keep_if_better(step.coverage, step.timeline)
        if search.closed:
            return
    search.prove(maximin.bound, error=maximin.error)
