"""A local search for cheaper covers, where the LP says little, as with equal costs.

It keeps a selection just under the best cost. Each swap drops sets until there is room for another, adds one on a bare
target, and raises the weight of the targets that are then still bare. This is row weighting (Gao et al. 2015).
"""

from collections.abc import Iterator
from itertools import count

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.linear import StopToken
from workers.solvers.staffing import tuning


def cheaper_covers(
    covers: sp.csr_array, price: Floats, chosen: list[int], rng: np.random.Generator, stop: StopToken
) -> Iterator[list[int]]:
    """Each cheaper than the last, from the `chosen` sets on, until it is stopped."""
    targets_of = [each.tolist() for each in np.split(covers.indices, covers.indptr[1:-1])]
    by_target = covers.T.tocsr()
    sets_on = [each.tolist() for each in np.split(by_target.indices, by_target.indptr[1:-1])]
    cost, weight, guards = np.maximum(price, tolerances.ROUNDING).tolist(), [1] * len(sets_on), [0] * len(sets_on)
    # For a chosen set, the weight that only it covers; for any other, the bare weight that it would cover.
    score, moved, picked = [len(each) for each in targets_of], [0] * len(cost), set[int]()
    bare = set(range(len(sets_on)))

    def flip(one: int, change: int) -> None:
        picked.discard(one)
        for target in targets_of[one]:
            guards[target] += change
            others = guards[target] - (change > 0)
            if others == 0:
                (bare.discard if change > 0 else bare.add)(target)
            for other in sets_on[target] if others < 2 else ():
                if other != one and (others == 0 or other in picked):
                    score[other] -= change * weight[target]
        picked.update([one] * (change > 0))

    for one in chosen:
        flip(one, 1)
    best, newest = sum(cost[one] for one in picked) - tolerances.NEGLIGIBLE, -1
    cheapest = min(cost)
    for swap in count(1):
        stop.check()
        if bare:
            candidates = sets_on[list(bare)[int(rng.random() * len(bare))]]
            newest = max(
                candidates, key=lambda one: (swap - moved[one] > tuning.TABU_SWAPS, score[one] / cost[one], -moved[one])
            )
            flip(newest, 1)
            moved[newest] = swap
        spent = sum(cost[one] for one in picked)
        if not bare and spent < best:
            best = spent - tolerances.NEGLIGIBLE
            yield list(picked)
        for target in bare:
            weight[target] += 1
            for one in sets_on[target]:
                score[one] += 1
        while picked and spent + cheapest >= best:
            dropped = min(picked, key=lambda one: (one == newest, score[one] / cost[one], moved[one]))
            flip(dropped, -1)
            moved[dropped], spent = swap, spent - cost[dropped]
