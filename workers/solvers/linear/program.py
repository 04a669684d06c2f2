"""A program as arrays, a builder that assembles one block by block, and its solution."""

import math
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from app.base.arrays import Floats, Ints, Mask, sum_by
from workers.solvers import tolerances
from workers.solvers.linear import tuning


class NumericalTrouble(Exception):
    """No solver could settle a program."""


@dataclass(frozen=True, kw_only=True)
class Program:
    """Maximise `objective @ x` with `row_lower <= matrix @ x <= row_upper` and `lower <= x <= upper`."""

    objective: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    matrix: sp.csr_array
    row_lower: Floats
    row_upper: Floats

    @property
    def quickest_method(self) -> Literal["primal", "interior"]:
        """For a solve with no starting basis."""
        return "interior" if len(self.row_lower) > tuning.INTERIOR_ROWS else "primal"

    def only(self, variables: Mask) -> "Program":
        """With the other variables at 0."""
        kept = np.flatnonzero(variables[self.matrix.indices])
        entries = self.matrix.data[kept], (variables.cumsum() - 1)[self.matrix.indices[kept]]
        shape = len(self.row_lower), int(variables.sum())
        return replace(
            self,
            objective=self.objective[variables],
            lower=self.lower[variables],
            upper=self.upper[variables],
            integer=self.integer[variables],
            matrix=sp.csr_array((*entries, np.searchsorted(kept, self.matrix.indptr)), shape=shape),
        )

    def without(self, variables: Ints) -> "Program":
        """With these variables, whose lower limit is 0, held there. All keep their indices."""
        upper = self.upper.copy()
        upper[variables] = 0
        return replace(self, upper=upper)

    def optimal_face(self, optimum: "Solution") -> "Program":
        """Without what no optimum can do: use a variable that costs value, or leave slack in a row that has a price."""
        costly = (self.reduced_costs(optimum.duals) < -tolerances.FEASIBILITY) & (optimum.values == self.lower)
        priced = (optimum.duals > tolerances.FEASIBILITY) & np.isfinite(self.row_upper)
        upper, row_lower = np.where(costly, self.lower, self.upper), np.where(priced, self.row_upper, self.row_lower)
        return replace(self, upper=upper, row_lower=row_lower)

    def rounded(self, values: Floats) -> Floats:
        return np.where(self.integer, values.round(), values)

    def most_fractional(self, values: Floats) -> int | None:
        """The integer variable that is furthest from a whole number, if any is."""
        off = np.abs(values - self.rounded(values))
        return int(off.argmax()) if off.max(initial=0) > tolerances.FEASIBILITY else None

    def reduced_costs(self, duals: Floats) -> Floats:
        """(variables,): what one more unit of each adds to the objective, less what its rows cost."""
        matrix = self.matrix
        return self.objective - sum_by(
            matrix.indices, matrix.data * duals.repeat(np.diff(matrix.indptr)), matrix.shape[1]
        )

    def bound_from(self, duals: Floats) -> float:
        """A bound on the optimum that holds for any duals, however inexact (weak duality)."""
        side = np.where(duals > 0, self.row_upper, self.row_lower)
        duals = np.where(np.isfinite(side), duals, 0.0)
        reduced = self.reduced_costs(duals)
        corner = np.where(reduced > 0, self.upper, self.lower)
        return float(duals[duals != 0] @ side[duals != 0] + reduced[reduced != 0] @ corner[reduced != 0])


@dataclass(frozen=True)
class Basis:
    """Where the simplex method ended. It also starts a program with more variables or rows appended."""

    BASIC: ClassVar[int] = 5
    """MathOpt's code for a basic variable or row."""
    AT_LIMIT: ClassVar[int] = 0
    """Puts one at whichever of its limits is finite."""

    variables: Ints
    rows: Ints

    def squared(self) -> "Basis":
        """With one member a row, as MathOpt insists. If they are not independent, GLOP exchanges some."""
        variables, rows = self.variables.copy(), self.rows.copy()
        excess = int((variables == Basis.BASIC).sum() - (rows != Basis.BASIC).sum())
        variables[np.flatnonzero(variables == Basis.BASIC)[: max(excess, 0)]] = Basis.AT_LIMIT
        rows[np.flatnonzero(rows != Basis.BASIC)[: max(-excess, 0)]] = Basis.BASIC
        return Basis(variables, rows)


