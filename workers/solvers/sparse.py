"""Reads sparse matrices without the cost of SciPy's indexing."""

from itertools import pairwise

import scipy.sparse as sp

from app.base.arrays import Ints


def columns_in_row(matrix: sp.csr_array, row: int) -> Ints:
    """Return the columns in which this row has an entry, as a view."""
    columns: Ints = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
    return columns


def columns_by_row(matrix: sp.csr_array) -> list[list[int]]:
    """Return the columns in which each row has an entry, as lists, which a loop in Python reads fastest."""
    columns = matrix.indices.tolist()
    return [columns[first:last] for first, last in pairwise(matrix.indptr.tolist())]
