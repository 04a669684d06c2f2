"""The least value that any inputs within the uncertainty give, exactly. Factors lie in [low, high].

Detection. No utility falls when a rate rises, so every rate is at its lowest.

Attacker probabilities. The value is a weighted mean, which is least when the types below some utility have their
greatest weights and the others their least. It rises with each type's utility, so those are minimised first.

Zero-sum payoffs. Each type wants its target's factor at `high` if the defender loses there, and else at `low`. That
gives a bound, which is reached unless two types want one target's factor at opposite ends. Both ends are then tried,
best bound first. The value is concave in the factors, so nothing between the ends is worse.

Payoffs of the attacker's own. An attack is easiest to bring about when every other pays him its least. It is then his
choice for the factors f with

    f * theirs[t] >= greatest over j of min(low * theirs[j], high * theirs[j]) - 2 * error - tie[t]

which form an interval, and `f * own[t]` is least at one end of it. If ties go to the defender, it must beat the others.
"""

import heapq
from collections.abc import Callable
from itertools import count

import numpy as np

from app.base.arrays import Floats
from app.games.trust import Uncertainty
from app.plans.sensitivity.exposure import Exposure, Motives


def worst_value(exposure: Exposure, sizes: Uncertainty, check: Callable[[], None]) -> float:
    """`check` is called often, and may raise to end the work."""
    low, high, shifts = 1 / sizes.loss_factor, sizes.loss_factor, None
    if exposure.detection and sizes.detection:
        shifts = np.full((1, exposure.detection.rates.size), -sizes.detection)

    def weighted(utilities: Floats) -> float:
        return _least_mean(utilities, exposure.prior, sizes.prior_factor) - exposure.cost

    if exposure.motives is None:
        return _over_corners(exposure, exposure.own_after(shifts).ravel(), (low, high), weighted, check)
    if low == high:
        return weighted(exposure.stated)
    return weighted(np.minimum(_steered(exposure, exposure.motives, low, high), exposure.stated))


def _least_mean(utilities: Floats, prior: Floats, factor: float) -> float:
    order = np.argsort(utilities)
    utilities, prior = utilities[order], prior[order]
    raised = prior * (factor**2 - 1)
    last = int((((prior * utilities).sum() + (raised * utilities).cumsum()) / (prior.sum() + raised.cumsum())).argmin())
    weights = prior + raised * (np.arange(len(prior)) <= last)
    return float(weights / weights.sum() @ utilities)


def _over_corners(
    exposure: Exposure,
    own: Floats,
    ends: tuple[float, float],
    weighted: Callable[[Floats], float],
    check: Callable[[], None],
) -> float:
    def relaxed(settled: dict[int, float]) -> tuple[float, int | None]:
        """Return the bound with some factors settled, and a target whose factor is wanted at both ends."""
        check()
        given = np.zeros(len(exposure.targets))
        given[list(settled)] = list(settled.values())
        factors = np.where(given[exposure.target] > 0, given[exposure.target], np.where(own < 0, ends[1], ends[0]))
        utilities = exposure.least(factors * own)
        best = np.flatnonzero((factors * own == utilities[exposure.attacker]) & (exposure.prior[exposure.attacker] > 0))
        best = best[np.unique(exposure.attacker[best], return_index=True)[1]]
        best = best[own[best] != 0]
        at_high = factors[best] > ends[0]
        disputed = np.intersect1d(exposure.target[best[at_high]], exposure.target[best[~at_high]])
        return weighted(utilities), int(disputed[0]) if len(disputed) else None

    settled: dict[int, float] = {}
    waiting: list[tuple[float, int, int | None, dict[int, float]]] = []
    (bound, disputed), newest = relaxed(settled), count(0, -1)
    while disputed is not None:
        for branch in (settled | {disputed: end} for end in ends):
            value, further = relaxed(branch)
            heapq.heappush(waiting, (value, next(newest), further, branch))
        bound, _, disputed, settled = heapq.heappop(waiting)
    return bound


def _steered(exposure: Exposure, motives: Motives, low: float, high: float) -> Floats:
    """Return the defender's least utility against each type."""
    own, theirs = exposure.own, motives.theirs
    lowest, highest = np.minimum(low * theirs, high * theirs), np.maximum(low * theirs, high * theirs)
    if motives.favoured:
        needed = exposure.greatest(lowest + motives.tie)
    else:
        needed = exposure.greatest(lowest) - 2 * motives.error - motives.tie
    with np.errstate(over="ignore"):
        edge = np.clip(needed / np.where(theirs == 0, 1, theirs), low, high)
    least, most = np.where(theirs > 0, edge, low), np.where(theirs < 0, edge, high)
    found = exposure.least(np.where(highest >= needed, np.minimum(least * own, most * own), np.inf))
    if not motives.favoured:
        return found
    # No factor parts attacks that are worth nothing to him, so none of them beats the others.
    factors = np.ones(len(exposure.targets))
    factors[exposure.target] = np.where(np.where(np.abs(theirs) <= motives.tie, own, theirs) < 0, high, low)
    return np.minimum(found, exposure.responses(own, factors))
