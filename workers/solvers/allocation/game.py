"""An allocation game as arrays, and its strategies.

Every program of this family is made of its two blocks:

    `cells`     least[c] <= sum of amounts in constraint c <= most[c], all whole
    `attacks`   maximise sum of prior[k] * worst[k], with worst[type[t]] <= uncovered[t] + stake[t] * coverage[t]
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from app.base.arrays import Floats, Ints
from workers.solvers import tolerances
from workers.solvers.linear import Builder
from workers.solvers.payoffs import Payoffs


@dataclass(frozen=True)
class Mix:
    """A strategy: deployments with their probabilities."""

    amounts: sp.csr_array
    """(deployments, cells)"""
    probabilities: Floats

    @classmethod
    def of(cls, deployments: Sequence[sp.csr_array], probabilities: Floats) -> "Mix":
        kept = np.flatnonzero(probabilities > tolerances.DUST)
        amounts = sp.vstack([deployments[each] for each in kept.tolist()], format="csr")
        return cls(amounts, probabilities[kept] / probabilities[kept].sum())

    def deployments(self) -> list[sp.csr_array]:
        return [self.amounts[[place]] for place in range(len(self.probabilities))]


def deployment(amounts: Floats | Ints) -> sp.csr_array:
    """(1, cells)"""
    return sp.csr_array(np.round(amounts)[None].astype(float))


@dataclass(frozen=True, kw_only=True)
class Allocation:
    """The limits on cells, and what cells protect."""

    sums: sp.csr_array
    """(constraints, cells): 1 where the constraint holds the cell."""
    least: Floats
    most: Floats
    weights: sp.csr_array
    """(targets, cells)"""
    payoffs: Payoffs
    type: Ints
    """(targets,): who can attack it."""
    prior: Floats
    """(types,): 0 for one that has no target."""

    @cached_property
    def highest(self) -> Floats:
        """(cells,): the most that any one constraint lets each hold."""
        entries, highest = self.sums.tocoo(), np.full(self.sums.shape[1], np.inf)
        np.minimum.at(highest, entries.col, self.most[entries.row])
        return highest

    @cached_property
    def is_bihierarchy(self) -> bool:
        """Whether the constraints fall into two families, in neither of which any two cross (Budish 2013)."""
        shared, sizes = (self.sums @ self.sums.T).tocoo(), np.diff(self.sums.indptr)
        crossing = sp.coo_array(
            (shared.data < np.minimum(sizes[shared.row], sizes[shared.col]), shared.coords), shared.shape
        )
        crossing.eliminate_zeros()
        # Two colours suffice exactly when, in the doubled graph, no constraint is joined to its own copy.
        _, part = connected_components(sp.block_array([[None, crossing], [crossing, None]]), directed=False)
        return bool((part[: len(sizes)] != part[len(sizes) :]).all())

    def without_hopeless_targets(self) -> "Allocation":
        """With one attacker type, a target that no cell can protect would leave every strategy equally good.

        It gets the best payoff there is, so that the others decide.
        """
        kept = self.weights @ (self.highest > 0) > 0
        if len(self.prior) > 1 or kept.all() or not kept.any():
            return self
        payoffs = (np.where(kept, each, 1.0) for each in (self.payoffs.covered, self.payoffs.uncovered))
        return replace(self, payoffs=Payoffs(*payoffs))

    def cells(self, builder: Builder, gain: Floats | float = 0.0) -> Ints:
        """Variables for one deployment."""
        cells = builder.variables(len(self.highest), upper=self.highest, objective=gain, integer=True)
        builder.put_matrix(builder.rows(len(self.most), lower=self.least, upper=self.most), cells, self.sums)
        return cells

    def attacks(self, builder: Builder) -> Ints:
        """A row for each target, which holds its type's worst case. The caller subtracts stake times coverage."""
        rows = builder.rows(len(self.type), upper=self.payoffs.uncovered)
        limit = tolerances.BEYOND_PAYOFFS
        builder.put(
            rows, builder.variables(len(self.prior), lower=-limit, upper=limit, objective=self.prior)[self.type]
        )
        return rows

    def value(self, coverage: Floats) -> float:
        worst = np.full(len(self.prior), tolerances.BEYOND_PAYOFFS, np.float64)
        np.minimum.at(worst, self.type, self.payoffs.at(coverage))
        return float(self.prior @ worst)

    def coverage(self, mix: Mix) -> Floats:
        return np.asarray(self.weights @ (mix.probabilities @ mix.amounts), np.float64)

    def worth(self, mix: Mix) -> float:
        return self.value(self.coverage(mix))