@dataclass(frozen=True, kw_only=True)
class Solution:
    """What a solver found. With no solution, `objective_value` is minus infinity."""

    values: Floats
    objective_value: float
    bound: float
    duals: Floats
    """What one more unit of each row's limit adds to the objective. Empty for an integer program."""
    basis: Basis | None = None

    @property
    def found(self) -> bool:
        return self.objective_value > -math.inf

    def among(self, variables: Mask) -> "Solution":
        """From the solution of `only(variables)`, that of the whole program."""
        if not self.found:
            return self
        values, statuses = np.zeros(len(variables)), np.full(len(variables), Basis.AT_LIMIT)
        values[variables] = self.values
        if self.basis:
            statuses[variables] = self.basis.variables
        return replace(self, values=values, basis=self.basis and replace(self.basis, variables=statuses))

    def required(self) -> "Solution":
        """For a program that is feasible by construction."""
        if not self.found:
            raise NumericalTrouble("no solution was found to a program that has one")
        return self


class Builder:
    """Hands out arrays of indices, shaped as the caller likes, and takes coefficients for them."""

    def __init__(self) -> None:
        self._variables: list[Floats] = [np.zeros((4, 0))]
        self._rows: list[Floats] = [np.zeros((2, 0))]
        self._entries: list[list[Any]] = [[np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0)]]
        self._width = self._height = 0

    @classmethod
    def extending(cls, program: Program) -> "Builder":
        """One that starts with a program's variables and rows, at the same indices."""
        builder, (height, width) = cls(), program.matrix.shape
        variables = builder.variables(
            width, lower=program.lower, upper=program.upper, objective=program.objective, integer=program.integer
        )
        builder.put_matrix(
            builder.rows(height, lower=program.row_lower, upper=program.row_upper), variables, program.matrix
        )
        return builder

    def variables(
        self,
        shape: int | tuple[int, ...],
        *,
        upper: ArrayLike,
        lower: ArrayLike = 0.0,
        objective: ArrayLike = 0.0,
        integer: bool | Mask = False,
    ) -> Ints:
        indices = _block(self._variables, self._width, shape, objective, lower, upper, integer)
        self._width += indices.size
        return indices

    def rows(self, shape: int | tuple[int, ...], *, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> Ints:
        indices = _block(self._rows, self._height, shape, lower, upper)
        self._height += indices.size
        return indices

    def equations(self, shape: int | tuple[int, ...], total: ArrayLike) -> Ints:
        return self.rows(shape, lower=total, upper=total)

    def put(self, rows: ArrayLike, variables: ArrayLike, coefficients: ArrayLike = 1.0) -> None:
        """Adds coefficients; the three arguments broadcast against each other."""
        self._entries.append([part.ravel() for part in np.broadcast_arrays(rows, variables, coefficients)])

    def put_matrix(self, rows: Ints, variables: Ints, matrix: Any) -> None:
        """Adds a (rows, variables) matrix, dense or sparse."""
        entries = sp.coo_array(matrix)
        self.put(rows[entries.row], variables[entries.col], entries.data)

    def build(self) -> Program:
        objective, lower, upper, integer = np.hstack(self._variables)
        row_lower, row_upper = np.hstack(self._rows)
        rows, variables, coefficients = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        matrix = sp.csr_array((coefficients, (rows, variables)), shape=(self._height, self._width), dtype=float)
        matrix.data[np.abs(matrix.data) < tolerances.DUST] = 0
        matrix.eliminate_zeros()
        return Program(
            objective=objective,
            lower=lower,
            upper=upper,
            integer=integer > 0,
            matrix=matrix,
            row_lower=row_lower,
            row_upper=row_upper,
        )


def _block(blocks: list[Floats], first: int, shape: int | tuple[int, ...], *fields: ArrayLike) -> Ints:
    shape = (shape,) if isinstance(shape, int) else shape
    block = np.empty((len(fields), *shape))
    for position, field in enumerate(fields):
        block[position] = field
    blocks.append(block.reshape(len(fields), -1))
    return np.arange(first, first + math.prod(shape)).reshape(shape)
