"""The marginal LP (Brown 2016, equations 3 to 5, 8 and 9). Capacity holds only on average, so it bounds the value.

    maximise    sum of prior[l] * worst[l] - penalty * sum of queues[w, r]
    subject to  the best response rows on shares[a, t]
                sum over its allowed t of shares[a, t] = 1                   `everyone`, for each aggregate
                sum over a in w of arrivals[a] * shares[a, t] = totals[w, t]     `summed`
                least_load[w, r] <= sum of uses[r, t] * totals[w, t] + queues[w - 1, r] - queues[w, r] <= capacity[w, r]
                                                                             `capacity`; the duals are the prices

With no `queue` there are no `queues`. People are counted in the aggregation's `unit`.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from workers.solvers.linear import Builder, Program, Solution
from workers.solvers.screening import tuning
from workers.solvers.screening.model.aggregation import Aggregation
from workers.solvers.screening.model.allocations import WindowAllocation
from workers.solvers.screening.model.best_response import BestResponseRows
from workers.solvers.screening.model.warm_start import Layout
from workers.solvers.search import Certificate, Search


class Marginal:
    """That program for one aggregation, and the meaning of its solutions."""

    def __init__(self, aggregation: Aggregation) -> None:
        game, builder = aggregation.game, Builder()
        self.aggregation, self._unit = aggregation, aggregation.unit
        unit = self._unit[:, None]
        self._shares = builder.variables((len(aggregation.window), game.teams), upper=aggregation.allowed)
        self._totals = builder.variables((game.windows, game.teams), upper=game.total_arrivals[:, None] / unit)
        self.responses = BestResponseRows.on_shares(builder, aggregation, self._shares)

        self._everyone = builder.equations(len(aggregation.window), 1)
        builder.put(self._everyone[:, None], self._shares)
        self._summed = summed = builder.equations(self._totals.shape, 0)
        builder.put(summed[aggregation.window], self._shares, aggregation.arrivals[:, None] / unit[aggregation.window])
        builder.put(summed, self._totals, -1)
        least, most = np.where(game.least_load > 0, game.least_load, -np.inf), game.capacity.astype(float)
        if game.queue:
            most[0] -= game.queue.waiting
        self.capacity = builder.rows(most.shape, lower=least / unit, upper=most / unit)
        self._least, self._most = game.least_load, most
        if queue := game.queue:
            # A queue is in two windows' rows, so all are counted in the largest unit.
            self._queue_unit = size = self._unit.max()
            self._queues = builder.variables(
                most.shape, lower=queue.shortest / size, upper=queue.longest / size, objective=-queue.penalty * size
            )
            builder.put(self.capacity, self._queues, -size / unit)
            builder.put(self.capacity[1:], self._queues[:-1], size / unit[1:])
        resource, team = np.nonzero(game.uses)
        builder.put(self.capacity[:, resource], self._totals[:, team])
        self.program = builder.build()

    def shares(self, solution: Solution) -> Floats:
        """(aggregates, teams)"""
        return solution.values[self._shares]

    def totals(self, solution: Solution) -> Floats:
        """(windows, teams): people a team."""
        return solution.values[self._totals] * self._unit[:, None]

    def queues(self, solution: Solution) -> Floats:
        """(windows, resources): people waiting after each window."""
        return np.asarray(solution.values[self._queues] * self._queue_unit, np.float64)

    def prices(self, solution: Solution) -> Floats:
        """(windows, resources): what one more place adds to the objective. Only a fixed load's can be negative."""
        return np.maximum(solution.duals[self.capacity], np.where(self._least > 0, -np.inf, 0)) / self._unit[:, None]

    def profit(self, solution: Solution) -> Floats:
        """(aggregates, teams): what an aggregate gains against the attack on each team, less the capacity's price.

        It is minus infinity on a team that is not allowed.
        """
        aggregation = self.aggregation
        cost = (self.prices(solution) @ aggregation.game.uses)[aggregation.window] * aggregation.arrivals[:, None]
        return np.where(aggregation.allowed, self.responses.attack(solution).gain - cost, -np.inf)

    def rent(self, solution: Solution) -> float:
        """What the capacities and the limits on queues are worth at the solution's prices."""
        prices = self.prices(solution)
        rent = (prices * np.where(prices > 0, self._most, self._least)).sum()
        if queue := self.aggregation.game.queue:
            relief = -np.diff(prices, axis=0, append=0) - queue.penalty
            rent += (relief * np.where(relief > 0, queue.longest, queue.shortest)).sum()
        return float(rent)

    def bound(self, solution: Solution) -> float:
        """Lagrangian, so it holds for the full game whatever the aggregates and the duals' accuracy."""
        return float(self.responses.attack(solution).base + self.rent(solution) + self.profit(solution).max(1).sum())

    def certify(self, solution: Solution, search: Search[Any]) -> float:
        """Proves `bound`, with its attack and prices for the full game, and returns it."""

        def certificate() -> Certificate:
            attack = self.responses.attack(solution)
            return self.certificate(solution, self.aggregation.spread(attack.chances), attack.rest)

        search.certify(bound := self.bound(solution), certificate)
        return bound

    def certificate(self, solution: Solution, chances: Floats, rest: Floats) -> Certificate:
        """For the full game, from an attack on the subgame's (categories, methods) and its `rest`."""
        subgame = self.aggregation.subgame
        full = subgame.best_case.certificate(rest)
        full.attack[subgame.categories] += chances
        full.prices[subgame.windows] = self.prices(solution)
        return full

    @cached_property
    def layout(self) -> Layout:
        return Layout(
            aggregation=self.aggregation,
            shape=self.program.matrix.shape,
            shares=self._shares,
            totals=self._totals,
            worst=self.responses.worst,
            queues=self._queues if self.aggregation.game.queue else np.zeros(0, np.int64),
            everyone=self._everyone,
            responses=self.responses.rows,
            summed=self._summed,
            capacity=self.capacity,
        )

    def unlikely(self, coarser: "Marginal", solution: Solution) -> Ints:
        """The shares of the teams that, in the LP on fewer knots, no neighbouring knot used or came near using."""
        profit = coarser.profit(solution)
        among_best = (-profit).argsort(1).argsort(1) < tuning.LIKELY_TEAMS
        likely: Mask = among_best | (coarser.shares(solution) > 0)
        before, after, _ = coarser.aggregation.between(self.aggregation.representative)
        return self._shares[~(likely[before] | likely[after])]

    def fixing(self, totals: Ints, ceiling: Floats) -> Program:
        """The program with the (windows, teams) totals given, and worst cases counted up to `ceiling`."""
        lower, upper = self.program.lower.copy(), self.responses.under(self.program, ceiling).upper
        lower[self._totals] = upper[self._totals] = totals / self._unit[:, None]
        upper[self._shares[(totals == 0)[self.aggregation.window]]] = 0
        return replace(self.program, lower=lower, upper=upper)

    def with_whole_queues(self, relaxed: Solution, regret: float) -> tuple[Program, Floats]:
        """An integer program near `relaxed`, without the cells that would cost more than `regret` a person.

        Its variables are this program's times the scale that comes with it: queues are counted in people.
        """
        program, scale = self._in_people(self.program, self._queues, self._queue_unit)
        lower, upper, near, profit = program.lower, program.upper, self.queues(relaxed).round(), self.profit(relaxed)
        lower[self._queues] = np.maximum(lower[self._queues], near - tuning.QUEUE_REACH)
        upper[self._queues] = np.minimum(upper[self._queues], near + tuning.QUEUE_REACH)
        dear = profit.max(1, keepdims=True) - profit > regret * self.aggregation.arrivals[:, None]
        return program.without(self._shares[dear & (self.shares(relaxed) == 0)]), scale

    def with_whole_totals(self, ceiling: Floats) -> tuple[Program, Ints, Ints]:
        """An integer program with worst cases counted up to `ceiling`; and its totals and queues, both in people."""
        program, _ = self._in_people(self.responses.under(self.program, ceiling), self._queues, self._queue_unit)
        program, _ = self._in_people(program, self._totals, self._unit[:, None])
        # Whole totals leave whole queues.
        program.integer[self._queues] = False
        return program, self._totals, self._queues

    @staticmethod
    def _in_people(program: Program, variables: Ints, unit: Floats) -> tuple[Program, Floats]:
        """A copy in which these variables are whole people, and the scale that makes them so."""
        scale, integer = np.ones(len(program.objective)), program.integer.copy()
        scale[variables], integer[variables] = unit, True
        lower, upper = (np.where(integer, (each * scale).round(), each) for each in (program.lower, program.upper))
        objective, matrix = program.objective / scale, program.matrix.multiply(1 / scale).tocsr()
        return replace(program, objective=objective, lower=lower, upper=upper, integer=integer, matrix=matrix), scale

    def allocations(self, solution: Solution, totals: Ints) -> list[WindowAllocation]:
        """The strategy in a solution of `fixing(totals)`."""
        return WindowAllocation.one_a_window(self.aggregation, totals, self.shares(solution))
