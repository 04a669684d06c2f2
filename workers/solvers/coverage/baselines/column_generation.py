"""The mixed-strategy LP by column generation, with an integer program for each new deployment.

It is the exact baseline of Sinha 2018. A general-sum game takes one such LP for each target that could
be the one attacked.
"""

from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage.baselines.common import generate, solve_t_lps
from workers.solvers.coverage.game import CoverageGame
from workers.solvers.coverage.model.evaluator import Evaluator
from workers.solvers.coverage.model.marginal import relax
from workers.solvers.coverage.model.target_bounds import TargetBounds
from workers.solvers.search import Search


def solve(game: CoverageGame, search: Search[Timeline]) -> None:
    evaluator = Evaluator(game, search)
    search.stage = "relax"
    evaluator.certify(marginals := relax(game.fleet, evaluator.goal, search))
    worst = marginals.bound
    if game.payoffs.general:
        bounds = TargetBounds(game.payoffs, search)
        bounds.cap(worst, tolerances.DUALITY_ERROR)
        solve_t_lps(game, bounds, None, evaluator, search)
        return
    search.stage = "close"
    tolerance = tolerances.ROUND_SHARE * search.tolerance(worst)
    for mixture, bound, error in generate(game.fleet, evaluator.goal, [], None, tolerance, search):
        search.prove(bound, error=error)
        evaluator.keep_if_better(mixture.coverage, mixture.timeline)
        if search.closed:
            return
