"""The mixed-strategy LP (Brown 2016, equations 3 to 7), solved exactly by column generation.

A column is one deployment of one window. An integer program finds the best against the attacker's reply.

    maximise    sum of prior[l] * worst[l]
    subject to  the best response rows on shares[a, t]
                shares[a, t] = sum over columns k of chance[k] * shares[k, a, t]     `averaged`
                sum over a window's columns of chance[k] = 1                         `certain`

Unlike the paper's, it has no iteration cutoff, and it starts with the marginal LP's bound.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints
from workers.solvers import tolerances
from workers.solvers.linear import Builder, solve_lp, solve_milp
from workers.solvers.screening.game import Screening
from workers.solvers.screening.model.aggregation import Aggregation
from workers.solvers.screening.model.allocations import WindowAllocation, tabulate
from workers.solvers.screening.model.best_response import BestResponseRows
from workers.solvers.screening.model.groups import Groups
from workers.solvers.screening.model.initial import start_search
from workers.solvers.screening.model.prices import publish_prices
from workers.solvers.screening.model.relaxation import Relaxation
from workers.solvers.screening.model.subgame import Subgame
from workers.solvers.search import Search, pricing_error


def solve(game: Screening, search: Search[Any]) -> None:
    full = Subgame.of(game, search)
    first = start_search(full, search)
    if not len(game.level):
        return
    search.stage = "relax"
    relaxation = Relaxation(full, search)
    relaxation.maximise()
    publish_prices(relaxation.marginal, relaxation.solution, game.windows, search)

    search.stage = "close"
    aggregation, builder, windows = Groups(full).aggregation(), Builder(), np.flatnonzero(game.total_arrivals).tolist()
    shares = builder.variables((len(aggregation.window), game.teams), lower=-1, upper=tolerances.BEYOND_PAYOFFS)
    responses = BestResponseRows.on_shares(builder, aggregation, shares)
    averaged, certain = builder.equations(shares.shape, 0), builder.equations(game.windows, game.total_arrivals > 0)
    builder.put(averaged, shares, -1)
    columns: list[tuple[int, WindowAllocation]] = []
    basis = None
    fresh = [_best(aggregation, w, np.zeros(shares.shape), first[w], 0, search)[0] for w in windows]
    while fresh:
        for allocation in fresh:
            (chance,) = builder.variables(1, upper=np.inf)
            builder.put(averaged[aggregation.members[allocation.window]], chance, allocation.shares)
            builder.put(certain[allocation.window], chance)
            columns.append((chance, allocation))
        solution = solve_lp(builder.build(), search, start=basis).required()
        basis, attack = solution.basis, responses.attack(solution)
        mix = [
            replace(allocation, probability=p)
            for chance, allocation in columns
            if (p := solution.values[chance]) > tolerances.CHANCE_NOISE
        ]
        search.keep_unless_worse(solution.objective_value, partial(tabulate, mix))
        within = tolerances.PRICING_SHARE * search.tolerance(solution.objective_value) / len(windows)
        replies = [_best(aggregation, window, attack.gain, first[window], within, search) for window in windows]
        search.prove(attack.base + sum(bound for _, bound in replies), error=pricing_error(attack.gain))
        if search.closed:
            return
        gained = attack.gain * solution.values[shares]
        fresh = [
            allocation
            for allocation, _ in replies
            if allocation.earns(attack.gain)
            > gained[aggregation.members[allocation.window]].sum() + tolerances.IMPROVEMENT
        ]


def _best(
    aggregation: Aggregation, window: int, gain: Floats, origin: Ints, within: float, search: Search[Any]
) -> tuple[WindowAllocation, float]:
    """With whole totals what is left is a transportation problem, whose corners are whole too."""
    members, capacity, builder = aggregation.members[window], aggregation.subgame.capacities[window], Builder()
    arrivals, rule = aggregation.arrivals[members], aggregation.rule[members]
    steps, people, scale = capacity.assign(
        builder, gain[members] / arrivals[:, None], arrivals, rule, origin, reach=np.inf
    )
    solution = solve_milp(builder.build(), search, within=within / scale).required()
    totals, shares = origin + solution.values[steps].astype(np.int64), solution.values[people] / arrivals[:, None]
    best = WindowAllocation(aggregation=aggregation, window=window, probability=1.0, totals=totals, shares=shares)
    return best, solution.bound * scale
