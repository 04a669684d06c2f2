"""What raising one row's limit by a given step adds to a linear program's optimum."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from app.arrays import Floats, Ints, Mask
from workers.solvers.linear.backend import solve_lp
from workers.solvers.linear.brake import Brake
from workers.solvers.linear.program import Basis, Program, Solution

_EFFORT = 1_500_000
"""Matrix entries that may be solved again, over all rows."""
_TRUSTED = 0.9
"""A dual that holds for this share of its step is within a tenth of the truth."""


def gains(program: Program, solution: Solution, rows: Ints, steps: Floats, brake: Brake) -> Floats:
    """A dual says so only until the basis changes; at a tie, that is at once. There the program is solved again."""
    found = np.maximum(solution.duals[rows], 0) * steps
    priced = np.flatnonzero(found > 1e-13)
    doubtful = priced[~_basis_holds(program, solution, rows[priced], _TRUSTED * steps[priced])]
    for place in doubtful[np.argsort(-found[doubtful])][: max(_EFFORT // program.matrix.nnz, 2)]:
        roomier = program.row_upper.copy()
        roomier[rows[place]] += steps[place]
        better = solve_lp(replace(program, row_upper=roomier), brake, method="dual", start=solution.basis)
        found[place] = np.clip(better.objective - solution.objective, 0, found[place])
    return np.where(found > 1e-11, found, 0)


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
    return np.asarray(((moved >= lower - 1e-9) & (moved <= upper + 1e-9)).all(1))
