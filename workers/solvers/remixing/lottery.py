"""A strategy as a table of deployments."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Mask, sum_by
from workers.solvers.coverage.strengths import is_partial, strongest

_DUST = 1e-15
"""A smaller chance is left by rounding, and could not keep a stretch of its own on a timeline."""


@dataclass(frozen=True)
class Lottery:
    """Deployments and their chances. It may be a part of a strategy, so the chances need not come to 1."""

    taken: Mask
    """(deployments, options)"""
    chances: Floats

    def __add__(self, other: "Lottery") -> "Lottery":
        """Both together, with each deployment that has a chance listed once."""
        taken, chances = np.vstack([self.taken, other.taken]), np.r_[self.chances, other.chances]
        taken, chances = taken[chances > _DUST], chances[chances > _DUST]
        bits = np.packbits(taken, axis=1)
        _, first, same = np.unique(bits.view(f"V{bits.shape[1]}").ravel(), return_index=True, return_inverse=True)
        return Lottery(taken[first], sum_by(same, chances, len(first)))

    def split(self, slices: int) -> tuple["Lottery", "Lottery"]:
        """The chances rounded down to multiples of 1 / `slices`, and the rest. That is exact for a power of 2."""
        whole = np.floor(self.chances * slices) / slices
        return Lottery(self.taken[whole > 0], whole[whole > 0]), Lottery(self.taken, self.chances - whole)

    def guards(self, covers: sp.csr_array) -> sp.csr_array:
        """(deployments, targets): how many options cover each, given the targets of each option."""
        return sp.csr_array(self.taken) @ (covers.sign() if is_partial(covers) else covers)

    def covered(self, covers: sp.csr_array) -> Floats | Mask:
        """(deployments, targets): the protection of each."""
        if is_partial(covers):
            return strongest(covers, self.taken)
        return np.asarray(self.guards(covers).astype(bool).toarray())

    def coverage(self, covers: sp.csr_array) -> Floats:
        """(targets,)"""
        if is_partial(covers):
            return self.chances @ strongest(covers, self.taken)
        return np.asarray(self.chances @ self.guards(covers).astype(bool))
