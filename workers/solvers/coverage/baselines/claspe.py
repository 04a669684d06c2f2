"""CLASPE (Gan 2015): a t-LP for each target by column generation, pruned by u-LPs.

A new column comes from the extended greedy approach when that finds one, and from a MILP when not.

A target's u-LP is its t-LP over the marginal polytope:

    maximise    defender's utility at coverage[target]
    subject to  worst <= denial at coverage[t] for each t, with equality for the target

We depart from the paper in three ways. A t-LP's constraint is an exact penalty, so it needs no first phase. A u-LP that
one LP shows to be infeasible is skipped. The slave MILP has a row for each post on the one target that counts against
it.
"""

from dataclasses import replace

import numpy as np

from app.base.arrays import Floats, Ints
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage.baselines.common import marginal_polytope, solve_t_lps
from workers.solvers.coverage.game import CoverageGame, Fleet
from workers.solvers.coverage.model.evaluator import Evaluator
from workers.solvers.coverage.model.marginal import relax
from workers.solvers.coverage.model.pricing import greedy_by_gain
from workers.solvers.coverage.model.target_bounds import TargetBounds
from workers.solvers.linear import Builder, solve_lp
from workers.solvers.search import Search


def solve(game: CoverageGame, search: Search[Timeline]) -> None:
    evaluator = Evaluator(game, search)
    search.stage = "relax"
    if not game.payoffs.general:
        evaluator.certify(relax(game.fleet, evaluator.goal, search))
    solve_t_lps(game, _u_lps(game, evaluator, search), extended_greedy, evaluator, search)


def _u_lps(game: CoverageGame, evaluator: Evaluator, search: Search[Timeline]) -> TargetBounds:
    """Each t-LP's bound over marginal coverage (equations 14, 15 and 17 to 20)."""
    own, denial, active, builder = game.payoffs.defender, game.payoffs.denial, evaluator.goal.active_targets, Builder()
    _, coverage = marginal_polytope(builder, game.fleet)
    worst = builder.variables(1, lower=-tolerances.BEYOND_PAYOFFS, upper=tolerances.BEYOND_PAYOFFS, objective=1)
    rows = builder.rows(len(coverage), upper=np.where(active, denial.uncovered, np.inf))
    builder.put(rows, worst)
    builder.put(rows, coverage, -denial.stake)
    program = builder.build()
    denying = solve_lp(program, search).required()
    # A target that is poorer, uncovered, than what the attacker is sure of has no feasible u-LP.
    bounds = TargetBounds(game.payoffs, search)
    bounds.cap(denying.bound, tolerances.DUALITY_ERROR)
    bounds.tighten(~active, -np.inf, -np.inf)
    bounds.prove()
    for target in np.flatnonzero(np.isfinite(bounds.values)).tolist():
        gain, row_lower = np.zeros(len(program.objective)), program.row_lower.copy()
        gain[coverage[target]], row_lower[rows[target]] = own.stake[target], denial.uncovered[target]
        solution = solve_lp(replace(program, objective=gain, row_lower=row_lower), search, start=denying.basis)
        bound = own.uncovered[target] + solution.bound
        bounds.tighten(target, bound, bound + tolerances.DUALITY_ERROR)
    return bounds


def extended_greedy(fleet: Fleet, weights: Floats) -> Ints:
    """The better of two greedy answers: one that ignores the negative weight, and one that avoids its target."""
    shunned = fleet.covers @ (weights < 0) > 0
    answers = [
        greedy_by_gain(fleet, np.maximum(weights, 0), barred)
        for barred in (shunned & False, shunned)[: 1 + shunned.any()]
    ]
    return max(answers, key=lambda options: float(weights @ (fleet.covers[options].sum(0) > 0)))
