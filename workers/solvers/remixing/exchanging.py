"""Makes many deployments out of few: equally likely ones are merged in random pairs, and both results are kept.

Every option keeps its chance, and every linked target its coverage. The coverage of other targets drifts. Where it must
not fall below some least amount, each exchange of a round is accepted by the Metropolis rule, with the chance

    min(1, exp(sum of prices[t] * the change in the sum of the two deployments' protection of t))

and the prices of the targets that would fall short are raised until none does.
"""

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Mask
from app.plans.draw.links import Links
from workers.solvers.coverage.strengths import is_partial, strongest
from workers.solvers.remixing.lottery import Lottery

_ROUNDS_AN_EXCHANGE = 4
"""The most rounds for each exchange that is asked for, where many are rejected."""
_PAIRS_AT_ONCE = 256
_PRICE_STEP, _MOST_PRICE_STEPS, _PRICE_KEPT = 0.1, 100, 0.8
"""What a shortfall adds to a price, how often before the round is given up, and the share left for the next round."""


def exchanged(
    start: Lottery,
    slices: int,
    links: Links,
    rng: np.random.Generator,
    exchanges: int,
    covers: sp.csr_array,
    least: Floats,
) -> Lottery:
    """Cuts the `start` into slices, each of which takes part in so many `exchanges` on average.

    Its chances must be multiples of 1 / `slices`. `covers` and `least` are of the targets to watch.
    """
    taken = np.repeat(start.taken, (start.chances * slices).astype(np.int64), 0)
    reach, pairs = covers.astype(np.float32).toarray(), len(taken) // 2

    def covered(deployments: Mask) -> Floats | Mask:
        if is_partial(covers):
            return strongest(covers, deployments.reshape(-1, len(reach))).reshape(*deployments.shape[:-1], len(least))
        return np.asarray(deployments @ reach > 0)

    spare, prices, done = np.maximum(covered(taken).sum(0) - least * slices, 0), np.zeros(len(least)), 0
    for _ in range(_ROUNDS_AN_EXCHANGE * exchanges):
        places = rng.permutation(len(taken))[: 2 * pairs].reshape(2, pairs)
        before = taken[places]
        parts = np.array_split(before, pairs // _PAIRS_AT_ONCE + 1, axis=1)
        after = before ^ np.vstack([links.merge(one, other, rng) ^ one for one, other in parts])
        change = covered(after).sum(0, float) - covered(before).sum(0, float)
        accepted, prices = _accepted(change, spare, _PRICE_KEPT * prices, rng)
        taken[places[:, accepted]] = after[:, accepted]
        spare += accepted @ change
        if (done := done + int(accepted.sum())) >= exchanges * pairs:
            break
    return Lottery(taken, np.full(len(taken), 1 / slices))


def _accepted(change: Floats, spare: Floats, prices: Floats, rng: np.random.Generator) -> tuple[Mask, Floats]:
    """Return a mask of exchanges that together take no more than is `spare` from any target, and the prices used."""
    luck = -rng.exponential(size=len(change))
    for _ in range(_MOST_PRICE_STEPS):
        accepted = change @ prices >= luck
        if not (short := spare + accepted @ change < 0).any():
            return accepted, prices
        prices = prices + _PRICE_STEP * short
    return np.zeros(len(change), bool), prices
