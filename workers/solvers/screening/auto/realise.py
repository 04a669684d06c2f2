"""Makes a relaxation's team totals whole, staying as near its answer as capacity allows."""

import numpy as np

from app.base.arrays import Floats, Ints
from workers.solvers import tolerances
from workers.solvers.linear import NumericalTrouble, Solution, StopToken, solve_lp
from workers.solvers.screening import tuning
from workers.solvers.screening.model.allocations import WindowAllocation
from workers.solvers.screening.model.marginal import Marginal
from workers.solvers.screening.model.relaxation import Relaxation


class Realisation:
    """The best strategy with one set of totals a window. `fallback` has legal totals for the full game.

    If those totals cannot hold the subgame's floor, there is no such strategy, and `value` is minus infinity.
    """

    def __init__(self, relaxation: Relaxation, ceiling: Floats, fallback: Ints, stop: StopToken) -> None:
        marginal, relaxed, subgame = relaxation.marginal, relaxation.solution, relaxation.subgame
        self.subgame, self._stop, self._marginal = subgame, stop, marginal
        # Totals are chosen after spare capacity is spent, because fixing them decides how much is used.
        spent = relaxed if relaxation.spent else marginal.responses.spend_spare(marginal.program, relaxed, stop)
        self._wanted = marginal.totals(spent)
        self.prices = marginal.prices(relaxed)
        profit = marginal.profit(relaxed)
        self._regret = (profit.max(1, keepdims=True) - profit) / marginal.aggregation.arrivals[:, None]
        self._leaning = _leaning(marginal, spent)

        self.known = {w: fallback[subgame.windows[w]] for w in np.flatnonzero(subgame.game.least_load.any(1)).tolist()}
        """By window, the totals that led to its queues, if it has any. They may well be better than the nearest."""
        fewest = _indispensable(marginal, spent)
        nearest = [self._nearest(window, wanted, fewest[window]) for window, wanted in enumerate(self._wanted)]
        self.totals = np.array(
            [legal if found is None else found for found, legal in zip(nearest, fallback[subgame.windows], strict=True)]
        )
        self._program = marginal.fixing(self.totals, ceiling)
        # Limits on spare capacity add rows, and a basis with those does not fit.
        start = relaxed.basis if self.prices.any() or len(spent.values) > len(relaxed.values) else spent.basis
        self._spent = False
        try:
            if relaxation.spent:
                self._solution, self._spent = marginal.responses.reach_and_spend(self._program, start, stop)
                start = self._solution.basis
            if not self._spent:
                self._solution = solve_lp(self._program, stop, method="dual", start=start).required()
            self.value, self.worst = self._solution.objective_value, self._solution.values[marginal.responses.worst]
        except NumericalTrouble:
            if not subgame.floor:
                raise
            self.value, self.worst = -np.inf, np.full(len(ceiling), -tolerances.BEYOND_PAYOFFS)

    def allocations(self) -> list[WindowAllocation]:
        return self._marginal.allocations(self._solution, self.totals)

    def using_spare(self) -> list[WindowAllocation]:
        """With the same worst cases and totals, and the better teams given to those with more to lose."""
        if self._spent:
            return self.allocations()
        spent = self._marginal.responses.spend_spare(self._program, self._solution, self._stop)
        return self._marginal.allocations(spent, self.totals)

    def surround(self, window: int, count: int) -> list[Ints]:
        """Totals whose mean nears the relaxation's: each makes up for the rounding of those before it."""
        found = [self.totals[window]]
        for _ in range(count):
            owed = self._wanted[window] * len(found) - np.sum(found, axis=0)
            totals = self._nearest(window, self._wanted[window] + np.clip(owed, -tuning.MOST_OWED, tuning.MOST_OWED))
            if totals is not None:
                found.append(totals)
        return found

    def _nearest(self, window: int, wanted: Floats, fewest: Floats | None = None) -> Ints | None:
        aggregation = self._marginal.aggregation
        regret = self._regret[aggregation.members[window]]
        surcharge = regret.min(0) if len(regret) else np.zeros(len(wanted))
        capacity, prices = aggregation.subgame.capacities[window], self.prices[window]
        gain = (
            np.maximum((prices @ capacity.uses - surcharge) / np.abs(prices).max(), -1)
            if prices.any()
            else self._leaning[window]
        )
        return capacity.nearest(wanted, gain, self._stop, fewest=fewest)


def _indispensable(marginal: Marginal, solution: Solution) -> Floats:
    """(windows, teams): people who hold a level at its cap. Only one mix of teams does, so nothing can stand in."""
    aggregation, game, shares = marginal.aggregation, marginal.aggregation.game, marginal.shares(solution)
    category, cap = aggregation.representative, aggregation.subgame.cap[game.level[aggregation.representative]]
    worth = game.uncovered[category] + game.stake[category] * (shares @ game.detection).min(1)[aggregation.represented]
    capped = solution.values[marginal.responses.worst][game.level[category]] >= cap - tolerances.FEASIBILITY
    tight = np.unique(aggregation.represented[capped & (worth <= cap + tolerances.FEASIBILITY)])
    people = np.zeros((game.windows, game.teams))
    np.add.at(people, aggregation.window[tight], shares[tight] * aggregation.arrivals[tight, None])
    return people


def _leaning(marginal: Marginal, solution: Solution) -> Floats:
    """(windows, teams): where capacity is free, round up the teams of those who can least spare detection."""
    aggregation, shares = marginal.aggregation, marginal.shares(solution)
    detection = (shares @ aggregation.game.detection).min(1)
    leaning = np.zeros((aggregation.game.windows, aggregation.game.teams))
    np.maximum.at(leaning, aggregation.window, (shares > tolerances.FEASIBILITY) * detection[:, None])
    ranks = np.array([np.unique(row.round(tolerances.RANKING_DIGITS), return_inverse=True)[1] for row in leaning])
    return np.asarray(
        tuning.LEANING * tuning.DISTANCE * 2 * ranks / np.maximum(ranks.max(1, keepdims=True), 1), np.float64
    )
