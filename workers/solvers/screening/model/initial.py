"""A first legal strategy, found before any optimising, or the proof that there is none.

Where filling teams greedily leaves somebody out, a window's totals come from

    minimise    sum of extra[r]
    subject to  totals[t] are whole, and take every arrival through an allowed team
                sum of uses[r, t] * totals[t] <= capacity[r] + extra[r]
"""

import numpy as np

from app.base.arrays import Ints
from app.plans.draw.tables import Tables
from workers.solvers.linear import Builder, StopToken, solve_lp, solve_milp
from workers.solvers.screening.game import Screening
from workers.solvers.screening.model.allocations import WindowAllocation
from workers.solvers.screening.model.groups import aggregator
from workers.solvers.screening.model.shortfalls import overloaded
from workers.solvers.screening.model.subgame import Subgame
from workers.solvers.screening.model.totals import WindowCapacity
from workers.solvers.screening.model.upgrades import Draft
from workers.solvers.search import Search


def start_search(full: Subgame, search: Search[Tables]) -> Ints:
    """Keeps a strategy that treats a window's arrivals alike within each rule. Returns its (windows, teams) totals."""
    game = full.game
    totals = np.array([least_overload(game, capacity, search) for capacity in full.capacities])
    extra = np.maximum(totals @ game.uses.T - game.capacity, 0)
    if extra.any():
        raise overloaded(full, totals, extra, search)
    full.best_case.certify(search)
    keep_even_strategy(full, totals, search)
    return totals


def keep_even_strategy(full: Subgame, totals: Ints, search: Search[Tables]) -> None:
    game = full.game
    people = np.array([capacity.split(own) for capacity, own in zip(full.capacities, totals, strict=True)])
    shares = people / np.maximum(people.sum(2, keepdims=True), 1)

    def allocations() -> list[WindowAllocation]:
        if not len(game.level):
            return []
        aggregation = aggregator(full).aggregation()
        return WindowAllocation.one_a_window(aggregation, totals, shares[aggregation.window, aggregation.rule])

    value = game.prior @ game.worst_cases((shares @ game.detection).min(2)[game.window, game.rule])
    search.keep_if_better(float(value), Draft(allocations))


def least_overload(game: Screening, capacity: WindowCapacity, stop: StopToken) -> Ints:
    """(teams,): totals that pass the capacities by as little as can be."""
    for order in (np.argsort(-game.detection.min(1)), np.argsort(game.uses.sum(0))):
        totals, left = np.zeros(game.teams, np.int64), capacity.most.copy()
        for rule in np.argsort(game.allowed.sum(1)):
            unscreened = capacity.arrivals[rule]
            for team in order[game.allowed[rule, order]] if unscreened else ():
                taken = left[game.uses[:, team] > 0].min(initial=unscreened)
                totals[team] += taken
                unscreened -= taken
                left -= taken * game.uses[:, team]
        if totals.sum() == capacity.total_arrivals:
            return totals
    # The LP comes first so that the integer program counts from near its answer, in small numbers.
    origin = np.zeros(game.teams, np.int64)
    for solve in (solve_lp, solve_milp):
        builder = Builder()
        steps = builder.variables(game.teams, lower=-origin, upper=capacity.total_arrivals, integer=True)
        capacity.screen_everyone(builder, steps, origin)
        load = builder.rows(len(capacity.most), upper=capacity.most - game.uses @ origin)
        builder.put_matrix(load, steps, game.uses)
        builder.put(load, builder.variables(len(load), upper=capacity.total_arrivals, objective=-1, integer=True), -1)
        origin = origin + solve(builder.build(), stop).required().values[steps].round().astype(np.int64)
    return origin
