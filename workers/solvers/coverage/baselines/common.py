"""What the published algorithms share: the unreduced marginal polytope, and column generation with no frills.

The polytope, with `load[t]` the sum of `shares[o]` over the options on `t`:

    sum of shares[o] over a type <= counts[type],   shares[o] <= 1,   coverage[t] <= 1
    coverage[t] <= load[t] <= coverage[t], or that times the number of units where overlap is allowed
"""

from collections.abc import Callable, Iterator

import numpy as np

from app.base.arrays import Floats, Ints
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage.game import CoverageGame, Fleet
from workers.solvers.coverage.model import pricing
from workers.solvers.coverage.model.evaluator import Evaluator
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.master import Column, Master, Mixture
from workers.solvers.coverage.model.target_bounds import TargetBounds
from workers.solvers.coverage.model.target_lp import TargetLP
from workers.solvers.linear import Builder
from workers.solvers.search import Search, pricing_error

Heuristic = Callable[[Fleet, Floats], Ints]


def marginal_polytope(builder: Builder, fleet: Fleet) -> tuple[Ints, Ints]:
    """Variables for options' shares and targets' coverage. With overlap, a target's load may pass its coverage."""
    shares, coverage = builder.variables(fleet.options, upper=1), builder.variables(fleet.targets, upper=1)
    builder.put(builder.rows(len(fleet.counts), upper=fleet.counts)[fleet.type], shares)
    at_most, at_least = builder.rows(fleet.targets, lower=0), builder.rows(fleet.targets, upper=0)
    for rows, guards in ((at_most, 1), (at_least, 1 if fleet.exclusive else max(fleet.counts.sum(), 1))):
        builder.put_matrix(rows, shares, fleet.covered_by)
        builder.put(rows, coverage, -guards)
    return shares, coverage


def generate(
    fleet: Fleet, goal: Goal, columns: list[Column], quick: Heuristic | None, tolerance: float, search: Search[Timeline]
) -> Iterator[tuple[Mixture, float, float]]:
    """Mixtures, each with a bound and its error. A round adds a column: from `quick`, or else from the MILP."""
    master, bound, error = Master(goal, np.inf), np.inf, 0.0
    for column in [Column.of_deployment(fleet, np.zeros(0, np.int64)), *columns]:
        master.add(column)
    while master.has_news:
        mixture = master.solve(search)
        weights = mixture.weights
        enough = float(weights @ mixture.coverage) + tolerances.PRICING_SHARE * tolerance
        options = quick(fleet, weights) if quick else np.zeros(0, np.int64)
        yield mixture, bound, error
        column = Column.of_deployment(fleet, options)
        if column.worth(weights) <= enough or not master.add(column):
            priced = pricing.best(
                fleet, weights, search, seconds=np.inf, within=tolerances.PRICING_SHARE * tolerance, hint=options
            )
            bound, error = min((bound, error), (mixture.base + priced.bound, pricing_error(weights)))
            yield mixture, bound, error
            if bound - mixture.objective_value > tolerance:
                master.add(Column.of_deployment(fleet, priced.options))


def solve_t_lps(
    game: CoverageGame, bounds: TargetBounds, quick: Heuristic | None, evaluator: Evaluator, search: Search[Timeline]
) -> None:
    """In descending order of their `bounds`, for as long as one could beat the best so far."""
    search.stage = "close"
    columns: list[Column] = []
    for target in np.argsort(-bounds.values).tolist():
        bounds.prove()
        t_lp = TargetLP(game.payoffs, target)
        for goal in t_lp.goals(evaluator.goal):
            if search.settles(bounds.values[target]):
                break
            tolerance = t_lp.tolerance(goal, tolerances.ROUND_SHARE * search.tolerance(bounds.values[target]))
            for mixture, bound, error in generate(game.fleet, goal, columns, quick, tolerance, search):
                evaluator.keep_if_better(mixture.coverage, mixture.timeline)
                bounds.hold(t_lp, goal, bound, error)
                bounds.prove()
                if search.settles(bounds.values[target]):
                    break
            columns = mixture.columns
            if t_lp.taken(goal, mixture.coverage):
                break
