"""The approximation of Bhattacharya 2011 (figures 1 to 3).

Targets that require more than 1/e are covered always, by greedy set cover. The rest are covered e times
over by units that draw independently. Each is the unit that covers most of what is left for its cost,
and its lottery is filled greedily, since what a lottery covers is submodular.

Unlike the paper, we hand out probability in runs and not one part at a time, with the same result. The bound is the
LP's.
"""

import math
from typing import Any

import numpy as np

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.coverage.game import Fleet
from workers.solvers.search import Search
from workers.solvers.staffing.game import Lotteries, Staffing
from workers.solvers.staffing.purchases import relax


def solve(game: Staffing, search: Search[Any]) -> None:
    if not len(game.start_search(search)):
        search.keep_regardless(0.0, list)
        return
    search.stage = "relax"
    relax(game, search)
    search.stage = "solve"
    big, grain = game.required > 1 / math.e, len(np.unique(game.schedule)) ** 2
    units: Lotteries = [{option: 1.0} for option in game.greedy_cover(big).tolist()]
    owed = np.where(big, 0, np.ceil(math.e * game.required * grain))
    types = [
        (span.start, game.fleet.only(np.arange(span.start, span.stop)))
        for span in game.fleet.spans
        if span.stop > span.start
    ]
    while owed.any():
        search.check()
        offers = [(first, *_lottery(own, owed, grain)) for first, own in types]
        first, parts, owed = max(
            offers, key=lambda offer: (owed - offer[2]).sum() / max(game.price[offer[0]], tolerances.FREE)
        )
        units.append({first + option: part / grain for option, part in parts.items()})
    search.keep_regardless(-float(sum(game.price[next(iter(unit))] for unit in units)), lambda: units)


def _lottery(fleet: Fleet, owed: Floats, grain: int) -> tuple[dict[int, float], Floats]:
    """One unit's `grain` parts of probability by option, and what is owed after it.

    The paper hands out one part at a time. The best schedule stays the best until one of its targets is
    paid off, so all those parts go at once.
    """
    parts: dict[int, float] = {}
    left, owed = float(grain), owed.copy()
    while left and (gains := fleet.covers @ (owed > 0)).any():
        targets = fleet.targets_of(option := int(gains.argmax()))
        amount = min(left, float(owed[targets][owed[targets] > 0].min()))
        parts[option], left = parts.get(option, 0) + amount, left - amount
        owed[targets] = np.maximum(owed[targets] - amount, 0)
    return parts, owed
