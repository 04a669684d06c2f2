"""Names for the array types used throughout, and a few small operations on them."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]


def sum_by(group: Ints, amounts: Floats | Ints, groups: int) -> Floats:
    """Return the sum of `amounts` in each of `groups` groups, where `group` gives each amount's group."""
    return np.bincount(group, amounts, minlength=groups).astype(np.float64, copy=False)


def runs(group: Ints, groups: int) -> Iterator[slice]:
    """Return the slice of the sorted array `group` that each group fills. An absent group's slice is empty."""
    edges = np.searchsorted(group, np.arange(groups + 1)).tolist()
    return (slice(first, last) for first, last in pairwise(edges))


def ranges(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """Concatenate the ranges from each `first` up to its `last`. Return each element's range index, and its value."""
    sizes = last - first
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) + (last - sizes.cumsum())[owner]
