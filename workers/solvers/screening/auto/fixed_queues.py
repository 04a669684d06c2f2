"""Whole queues. Once they are fixed, each window has load limits of its own and the penalty is a constant.

Where the first totals leave a queue that must clear, others come from

    minimise    sum of extra[w, r]
    subject to  totals[w, t] are whole, and take every arrival through an allowed team
                load[w, r] + queues[w - 1, r] - queues[w, r] <= capacity[w, r] + extra[w, r]
                queues[w, r] <= longest[w, r]
"""

from dataclasses import replace

import numpy as np

from app.base.arrays import Floats, Ints
from workers.solvers.linear import Builder, StopToken, solve_lp, solve_milp
from workers.solvers.screening import tuning
from workers.solvers.screening.game import Queue, Screening
from workers.solvers.screening.model.initial import least_overload
from workers.solvers.screening.model.shortfalls import overloaded
from workers.solvers.screening.model.subgame import Subgame


def queues_of(game: Screening, queue: Queue, totals: Ints) -> Ints:
    """(windows, resources)"""
    after = [queue.waiting]
    for excess in totals @ game.uses.T - game.capacity:
        after.append(np.maximum(after[-1] + excess, 0))
    return np.array(after[1:])


def with_fixed(full: Subgame, queue: Queue, queues: Ints) -> Subgame:
    """The game, with no queue, of the deployments that have exactly these."""
    most = full.game.capacity + np.diff(queues, axis=0, prepend=queue.waiting[None])
    return replace(full, game=replace(full.game, capacity=most, least_load=most * (queues > 0), queue=None))


def first_totals(full: Subgame, queue: Queue, stop: StopToken) -> Ints:
    """Legal (windows, teams) totals. Only a queue that must clear can leave none."""
    game = full.game
    totals = np.array([least_overload(game, capacity, stop) for capacity in full.capacities])
    if (queues_of(game, queue, totals) <= queue.longest).all():
        return totals
    # The LP comes first so that the integer program counts from near its answer, in small numbers.
    for solve in (solve_lp, solve_milp):
        steps, loads = full.limit_loads(builder := Builder(), slice(None), totals)
        most = game.total_arrivals.sum() + queue.waiting
        builder.put(loads, builder.variables(loads.shape, upper=most, objective=-1, integer=True), -1)
        totals = totals + solve(builder.build(), stop).required().values[steps].round().astype(np.int64)
    # Any places that clear a queue do so in the last window too, where none of them can go unused.
    left = np.maximum(queues_of(game, queue, totals) - queue.longest, 0)
    if left.any():
        raise overloaded(full, totals, left, stop)
    return totals


def totals_near(full: Subgame, queue: Queue, wanted: Floats, queues: Ints, stop: StopToken) -> Ints | None:
    """Whole totals near `wanted` that give these `queues`, or else shorter ones, or else slightly longer."""
    game = full.game
    found, before, even = [], queue.waiting, np.zeros(game.teams)
    for window, after in enumerate(queues):
        most = game.capacity[window] + after - before
        longer = np.minimum(after + tuning.QUEUE_REACH + np.maximum(-most, 0), queue.longest[window]) - after
        limits = [(most * (after > 0), most), (0 * most, most), (0 * most, most + longer)]
        capacities = (replace(full.capacities[window], least=low, most=high) for low, high in limits)
        attempts = (capacity.nearest(wanted[window], even, stop) for capacity in capacities)
        totals = next((each for each in attempts if each is not None), None)
        if totals is None:
            return None
        found.append(totals)
        before = np.maximum(before + game.uses @ totals - game.capacity[window], 0)
    return np.array(found)
