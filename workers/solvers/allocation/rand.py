"""RAND (Sinha 2018, algorithm 1): comb sampling in each equality, lowering until no inequality is broken,
and raising until the equalities hold again. The strategy is the even mix of 1,000 such samples.

The paper leaves both repairs open for the general model. These are its rules for screening.
"""

import numpy as np

from app.base.arrays import Floats, Ints
from app.plans.draw.comb import comb
from app.plans.draw.rounding import ONE
from workers.solvers import tolerances
from workers.solvers.allocation import tuning
from workers.solvers.allocation.game import Allocation, Mix, deployment
from workers.solvers.allocation.initial import relax, start_search
from workers.solvers.search import Search


def solve(game: Allocation, search: Search[Mix]) -> None:
    fallback = start_search(game, search)
    sampler, rng, samples = _Sampler(game, relax(game, search)[0]), np.random.default_rng(0), []
    search.stage = "sample"
    for _ in range(tuning.SAMPLES):
        search.check()
        attempts = (sampler.attempt(rng) for _ in range(tuning.REPAIR_TRIES))
        samples.append(next((deployment(each) for each in attempts if each is not None), fallback))
    mix = Mix.of(samples, np.ones(tuning.SAMPLES))
    search.keep_regardless(game.worth(mix), lambda: mix)


class _Sampler:
    """Draws and repairs deployments. An equality is a *part*, and any other constraint a *limit*."""

    def __init__(self, game: Allocation, marginals: Floats) -> None:
        equal = game.least == game.most
        self._parts, self._totals = game.sums[equal], game.most[equal]
        self._limits, self._most = game.sums[~equal], game.most[~equal]
        self._members = np.split(self._parts.indices, self._parts.indptr[1:-1])
        self._part = np.repeat(np.arange(len(self._totals)), np.diff(self._parts.indptr))
        by_cell = self._limits.T.tocsr()
        self._limits_on = np.split(by_cell.indices, by_cell.indptr[1:-1])
        self._whole = np.floor(marginals + tolerances.FEASIBILITY)
        self._fraction = np.round(np.maximum(marginals - self._whole, 0) * ONE).astype(np.int64)
        size = self._totals @ self._parts
        self._shed_order = [
            sorted(cells.tolist(), key=lambda cell: (-size[cell], -len(self._limits_on[cell])))
            for cells in np.split(self._limits.indices, self._limits.indptr[1:-1])
        ]

    def attempt(self, rng: np.random.Generator) -> Floats | None:
        amounts, order = self._whole.copy(), self._parts.indices
        amounts[order] += comb(self._fraction[order], self._part, rng)
        slack = self._most - self._limits @ amounts
        for limit in np.argsort(slack)[: np.count_nonzero(slack < 0)].tolist():
            for cell in self._shed_order[limit]:
                self._change(amounts, slack, cell, -float(np.clip(-slack[limit], 0, amounts[cell])))
        missing = self._totals - self._parts @ amounts
        short: Ints = np.flatnonzero(missing > 0)
        for part in short[np.argsort(self._totals[short])].tolist():
            for cell in sorted(self._members[part], key=lambda cell: slack[self._limits_on[cell]].min(initial=np.inf)):
                added = slack[self._limits_on[cell]].min(initial=missing[part])
                self._change(amounts, slack, cell, added)
                missing[part] -= added
        return None if missing.any() else amounts

    def _change(self, amounts: Floats, slack: Floats, cell: int, change: float) -> None:
        if change:
            amounts[cell] += change
            slack[self._limits_on[cell]] -= change
