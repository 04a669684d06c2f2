"""What the deployments of an annealing run protect, as their units move.

Each *chain* is one deployment. One more target, with no weight, pads every option's targets to one length.
"""

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet


class Guards:
    """How many units of each chain are on each target, where every strength is 1."""

    def __init__(self, fleet: Fleet) -> None:
        self._targets, _ = _padded(fleet.covers)
        self._guards = np.zeros((tuning.CHAINS, fleet.targets + 1), np.int32)
        self._chain = np.arange(tuning.CHAINS)[:, None]

    def enter(self, options: Ints) -> None:
        """Add one option to each chain."""
        self._guards[self._chain, self._targets[options]] += 1

    def leave(self, options: Ints) -> None:
        self._guards[self._chain, self._targets[options]] -= 1

    def coverage(self) -> Floats:
        """(targets,): the mean over the chains."""
        return np.asarray((self._guards[:, :-1] > 0).mean(0))

    def gains(self, choices: Ints, weights: Floats) -> Floats:
        """Return the weight that each of the (chains, choices) options would add to its chain."""
        targets = self._targets[choices]
        bare = self._guards.ravel()[targets + self._chain[..., None] * self._guards.shape[1]] == 0
        return np.asarray(np.einsum("cot,cot->co", bare, weights[targets]))


class PartialGuards:
    """The same for partial strengths: each target's protection in each chain, and the units on each option."""

    def __init__(self, fleet: Fleet) -> None:
        self._targets, self._strengths = _padded(fleet.covers)
        self._options, self._offered = _padded(sp.vstack([fleet.covered_by, sp.csr_array((1, fleet.options))], "csr"))
        self._protection = np.zeros((tuning.CHAINS, fleet.targets + 1))
        self._units = np.zeros((tuning.CHAINS, fleet.options + 1), np.int32)
        self._chain = np.arange(tuning.CHAINS)[:, None]

    def enter(self, options: Ints) -> None:
        self._units[self._chain[:, 0], options] += 1
        spot = self._chain, self._targets[options]
        self._protection[spot] = np.maximum(self._protection[spot], self._strengths[options])

    def leave(self, options: Ints) -> None:
        self._units[self._chain[:, 0], options] -= 1
        targets = self._targets[options]
        taken = self._units.ravel()[self._options[targets] + self._chain[..., None] * self._units.shape[1]] > 0
        self._protection[self._chain, targets] = (self._offered[targets] * taken).max(2)

    def coverage(self) -> Floats:
        return np.asarray(self._protection[:, :-1].mean(0))

    def gains(self, choices: Ints, weights: Floats) -> Floats:
        targets = self._targets[choices]
        present = self._protection.ravel()[targets + self._chain[..., None] * self._protection.shape[1]]
        return np.asarray(np.einsum("cot,cot->co", np.maximum(self._strengths[choices] - present, 0), weights[targets]))


def _padded(matrix: sp.csr_array) -> tuple[Ints, Floats]:
    """Return each row's columns and entries as tables. A short row is filled with one more column, and with 0."""
    entries, shape = matrix.tocoo(), (matrix.shape[0], np.diff(matrix.indptr).max())
    spot = entries.row, np.arange(entries.nnz) - matrix.indptr[entries.row]
    columns, values = np.full(shape, matrix.shape[1]), np.zeros(shape)
    columns[spot], values[spot] = entries.col, entries.data
    return columns, values
