"""Watchbill's own solver for schedules and externalities.

1. Relax: the marginal LP gives the bound (`model.marginal`, or in a large game `bottleneck` or `first_order`).
2. Realise: decompose its answer into deployments (`model.decomposition`).
3. Close what gap is left (`multiplicative_weights`, `annealing` or `packing`; `reweighting`; then `column_generation`).
4. In a zero-sum game, hold the value and raise the worst case over the targets that do not limit it (`tiers`).
5. With all that held, take as many options as can be (`spread`).
6. Use what is still spare, as the answer is built (`model.spare`).

`maximin` takes steps 1 to 3 for one goal. A general-sum game has a goal for each target (`multiple_lps`).
If the attacker's payoffs are not quite known, it has a series of questions instead (`guarantee`).
With floors, a strategy that meets them is found first (`floors`), so that every program after it has a solution.
With very many floors that takes as long as step 1, whose answer is then tried for it.
"""

from contextlib import suppress

import numpy as np

from app.base.arrays import Floats, Mask
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.bottleneck import relax_at_bottleneck
from workers.solvers.coverage.auto.first_order import relax_nearly
from workers.solvers.coverage.auto.floors import meet_floors
from workers.solvers.coverage.auto.guarantee import GuaranteeSearch
from workers.solvers.coverage.auto.maximin import MaximinSolver
from workers.solvers.coverage.auto.multiple_lps import MultipleLPs
from workers.solvers.coverage.auto.spread import spread
from workers.solvers.coverage.auto.tiers import raise_tiers
from workers.solvers.coverage.game import CoverageGame, Fleet
from workers.solvers.coverage.model.evaluator import Evaluator, goal_of
from workers.solvers.coverage.model.marginal import Marginals
from workers.solvers.coverage.model.master import Column, ColumnPool
from workers.solvers.linear import NumericalTrouble, Stopped
from workers.solvers.search import Search


def solve(game: CoverageGame, search: Search[Timeline]) -> None:
    solve_from(None, game, search)


def solve_from(near: Marginals | None, game: CoverageGame, search: Search[Timeline]) -> None:
    """Take the steps. In a zero-sum game, `near` may be an answer of the marginal LP that stands in for the first."""
    many_floors = len(game.fleet.options_reaching(game.floors > 0)) > tuning.FLOORED_OPTIONS
    if is_early := many_floors and near is None and not game.payoffs.general:
        # The floors may be out of reach, which `meet_floors` then proves.
        with suppress(NumericalTrouble):
            near = _relax_large(game, search)
    game, first = meet_floors(game, search, near if is_early else None) if game.floors.any() else (game, None)
    evaluator, pool = Evaluator(game, search), ColumnPool()
    if first:
        evaluator.keep_if_better(first.coverage, first.timeline)
        pool.add([Column.of_timeline(first.timeline(), first.coverage)])
    if game.payoffs.general:
        if not search.closed:
            (GuaranteeSearch if game.payoffs.window else MultipleLPs)(game, evaluator, pool, search).run()
        spread(game, evaluator, search, None)
        return
    reserve = tuning.RESERVED_FOR_TIERS * search.seconds_left
    spare = game.fleet.counts > 0
    if not search.closed:
        near = near if near or is_early else _relax_large(game, search)
        maximin = MaximinSolver(game.fleet, evaluator.goal, search, pool, near)
        spare = _raise_the_worst_case(game, evaluator, maximin, search, reserve)
    out_of_time = not search.closed and search.seconds_left < reserve
    tiered = near is not None and near.tiered and _is_realised(game.fleet, near, evaluator.best[0])
    spread(game, evaluator, search, raise_tiers(game.fleet, evaluator, spare, search, tiered))
    if out_of_time:
        raise Stopped


def _relax_large(game: CoverageGame, search: Search[Timeline]) -> Marginals | None:
    """Return marginals from a method for large zero-sum games, or None if the exact LP suits the game better."""
    goal = goal_of(game)
    return relax_at_bottleneck(game.fleet, goal, search) or relax_nearly(game.fleet, goal, search)


def _is_realised(fleet: Fleet, marginals: Marginals, coverage: Floats) -> bool:
    """Whether a strategy has nearly all the coverage of these marginals."""
    due = np.minimum(fleet.covered_by @ marginals.shares, 1)
    return bool(np.maximum(due - coverage, 0).sum() <= tuning.HOPELESS * due.sum())


def _raise_the_worst_case(
    game: CoverageGame, evaluator: Evaluator, maximin: MaximinSolver, search: Search[Timeline], reserve: float
) -> Mask:
    """Returns the types with units to spare. If only some types have, it ends with `reserve` seconds left for them."""
    evaluator.certify(maximin.relaxed)
    types = np.count_nonzero(game.fleet.counts)
    steps = maximin.steps(tolerances.ROUND_SHARE * search.tolerance(maximin.bound), annealing=True)
    # The strategy that meets the floors may be within the gap already.
    for step in () if search.closed and game.floors.any() else steps:
        evaluator.certify(maximin.relaxed)
        search.prove(maximin.bound, error=maximin.error)
        evaluator.keep_if_better(step.coverage, step.timeline)
        if search.closed or (search.seconds_left < reserve and 0 < maximin.spare_types().sum() < types):
            break
    search.prove(maximin.bound, error=maximin.error)
    return maximin.spare_types()
