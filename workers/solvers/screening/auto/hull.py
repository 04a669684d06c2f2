"""The best strategy that mixes given whole team totals: an LP over their convex hull (Balas 1985).

Once totals are whole, any table with those column sums can be drawn from without loss. So each set `k` of a window's
totals brings all of a transportation polytope into the program, and not just one deployment:

    maximise    sum of prior[l] * worst[l]
    subject to  the best response rows on shares[a, t] = sum over k of cells[k, a, t]
                sum over a window's k of chance[k] = 1
                sum over its allowed t of cells[k, a, t] = chance[k]                     `everyone`
                sum over a of arrivals[a] * cells[k, a, t] = chance[k] * totals[k, t]    `summed`
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints
from workers.solvers import tolerances
from workers.solvers.linear import Builder, Solution
from workers.solvers.screening.model.aggregation import Aggregation
from workers.solvers.screening.model.allocations import WindowAllocation
from workers.solvers.screening.model.best_response import BestResponseRows


@dataclass(frozen=True)
class _Polytope:
    """The variables of one set of totals."""

    window: int
    totals: Ints
    chance: int
    cells: Ints
    """(cells,), like the next two. Teams that are not allowed, or have a total of 0, have none."""
    aggregate: Ints
    team: Ints


class Hull:
    """That program, and the strategy in a solution of it."""

    def __init__(self, aggregation: Aggregation, choices: Sequence[Sequence[Ints]], ceiling: Floats) -> None:
        """`choices` lists each window's totals. Worst cases count up to `ceiling`."""
        builder = Builder()
        self.aggregation = aggregation
        self._polytopes: list[_Polytope] = []
        for window, members in enumerate(aggregation.members):
            arrivals, unit = aggregation.arrivals[members], aggregation.unit[window]
            if not len(arrivals):
                continue
            chances = builder.variables(len(choices[window]), upper=1)
            builder.put(builder.equations(1, 1), chances)
            for chance, totals in zip(chances, choices[window], strict=True):
                aggregate, team = np.nonzero(aggregation.allowed[members] & (totals > 0))
                cells = builder.variables(len(aggregate), upper=1)
                everyone, summed = builder.equations(len(arrivals), 0), builder.equations(len(totals), 0)
                builder.put(everyone[aggregate], cells)
                builder.put(everyone, chance, -1)
                builder.put(summed[team], cells, arrivals[aggregate] / unit)
                builder.put(summed, chance, -totals / unit)
                self._polytopes.append(_Polytope(window, totals, chance, cells, aggregate + members.start, team))
        cells, aggregate, team = np.hstack([[each.cells, each.aggregate, each.team] for each in self._polytopes])
        self.responses = BestResponseRows(builder, aggregation, cells, aggregate, team)
        self.program = self.responses.under(builder.build(), ceiling)

    def allocations(self, solution: Solution) -> list[WindowAllocation]:
        used = (each for each in self._polytopes if solution.values[each.chance] > tolerances.FEASIBILITY)
        return [self._allocation(polytope, solution.values) for polytope in used]

    def _allocation(self, polytope: _Polytope, values: Floats) -> WindowAllocation:
        members, probability = self.aggregation.members[polytope.window], float(values[polytope.chance])
        shares = np.zeros((members.stop - members.start, len(polytope.totals)))
        shares[polytope.aggregate - members.start, polytope.team] = values[polytope.cells] / probability
        return WindowAllocation(
            aggregation=self.aggregation,
            window=polytope.window,
            probability=probability,
            totals=polytope.totals,
            shares=shares,
        )
