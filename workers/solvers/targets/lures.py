"""Finds a draw that the guards can afford, where cover on the draw may attract the attacker. See `deterrence`.

    minimise    coverage[draw] + sum of the other targets' needs at the bar
    subject to  enough[draw] <= coverage[draw] <= most[draw],   the draw sets the bar

More cover on such a *lure* lowers the bar, and with it the others' needs. The sum is linear between the bars at which
some need bends or jumps, so only those bars and the ends of each draw's range are tried. Ranges of them are halved, and
one is dropped once the others' needs at its lowest bar and the draw's coverage at its highest exceed the budget.
"""

import numpy as np

from app.base.arrays import Floats, Ints, sum_by
from workers.solvers.deterrence import Needs

_BATCH = 1 << 16
"""Ranges that are weighed at once, which limits the memory."""


def find_draw(needs: Needs, draws: Ints, budget: float) -> tuple[int, float, float] | None:
    """Returns one of the `draws`, its coverage and the bar, if the needs then fit the budget."""
    if not len(draws):
        return None
    rule, enough = needs.rule, needs.enough[draws]
    most = np.where(rule.bar.stake[draws] < 0, needs.most[draws], enough)
    lowest, highest = (rule.bar.uncovered[draws] + rule.bar.stake[draws] * each for each in (most, enough))
    bars = np.unique(np.r_[lowest, highest, rule.at_floors, needs.last])
    bars = bars[(bars >= lowest.min()) & (bars <= min(highest.max(), needs.highest_bar))]
    if not len(bars):
        return None
    total, pull = _total_needs(needs, bars), (most - enough) / np.where(highest > lowest, highest - lowest, 1)

    def share(which: Ints, place: Ints) -> Floats:
        return np.asarray(np.minimum(enough[which] + (highest[which] - bars[place]) * pull[which], most[which]))

    def others(which: Ints, place: Ints) -> Floats:
        return total[place] - needs.of(draws[which], bars[place])

    ranges = np.array([np.arange(len(draws)), bars.searchsorted(lowest), bars.searchsorted(highest, "right") - 1])
    waiting = [ranges[:, ranges[1] <= ranges[2]]]
    while waiting:
        if (batch := waiting.pop()).shape[1] > _BATCH:
            waiting += np.array_split(batch, 2, axis=1)
            continue
        which, first, last = batch
        which, first, last = batch[:, others(which, first) + share(which, last) <= budget]
        middle = (first + last) // 2
        costs = others(which, middle) + share(which, middle)
        if costs.min(initial=np.inf) <= budget:
            best = costs.argmin()
            return int(draws[which[best]]), float(share(which, middle)[best]), float(bars[middle[best]])
        halves = np.hstack([[which, first, middle - 1], [which, middle + 1, last]])
        if (left := halves[1] <= halves[2]).any():
            waiting.append(halves[:, left])
    return None


def _total_needs(needs: Needs, bars: Floats) -> Floats:
    """(bars,): the sum of all needs at each of these rising bars, none of which is beyond `needs.highest_bar`."""
    rule, steps = needs.rule, len(bars) - 1
    first, last = bars.searchsorted(rule.at_floors), bars.searchsorted(needs.last, "right") - 1
    rises = np.diff(bars) * _sums_over(first, np.maximum(last, 0), rule.slope, steps)
    jumping = np.flatnonzero((last >= 0) & (last < steps))
    jumps = needs.fallback[jumping] - needs.of(jumping, needs.last[jumping])
    return np.asarray(needs.at(bars[0]).sum() + np.r_[0, (rises + sum_by(last[jumping], jumps, steps)).cumsum()])


def _sums_over(first: Ints, end: Ints, amounts: Floats, size: int) -> Floats:
    """(size,): for each place, the sum of the amounts whose range from `first` up to `end` holds it.

    A running sum would have to subtract a huge amount again, and lose the small ones. A segment tree only adds.
    """
    levels: list[Floats] = []
    while (open_ := (first < end) & (amounts > 0)).any():
        first, end, amounts = first[open_], end[open_], amounts[open_]
        width = (size >> len(levels)) + 1
        levels.append(sum_by(first, amounts * (first & 1), width) + sum_by(end - 1, amounts * (end & 1), width))
        first, end = (first + 1) >> 1, end >> 1
    sums = np.zeros((size >> len(levels)) + 1)
    for level in reversed(levels):
        sums = sums.repeat(2)[: len(level)] + level
    return sums[:size]
