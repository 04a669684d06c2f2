"""The integer program over purchases with marginal coverage, which gives the bound.

    minimise    sum of costs[k] * units[k], all whole
    subject to  sum of shares[o] over type k <= units[k]
                sum of shares[o] over the options on t >= required[t] * (1 + margin)
                the same two with whole shares of their own, for the targets that require 1
                units[k] > purchase[k] for some k        each refuted purchase

`margin` is 0. Under a limit on the cost, it is maximised instead.
"""

from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints
from workers.solvers.coverage.tuning import INTERIOR_OPTIONS
from workers.solvers.linear import Builder, Program, Solution, solve_lp
from workers.solvers.linear.backend import Method
from workers.solvers.search import Search
from workers.solvers.staffing.game import Staffing


def purchases(game: Staffing, refuted: list[Ints], *, below: float | None = None) -> Program:
    """Its first variables are the units of each type, the margin and the shares.

    It seeks the cheapest purchase; or, among those that cost `below` a limit, the one with the widest margin of
    coverage. No purchase is within one that has been `refuted`.
    """
    fleet, required, builder = game.fleet, game.required, Builder()
    units = builder.variables(
        len(game.costs), upper=fleet.counts, objective=-game.costs * (below is None), integer=True
    )
    margin = builder.variables(1, upper=0 if below is None else 1, objective=1)
    if below is not None:
        builder.put(builder.rows(1, upper=below), units, game.costs)
    # Targets that require certainty are covered in every deployment, so some whole choice covers them all.
    for targets, whole in ((required > 0, False), (required == 1, True)):
        useful = np.flatnonzero(fleet.covers @ targets)
        shares = builder.variables(len(useful), upper=1, integer=whole)
        staffed, met = builder.rows(len(units), upper=0), builder.rows(int(targets.sum()), lower=required[targets])
        builder.put(staffed[fleet.type[useful]], shares)
        builder.put(staffed, units, -1)
        builder.put_matrix(met, shares, fleet.covered_by[targets][:, useful])
        builder.put(met, margin, 0 if whole else -required[targets])
    for purchase in refuted:
        more = builder.variables(len(units), upper=1, integer=True)
        builder.put(builder.rows(1, lower=1), more)
        rows = builder.rows(len(units), lower=0)
        builder.put(rows, units)
        builder.put(rows, more, -(purchase + 1))
    return builder.build()


def options_used(game: Staffing, solution: Solution) -> Ints:
    """Return the options that have a share in a solution of that program."""
    useful = np.flatnonzero(game.fleet.covers @ (game.required > 0))
    return useful[solution.values[len(game.costs) + 1 :][: len(useful)] > 0]


def relax(game: Staffing, search: Search[Any]) -> Floats:
    """Proves the LP's bound, and returns its (types,) units."""
    program = purchases(game, [])
    method: Method = "interior" if len(program.objective) > INTERIOR_OPTIONS else program.quickest_method
    solution = solve_lp(program, search, method=method).required()
    search.prove(solution.bound)
    return solution.values[: len(game.costs)]
