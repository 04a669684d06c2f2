"""Solves a program with far more variables than rows on a few of them, and prices the others in (Bixby et al. 1992)."""

from dataclasses import replace

import numpy as np

from app.base.arrays import Mask
from workers.solvers import tolerances
from workers.solvers.linear import tuning
from workers.solvers.linear.backend import solve_lp
from workers.solvers.linear.program import Program, Solution
from workers.solvers.linear.stop import StopToken


def solve_by_sifting(program: Program, stop: StopToken, *, needed: Mask) -> Solution:
    """The program must have a solution in which all but the `needed` variables are 0, their lower limit."""
    rng, matrix = np.random.default_rng(0), program.matrix
    filled, taken = np.flatnonzero(np.diff(matrix.indptr)), needed.copy()
    picks = rng.integers(matrix.indptr[filled], matrix.indptr[filled + 1], (tuning.SIFTED_A_ROW, len(filled)))
    taken[matrix.indices[picks]] = True
    simplex, basis = True, None
    while True:
        part = program.without(np.flatnonzero(~taken))
        # The simplex method is several times as quick on the tours of a timetable, and far slower on random ones.
        if simplex:
            found = solve_lp(part, stop, start=basis, effort=tuning.SIFTING_EFFORT)
            simplex, basis = found.found, found.basis
        if not simplex:
            found = solve_lp(part, stop, method="interior").required()
        gain = np.where(taken, 0, program.reduced_costs(found.duals))
        # Many variables gain alike. Shaken a little, those that come in are not all on the same rows.
        entering = np.argsort(-gain * rng.uniform(1, 2, len(gain)))[: min(len(filled), (gain > tolerances.DUST).sum())]
        if not len(entering):
            return replace(found, bound=program.bound_from(found.duals), basis=None)
        taken[entering] = True
