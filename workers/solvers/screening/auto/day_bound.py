"""A bound on a small game with queues that is tighter than the marginal LP's, and holds for every strategy.

It is column generation over days, whose queues may differ. The master mixes the days found so far:

    maximise    sum of prior[l] * worst[l] - sum of chance[d] * penalty * queues[d]
    subject to  the best response rows on shares[a, t]; their duals are the attack
                shares[a, t] = sum of chance[d] * shares[d, a, t]
                sum of chance[d] = 1

The best day against that attack bounds the game:

    maximise    sum of gain[a, t] * people[a, t] / arrivals[a] - penalty * sum of queue[w, r]
    subject to  sum over its allowed t of people[a, t] = arrivals[a]
                sum over a window's aggregates of people[a, t] = totals[w, t], whole
                load[w, r] + queue[w - 1, r] - queue[w, r] <= capacity[w, r]

Only the bound is kept: windows are drawn one at a time, so a strategy of ours cannot mix such days.
"""

from typing import Any

import numpy as np

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.linear import Builder, StopToken, solve_lp, solve_milp
from workers.solvers.screening import tuning
from workers.solvers.screening.game import Queue
from workers.solvers.screening.model.aggregation import Aggregation
from workers.solvers.screening.model.best_response import BestResponseRows
from workers.solvers.screening.model.groups import Groups
from workers.solvers.screening.model.subgame import Subgame
from workers.solvers.search import Search, pricing_error


def bound_by_mixing_days(full: Subgame, queue: Queue, search: Search[Any]) -> None:
    game = full.game
    if (
        search.closed
        or len(game.level) * game.teams > tuning.DAY_CELLS
        or game.total_arrivals.sum() > tuning.DAY_PEOPLE
    ):
        return
    aggregation, builder, enough = Groups(full).aggregation(), Builder(), search.seconds_left - tuning.DAY_SECONDS
    shares = builder.variables((len(aggregation.window), game.teams), lower=-1, upper=tolerances.BEYOND_PAYOFFS)
    responses = BestResponseRows.on_shares(builder, aggregation, shares)
    averaged, certain = builder.equations(shares.shape, 0), builder.equations(1, 1)
    builder.put(averaged, shares, -1)
    day, cost, _ = _best_day(aggregation, queue, np.zeros(shares.shape), search)
    basis = None
    for _ in range(tuning.DAY_ROUNDS):
        if day is None:
            return
        chance = builder.variables(1, upper=np.inf, objective=-cost)
        builder.put(averaged, chance, day)
        builder.put(certain, chance)
        solution = solve_lp(builder.build(), search, start=basis).required()
        basis, attack = solution.basis, responses.attack(solution)
        day, cost, bound = _best_day(aggregation, queue, attack.gain, search)
        search.prove(attack.base + bound, error=pricing_error(np.append(attack.gain, queue.penalty)))
        converged = (
            search.bound - solution.objective_value
            <= search.tolerance(solution.objective_value) * tolerances.FINE_SHARE
        )
        if converged or search.closed or search.seconds_left < enough:
            return


def _best_day(
    aggregation: Aggregation, queue: Queue, gain: Floats, stop: StopToken
) -> tuple[Floats | None, float, float]:
    """Its (aggregates, teams) shares, the cost of its queues, and the most that any day gains less that cost."""
    game, builder, arrivals = aggregation.game, Builder(), aggregation.arrivals[:, None]
    scale = float((gain / arrivals).max()) or queue.penalty or 1.0
    people = builder.variables(gain.shape, upper=arrivals * aggregation.allowed, objective=gain / arrivals / scale)
    totals = builder.variables((game.windows, game.teams), upper=game.total_arrivals[:, None], integer=True)
    queues = builder.variables(game.capacity.shape, upper=queue.longest, objective=-queue.penalty / scale)
    builder.put(builder.equations(len(arrivals), aggregation.arrivals)[:, None], people)
    summed = builder.equations(totals.shape, 0)
    builder.put(summed[aggregation.window], people)
    builder.put(summed, totals, -1)
    places = game.capacity.copy()
    places[0] -= queue.waiting
    loads, (resource, team) = builder.rows(places.shape, upper=places), np.nonzero(game.uses)
    builder.put(loads[:, resource], totals[:, team])
    builder.put(loads, queues, -1)
    builder.put(loads[1:], queues[:-1])
    found = solve_milp(builder.build(), stop, seconds=tuning.DAY_SECONDS)
    if not found.found:
        return None, 0.0, np.inf
    return found.values[people] / arrivals, queue.penalty * float(found.values[queues].sum()), found.bound * scale
