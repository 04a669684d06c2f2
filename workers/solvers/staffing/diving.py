"""Covers from the LP: take the sets that it likes best, solve it again for what is left, and so on to the end.

`refinements` does the same for one part of a cover at a time, much as Caprara et al. 1999 do with a Lagrangian bound.
"""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Ints, Mask
from workers.solvers import tolerances
from workers.solvers.linear import StopToken
from workers.solvers.staffing import tuning
from workers.solvers.staffing.cover import Cover, FractionalCover


def cover_by_diving(
    cover: Cover, relaxed: FractionalCover, most: float, rng: np.random.Generator, stop: StopToken
) -> Ints | None:
    """None as soon as it must cost more than `most`."""
    taken = np.zeros(0, np.int64)
    while cover.price[taken].sum() + relaxed.bound <= most + tolerances.NEGLIGIBLE:
        taken = np.append(taken, picked := _picks(cover, relaxed, rng))
        if not (cover := cover.after(picked)).covers.shape[1]:
            return taken
        start, core = relaxed.shares > 0, np.flatnonzero(relaxed.core)
        start[cover.best_on_each_target(core[np.argsort(relaxed.surcharge[core])], tuning.CARRIED_A_TARGET)] = True
        relaxed = cover.relax(start, stop)
    return None


def _picks(cover: Cover, relaxed: FractionalCover, rng: np.random.Generator) -> Ints:
    """The sets that the LP takes whole, and a few of those that it takes most, if they share no target."""
    shares = relaxed.shares
    used, whole = np.flatnonzero(shares), shares > 1 - tolerances.NEARLY_WHOLE
    order = used[np.argsort(-shares[used] * rng.uniform(1 - tuning.DIVING_NOISE, 1, len(used)))]
    picked, covered = whole.copy(), np.zeros(cover.covers.shape[1], bool)
    for one in order[: max(int(tuning.DIVING_SHARE * shares.sum()), 1)].tolist():
        if not covered[targets := cover.targets_of(one)].any():
            picked[one] = covered[targets] = True
    return np.flatnonzero(picked)


def refinements(
    cover: Cover, relaxed: FractionalCover, best: Ints, rng: np.random.Generator, stop: StopToken
) -> Iterator[Ints]:
    """Covers without end, none dearer than the last. Each gives up sets that lie together, and dives again."""
    used = relaxed.shares > 0
    together = cover.covers[used].T @ sp.diags_array(relaxed.shares[used]) @ cover.covers[used]
    while True:
        stop.check()
        freed = _neighbours(sp.csr_array(cover.covers[best] @ together @ cover.covers[best].T), rng)
        rest, start = cover.after(best[~freed]), used.copy()
        start[best[freed]] = True
        if (
            found := cover_by_diving(rest, rest.relax(start, stop), cover.price[best[freed]].sum(), rng, stop)
        ) is not None:
            yield (best := cover.without_surplus(np.r_[best[~freed], found]))


def _neighbours(affinity: sp.csr_array, rng: np.random.Generator) -> Mask:
    """A random part of the sets. Each is likelier to join the more the LP ties its targets to those of the others."""
    count = affinity.shape[0]
    freed, pull = np.zeros(count, bool), np.full(count, tolerances.NEARLY_WHOLE)
    for _ in range(min(int(rng.uniform(*tuning.FREED_SHARES) * count) + 1, tuning.MOST_FREED)):
        freed[one := np.where(freed, -1, pull * rng.random(count) ** 2).argmax()] = True
        row = slice(*affinity.indptr[one : one + 2])
        pull[affinity.indices[row]] += affinity.data[row]
    return freed
