"""Weighted set cover, and its LP.

    minimise    sum of price[s] * taken[s], each 0 or 1
    subject to  sum of taken[s] over the sets on t >= 1      each target; the duals are what the targets are worth

The LP has few rows and may have very many sets. It is solved on a *core* of them, and the others are priced in.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints, Mask
from workers.solvers import tolerances
from workers.solvers.linear import Builder, Program, StopToken, solve_lp
from workers.solvers.sparse import columns_in_row
from workers.solvers.staffing import tuning


@dataclass(frozen=True, kw_only=True)
class FractionalCover:
    """An answer of that LP."""

    shares: Floats
    """(sets,), like the next two."""
    surcharge: Floats
    """What taking a set adds to the bound."""
    core: Mask
    bound: float
    """No cover costs less."""


@dataclass(frozen=True, kw_only=True)
class Cover:
    """The sets, and the targets that are still to be covered."""

    covers: sp.csr_array
    """(sets, targets)"""
    price: Floats
    """(sets,), like the next."""
    option: Ints
    """In the staffing game."""

    @cached_property
    def grain(self) -> float:
        """What every price is a multiple of, or 0."""
        parts = 1
        for price in np.unique(self.price).tolist():
            fraction = Fraction(price).limit_denominator(tuning.FINEST_GRAIN)
            parts = math.lcm(parts, fraction.denominator)
            if abs(fraction - price) > tolerances.FORMULA_ERROR * price or parts > tuning.FINEST_GRAIN:
                return 0.0
        return 1 / parts

    def rounded_up(self, bound: float) -> float:
        """Round a bound up to a multiple of the grain, since every cover costs such a multiple."""
        return (
            max(self.grain * float(np.ceil(bound / self.grain - tolerances.PART_OF_A_GRAIN)), bound)
            if self.grain
            else bound
        )

    def targets_of(self, one: int) -> Ints:
        return columns_in_row(self.covers, one)

    def only(self, sets: Ints | Mask) -> "Cover":
        return Cover(covers=self.covers[sets], price=self.price[sets], option=self.option[sets])

    def after(self, taken: Ints) -> "Cover":
        """What is left to cover once these sets are taken. Every set keeps its number."""
        return replace(self, covers=self.covers[:, self.covers[taken].sum(0) == 0])

    def program(self) -> Program:
        builder = Builder()
        taken = builder.variables(len(self.price), upper=1, objective=-self.price, integer=True)
        builder.put_matrix(builder.rows(self.covers.shape[1], lower=1), taken, self.covers.T)
        return builder.build()

    def best_on_each_target(self, sets: Ints, count: int = 1) -> Ints:
        """Those of the `sets` that are among the first `count` on some target."""
        by_target = self.covers[sets].tocsc()
        by_target.sort_indices()
        rank = np.arange(by_target.nnz) - by_target.indptr[:-1].repeat(np.diff(by_target.indptr))
        return np.asarray(sets[np.unique(by_target.indices[rank < count])])

    def relax(self, start: Mask, stop: StopToken) -> FractionalCover:
        """Solve the LP, pricing sets in as needed. The sets in `start` must cover every target."""
        core, basis, rng = np.flatnonzero(start & (np.diff(self.covers.indptr) > 0)), None, np.random.default_rng(0)
        while True:
            # With no limit on the shares, the duals alone say what each set is worth.
            program = self.only(core).program()
            program = replace(program, upper=program.upper + np.inf)
            found = solve_lp(program, stop, start=basis, method="primal" if basis else "dual").required()
            worth, basis = np.maximum(-found.duals, 0), found.basis
            surcharge = self.price - self.covers @ worth
            gaining = np.setdiff1d(np.flatnonzero(surcharge < -tolerances.FEASIBILITY), core, assume_unique=True)
            if not len(gaining):
                break
            # Many sets gain alike. Shaken a little, different ones come first on different targets.
            order = np.argsort(surcharge[gaining] * rng.uniform(1, 1 + tuning.DIVING_NOISE, len(gaining)))
            core = np.r_[core, self.best_on_each_target(gaining[order])]
        shares, in_core = np.zeros(len(self.price)), np.zeros(len(self.price), bool)
        shares[core], in_core[core] = found.values, True
        bound = float(worth.sum() + np.minimum(surcharge, 0).sum())
        return FractionalCover(shares=shares, surcharge=np.maximum(surcharge, 0), core=in_core, bound=bound)

    def without_surplus(self, taken: Ints) -> Ints:
        """A cover less the sets that the others make needless, dearest first."""
        guards, kept = self.covers[taken].sum(0), []
        for one in taken[np.argsort(-self.price[taken], kind="stable")].tolist():
            if (guards[targets := self.targets_of(one)] > 1).all():
                guards[targets] -= 1
            else:
                kept.append(one)
        return np.array(kept, np.int64)
