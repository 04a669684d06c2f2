"""What raising one row's limit by a given step adds to a linear program's optimum."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from app.base.arrays import Floats, Ints, Mask
from workers.solvers import tolerances
from workers.solvers.linear import tuning
from workers.solvers.linear.backend import solve_lp
from workers.solvers.linear.program import Basis, Program, Solution
from workers.solvers.linear.stop import StopToken


def gains(program: Program, solution: Solution, rows: Ints, steps: Floats, stop: StopToken) -> Floats:
    """A dual says so only until the basis changes; at a tie, that is at once. There the program is solved again."""
    found = np.maximum(solution.duals[rows], 0) * steps
    priced = np.flatnonzero(found > tolerances.DUST)
    doubtful = priced[~_basis_holds(program, solution, rows[priced], tuning.TRUSTED_STEP * steps[priced])]
    for place in doubtful[np.argsort(-found[doubtful])][: max(tuning.RANGING_EFFORT // program.matrix.nnz, 2)]:
        roomier = program.row_upper.copy()
        roomier[rows[place]] += steps[place]
        better = solve_lp(replace(program, row_upper=roomier), stop, method="dual", start=solution.basis)
        found[place] = np.clip(better.objective_value - solution.objective_value, 0, found[place])
    return np.where(found > tolerances.IMPROVEMENT, found, 0)


def _basis_holds(program: Program, solution: Solution, rows: Ints, steps: Floats) -> Mask:
    height = len(program.row_lower)
    if solution.basis is None or not len(rows):
        return np.zeros(len(rows), bool)
    basic = np.r_[solution.basis.variables, solution.basis.rows] == Basis.BASIC
    try:
        factors = splu(sp.hstack([program.matrix, -sp.eye_array(height)], format="csc")[:, basic])
    except (RuntimeError, ValueError):
        return np.zeros(len(rows), bool)
    pushes = np.zeros((height, len(rows)))
    pushes[rows, np.arange(len(rows))] = steps
    moved = np.r_[solution.values, program.matrix @ solution.values][basic] + factors.solve(pushes).T
    lower, upper = np.r_[program.lower, program.row_lower][basic], np.r_[program.upper, program.row_upper][basic]
    return np.asarray(((moved >= lower - tolerances.FEASIBILITY) & (moved <= upper + tolerances.FEASIBILITY)).all(1))
