"""ERASER-C (Kiekintveld 2009, equations 19 to 30): one integer program over schedules' marginals.

It is the program of `workers.solvers.eraser`, with its coverage in the polytope of `common`. Where schedules clash in
odd cycles, no strategy has those marginals. The objective is therefore only a bound: the marginals are decomposed into
deployments, and what those are worth is the value.

Where overlap is allowed, we take coverage to be at most the sum of the marginals, and at most 1.
"""

import numpy as np

from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage.baselines.common import marginal_polytope
from workers.solvers.coverage.game import CoverageGame
from workers.solvers.coverage.model.decomposition import decompose_marginals
from workers.solvers.coverage.model.evaluator import Evaluator
from workers.solvers.coverage.model.marginal import relax
from workers.solvers.eraser import commit
from workers.solvers.linear import Builder, StopToken
from workers.solvers.payoffs import GamePayoffs, too_wide
from workers.solvers.search import Search


def solve(game: CoverageGame, search: Search[Timeline]) -> None:
    evaluator, fleet, builder = Evaluator(game, search), game.fleet, Builder()
    if not game.payoffs.general:
        evaluator.certify(relax(fleet, evaluator.goal, search))
    search.stage = "solve"
    shares, coverage = marginal_polytope(builder, fleet)
    payoffs = (
        game.payoffs
        if game.payoffs.general
        else GamePayoffs(game.payoffs.defender.among(evaluator.goal.active_targets), None)
    )
    for solution in commit(
        builder, coverage[evaluator.goal.active_targets], payoffs, search, tolerances.NEGLIGIBLE / 2
    ):
        if not too_wide([payoffs.denial.covered, payoffs.denial.uncovered]):
            search.prove(solution.bound)
        wanted = solution.values[shares].clip(0, 1)
        apart = np.asarray(fleet.exclusive | (fleet.covered_by @ wanted <= 1 + tolerances.FEASIBILITY))
        # An answer that came at the time limit is still worth realising.
        timeline = decompose_marginals(fleet, wanted, apart, StopToken())
        search.keep_regardless(*evaluator.valued(fleet.coverage(timeline), lambda found=timeline: found))  # type: ignore[misc]
