"""A good answer to a small integer program, with no proof, for the price of a few warm LPs."""

from dataclasses import replace

import numpy as np

from workers.solvers.linear.backend import solve_lp, solve_milp
from workers.solvers.linear.program import Program, Solution
from workers.solvers.linear.stop import StopToken


def dive(program: Program, stop: StopToken, *, within: float, seconds: float = np.inf) -> Solution:
    """Fixes the most fractional variable at the better of its two neighbours, until none is left.

    At a dead end an integer solver takes over, for these `seconds` or until `within` this much of the optimum.
    """
    narrowed, found = program, solve_lp(program, stop, method="dual")
    bound = found.bound
    while found.found:
        if (variable := program.most_fractional(found.values)) is None:
            return replace(found, values=program.rounded(found.values), bound=bound)
        halves = [_fixed(narrowed, variable, side(found.values[variable])) for side in (np.floor, np.ceil)]
        solutions = [solve_lp(half, stop, method="dual", start=found.basis) for half in halves]
        found, narrowed = max(zip(solutions, halves, strict=True), key=lambda each: each[0].objective_value)
    return solve_milp(program, stop, within=within, seconds=seconds)


def _fixed(program: Program, variable: int, value: float) -> Program:
    lower, upper = program.lower.copy(), program.upper.copy()
    lower[variable] = upper[variable] = value
    return replace(program, lower=lower, upper=upper)
