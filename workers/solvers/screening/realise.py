"""Makes a relaxation's team totals whole, staying as near its answer as capacity allows."""

import numpy as np

from app.arrays import Floats, Ints
from workers.solvers.linear import Brake, Solution, solve_lp
from workers.solvers.screening.layers import Layer
from workers.solvers.screening.marginal import Marginal
from workers.solvers.screening.relaxation import Relaxation
from workers.solvers.screening.totals import DISTANCE


class Realisation:
    """The best strategy with one set of totals a window. `fallback` has legal totals for the whole game."""

    def __init__(self, relaxation: Relaxation, ceiling: Floats, fallback: Ints, brake: Brake) -> None:
        marginal, relaxed, part = relaxation.marginal, relaxation.solution, relaxation.part
        self._brake, self._marginal = brake, marginal
        # Totals are chosen after spare capacity is spent, because fixing them decides how much is used.
        spent = solve_lp(marginal.needs.spend_spare(marginal.program, relaxed), brake, start=relaxed.basis)
        self._wanted = marginal.totals(spent if spent.found else relaxed)
        self.prices = marginal.prices(relaxed)
        profit = marginal.profit(relaxed)
        self._regret = (profit.max(1, keepdims=True) - profit) / marginal.pools.arrivals[:, None]
        self._leaning = _leaning(marginal, spent if spent.found else relaxed)

        fewest = _indispensable(marginal, spent if spent.found else relaxed)
        nearest = [self._nearest(window, wanted, fewest[window]) for window, wanted in enumerate(self._wanted)]
        self.totals = np.array(
            [legal if found is None else found for found, legal in zip(nearest, fallback[part.windows], strict=True)]
        )
        self._program = marginal.fixing(self.totals, ceiling)
        start = relaxed.basis if self.prices.any() else spent.basis
        self._solution = solve_lp(self._program, brake, method="dual", start=start).required()
        self.value = self._solution.objective
        self.worst = self._solution.values[marginal.needs.worst]

    def layers(self) -> list[Layer]:
        return self._marginal.layers(self._solution, self.totals)

    def thrifty_layers(self) -> list[Layer]:
        """With the same worst cases and totals, and the better teams given to those with more to lose."""
        program = self._marginal.needs.spend_spare(self._program, self._solution)
        spent = solve_lp(program, self._brake, start=self._solution.basis)
        return self._marginal.layers(spent if spent.found else self._solution, self.totals)

    def surround(self, window: int, count: int) -> list[Ints]:
        """Totals whose mean nears the relaxation's: each makes up for the rounding of those before it."""
        found = [self.totals[window]]
        for _ in range(count):
            owed = self._wanted[window] * len(found) - np.sum(found, axis=0)
            totals = self._nearest(window, self._wanted[window] + np.clip(owed, -2, 2))
            if totals is not None:
                found.append(totals)
        return found

    def _nearest(self, window: int, wanted: Floats, fewest: Floats | None = None) -> Ints | None:
        pools = self._marginal.pools
        regret = self._regret[pools.members[window]]
        surcharge = regret.min(0) if len(regret) else np.zeros(len(wanted))
        room, prices = pools.part.rooms[window], self.prices[window]
        gain = (
            np.maximum((prices @ room.uses - surcharge) / np.abs(prices).max(), -1)
            if prices.any()
            else self._leaning[window]
        )
        return room.nearest(wanted, gain, self._brake, fewest=fewest)


def _indispensable(marginal: Marginal, solution: Solution) -> Floats:
    """(windows, teams): people who hold a level at its cap. Only one mix of teams does, so nothing can stand in."""
    pools, game, shares = marginal.pools, marginal.pools.game, marginal.shares(solution)
    category, cap = pools.need_category, pools.part.cap[game.level[pools.need_category]]
    worth = game.uncovered[category] + game.stake[category] * (shares @ game.detection).min(1)[pools.need_pool]
    capped = solution.values[marginal.needs.worst][game.level[category]] >= cap - 1e-9
    tight = np.unique(pools.need_pool[capped & (worth <= cap + 1e-9)])
    people = np.zeros((game.windows, game.teams))
    np.add.at(people, pools.window[tight], shares[tight] * pools.arrivals[tight, None])
    return people


def _leaning(marginal: Marginal, solution: Solution) -> Floats:
    """(windows, teams): where capacity is free, round up the teams of those who can least spare detection."""
    pools, shares = marginal.pools, marginal.shares(solution)
    detection = (shares @ pools.game.detection).min(1)
    leaning = np.zeros((pools.game.windows, pools.game.teams))
    np.maximum.at(leaning, pools.window, (shares > 1e-9) * detection[:, None])
    ranks = np.array([np.unique(row.round(6), return_inverse=True)[1] for row in leaning])
    return np.asarray(0.95 * DISTANCE * 2 * ranks / np.maximum(ranks.max(1, keepdims=True), 1), np.float64)
