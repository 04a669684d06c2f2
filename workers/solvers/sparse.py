"""Reads sparse matrices without the cost of SciPy's indexing."""

import scipy.sparse as sp

from app.base.arrays import Ints


def columns_in_row(matrix: sp.csr_array, row: int) -> Ints:
    """Return the columns in which this row has an entry, as a view."""
    columns: Ints = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
    return columns
