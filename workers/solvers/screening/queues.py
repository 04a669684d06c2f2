"""Whole queues. Once they are fixed, each window has load limits of its own and the penalty is a constant."""

from dataclasses import replace

import numpy as np

from app.arrays import Floats, Ints
from workers.solvers.linear import Brake, Builder, solve_lp, solve_milp
from workers.solvers.screening.game import Queue, Screening
from workers.solvers.screening.opening import Overloaded, least_overload
from workers.solvers.screening.part import Part
from workers.solvers.screening.totals import Room


def queues_of(game: Screening, queue: Queue, totals: Ints) -> Ints:
    """(windows, resources)"""
    after = [queue.waiting]
    for excess in totals @ game.uses.T - game.capacity:
        after.append(np.maximum(after[-1] + excess, 0))
    return np.array(after[1:])


def with_fixed(whole: Part, queue: Queue, queues: Ints) -> Part:
    """The game, with no queue, of the deployments that have exactly these."""
    most = whole.game.capacity + np.diff(queues, axis=0, prepend=queue.waiting[None])
    return replace(whole, game=replace(whole.game, capacity=most, least_load=most * (queues > 0), queue=None))


def first_totals(whole: Part, queue: Queue, brake: Brake) -> Ints:
    """Legal (windows, teams) totals. Only a queue that must clear can leave none."""
    game = whole.game
    totals = np.array([least_overload(game, room, brake) for room in whole.rooms])
    if (queues_of(game, queue, totals) <= queue.longest).all():
        return totals
    # The LP comes first so that the integer program counts from near its answer, in small numbers.
    resource, team = np.nonzero(game.uses)
    for solve in (solve_lp, solve_milp):
        builder, room = Builder(), game.capacity - totals @ game.uses.T
        room[0] -= queue.waiting
        steps = builder.variables(totals.shape, lower=-totals, upper=game.crowd[:, None], whole=True)
        builder.put(builder.equations(game.windows, game.crowd - totals.sum(1))[:, None], steps)
        queues = builder.variables(room.shape, upper=queue.longest)
        extra = builder.variables(room.shape, upper=game.crowd.sum() + queue.waiting, gain=-1, whole=True)
        loads = builder.rows(room.shape, upper=room)
        builder.put(loads[:, resource], steps[:, team])
        builder.put(loads, extra, -1)
        builder.put(loads, queues, -1)
        builder.put(loads[1:], queues[:-1])
        totals = totals + solve(builder.build(), brake).required().values[steps].round().astype(np.int64)
    # Any places that clear a queue do so in the last window too, where none of them can go unused.
    left = np.maximum(queues_of(game, queue, totals) - queue.longest, 0)
    if left.any():
        raise Overloaded(left)
    return totals


def totals_near(game: Screening, queue: Queue, wanted: Floats, queues: Ints, brake: Brake) -> Ints | None:
    """Whole totals near `wanted` that give these `queues`, or else shorter ones, or else slightly longer."""
    found, before, even = [], queue.waiting, np.zeros(game.teams)
    for window, after in enumerate(queues):
        most = game.capacity[window] + after - before
        longer = np.minimum(after + 2 + np.maximum(-most, 0), queue.longest[window]) - after
        limits = [(most * (after > 0), most), (0 * most, most), (0 * most, most + longer)]
        rooms = (Room(crowd=int(game.crowd[window]), uses=game.uses, least=low, most=high) for low, high in limits)
        attempts = (room.nearest(wanted[window], even, brake) for room in rooms)
        totals = next((each for each in attempts if each is not None), None)
        if totals is None:
            return None
        found.append(totals)
        before = np.maximum(before + game.uses @ totals - game.capacity[window], 0)
    return np.array(found)
