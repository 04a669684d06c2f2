"""The best strategy that mixes given whole team totals: an LP over their convex hull (Balas 1985).

Once totals are whole, any table with those column sums can be drawn from without loss, so each set
of totals brings a whole transportation polytope into the program and not just one deployment.
"""

from collections.abc import Sequence

import numpy as np

from app.arrays import Floats, Ints
from workers.solvers.linear import Builder, Solution
from workers.solvers.screening.layers import Layer
from workers.solvers.screening.needs import Needs
from workers.solvers.screening.pools import Pools

_NEVER = 1e-9


class Hull:
    def __init__(self, pools: Pools, choices: Sequence[Sequence[Ints]], ceiling: Floats) -> None:
        """`choices` lists each window's totals. Worst cases count up to `ceiling`."""
        builder = Builder()
        self.pools = pools
        self._layers: list[tuple[int, Ints, int, Ints, Ints, Ints]] = []
        for window, members in enumerate(pools.members):
            arrivals, unit = pools.arrivals[members], pools.unit[window]
            if not len(arrivals):
                continue
            chances = builder.variables(len(choices[window]), upper=1)
            builder.put(builder.equations(1, 1), chances)
            for chance, totals in zip(chances, choices[window], strict=True):
                pool, team = np.nonzero(np.tile(totals > 0, (len(arrivals), 1)))
                cells = builder.variables(len(pool), upper=1)
                everyone, summed = builder.equations(len(arrivals), 0), builder.equations(len(totals), 0)
                builder.put(everyone[pool], cells)
                builder.put(everyone, chance, -1)
                builder.put(summed[team], cells, arrivals[pool] / unit)
                builder.put(summed, chance, -totals / unit)
                self._layers.append((window, totals, chance, cells, pool + members.start, team))
        cells, pool, team = (np.concatenate([layer[part] for layer in self._layers]) for part in (3, 4, 5))
        self.needs = Needs(builder, pools, cells, pool, team)
        self.program = self.needs.under(builder.build(), ceiling)

    def layers(self, solution: Solution) -> list[Layer]:
        layers = []
        for window, totals, chance, cells, pool, team in self._layers:
            if (probability := float(solution.values[chance])) > _NEVER:
                members = self.pools.members[window]
                shares = np.zeros((members.stop - members.start, len(totals)))
                shares[pool - members.start, team] = solution.values[cells] / probability
                layers.append(
                    Layer(pools=self.pools, window=window, probability=probability, totals=totals, shares=shares)
                )
        return layers
