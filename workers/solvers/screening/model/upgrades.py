"""Moves whole people onto idle capacity wherever that is better against every method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.base.arrays import Ints
from app.plans.draw.tables import Tables
from workers.solvers import tolerances
from workers.solvers.screening import tuning
from workers.solvers.screening.model.allocations import WindowAllocation, tabulate


@dataclass(frozen=True)
class Draft:
    """A strategy as a search keeps it. Calling it builds the tables."""

    allocations: Callable[[], list[WindowAllocation]]
    deciding: set[int] | None = None
    """The windows that decide its worst cases, if a program has shown which."""

    def __call__(self) -> Tables:
        return finish(self.allocations())


def finish(allocations: Sequence[WindowAllocation]) -> Tables:
    """The last steps, which need no solver and so can still be taken after time has run out."""
    if allocations and (game := allocations[0].aggregation.game).use_spare:
        lead = game.detection[None] - game.detection[:, None]
        old, new = np.nonzero((lead.min(2) >= 0) & (lead.max(2) > 0))
        order = np.argsort(-lead[old, new].sum(1))
        effort = tuning.UPGRADE_EFFORT // len(allocations)
        allocations = [_upgraded(allocation, old[order], new[order], effort) for allocation in allocations]
    return tabulate(allocations)


def _upgraded(allocation: WindowAllocation, old: Ints, new: Ints, effort: int) -> WindowAllocation:
    """No category's detection falls, so neither does the value. Those with most to lose move first."""
    aggregation = allocation.aggregation
    capacity, members = aggregation.subgame.capacities[allocation.window], aggregation.members[allocation.window]
    change = (capacity.uses[:, new] - capacity.uses[:, old]).T
    first = np.argsort(-aggregation.exposure[members] / aggregation.arrivals[members])
    arrivals = aggregation.arrivals[members, None]
    totals, people = allocation.totals.copy(), allocation.shares * arrivals
    barred = ~aggregation.allowed[members]
    most = np.minimum(capacity.most, aggregation.game.spare_limit[allocation.window])
    # Two moves can hand one idle place back and forth, once for each of a billion people.
    for _ in range(max(effort // (change.size + len(first) + tuning.UPGRADE_OVERHEAD), 1)):
        load = capacity.uses @ totals
        idle = np.select([change > 0, change < 0], [most - load, load - capacity.least], capacity.total_arrivals)
        counts = np.minimum(totals[old], idle.min(1, initial=capacity.total_arrivals))
        if barred.any():
            kept_back = np.ceil((people.T @ barred)[old, new] - tolerances.WHOLE).astype(np.int64)
            counts = np.minimum(counts, totals[old] - kept_back)
        if not (counts > 0).any():
            break
        move = np.flatnonzero(counts > 0)[0]
        movable = people[first, old[move]] * ~barred[first, new[move]]
        moved = np.diff(np.minimum(movable.cumsum(), counts[move]), prepend=0)
        for team, sign in ((old[move], -1), (new[move], 1)):
            people[first, team] += sign * moved
            totals[team] += sign * counts[move]
    return replace(allocation, totals=totals, shares=people / arrivals)
