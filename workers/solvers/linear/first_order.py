"""Nears the optimum of a large program with nothing but products of its matrix and a vector.

It is the primal-dual hybrid gradient method, with reflected Halpern steps and restarts (Lu and Yang 2024):

    x' = x + (objective - matrix.T @ y) / weight, within its limits
    y' = y + weight * (matrix @ (2 x' - x) - row_upper), at least 0
    (x, y) = anchor + k / (k + 1) * (2 (x', y') - (x, y) - anchor)      at the k-th step since a restart

OR-Tools has such a method, PDLP. But that ends by its own residuals, and here a caller can repair an early answer and
prove it good. On 30,000 flights this takes under a third of the time.
"""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from app.base.arrays import Floats
from workers.solvers.linear import tuning
from workers.solvers.linear.program import Program
from workers.solvers.linear.stop import StopToken


def approximations(program: Program, stop: StopToken) -> Iterator[tuple[Floats, Floats]]:
    """Values and duals without end, and with no promise that they are feasible. Rows must have no lower limit."""
    # With rows in order of length, the processor predicts where each ends, which halves the time of a product.
    order = np.argsort(np.diff(program.matrix.indptr), kind="stable")
    ordered, own_place = program.matrix[order], np.argsort(order)
    # So scaled, the matrix has a norm of at most 1, and a step of 1 converges (Chambolle and Pock 2011).
    sizes = abs(ordered)
    columns, rows = (1 / np.sqrt(np.where(total > 0, total, 1)) for total in (sizes.sum(0), sizes.sum(1)))
    # Single precision halves the memory that each step reads.
    matrix = sp.csr_array(sp.diags_array(rows) @ ordered @ sp.diags_array(columns), dtype=np.float32)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    objective, lower, upper, limits = (
        each.astype(np.float32)
        for each in (
            program.objective * columns,
            program.lower / columns,
            program.upper / columns,
            program.row_upper[order] * rows,
        )
    )
    x, y, transposed = np.zeros_like(objective), np.zeros_like(limits), matrix.T
    weight, steps = _length(objective) / (_length(limits) or 1), 0
    while True:
        anchor_x, anchor_y, since, first, last = x, y, 0, np.inf, np.inf
        while True:
            stop.check()
            for _ in range(tuning.STEPS_A_CHECK):
                from_x, from_y, since = x, y, since + 1
                to_x = np.minimum(np.maximum(x + (objective - transposed @ y) / weight, lower), upper)
                reflected = 2 * to_x - x
                to_y = np.maximum(y + weight * (matrix @ reflected - limits), 0)
                pull = since / (since + 1)
                x, y = anchor_x + pull * (reflected - anchor_x), anchor_y + pull * (2 * to_y - y - anchor_y)
                if since == 1:
                    first = _residual(matrix, weight, to_x - from_x, to_y - from_y)
            steps += tuning.STEPS_A_CHECK
            yield to_x * columns, (to_y * rows)[own_place]
            residual = _residual(matrix, weight, to_x - from_x, to_y - from_y)
            stalled = last < residual < tuning.NECESSARY_DECAY * first
            if residual < tuning.SUFFICIENT_DECAY * first or stalled or since > tuning.LONGEST_RUN * steps:
                break
            last = residual
        x, y = to_x, to_y
        if (moved_x := _length(x - anchor_x)) and (moved_y := _length(y - anchor_y)):
            weight = (weight * moved_y / moved_x) ** 0.5


def _residual(matrix: sp.csr_array, weight: float, step_x: Floats, step_y: Floats) -> float:
    """The length of a step, in the norm in which steps only get shorter."""
    crossed = float((step_y * (matrix @ step_x)).sum())
    return float(max(weight * _length(step_x) ** 2 + _length(step_y) ** 2 / weight - 2 * crossed, 0) ** 0.5)


def _length(vector: NDArray[np.floating]) -> float:
    """Without BLAS, whose threads would spin on the cores that other jobs need."""
    return float(np.square(vector, dtype=np.float64).sum() ** 0.5)
