"""Moves whole people onto idle capacity wherever that is better against every method."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from app.arrays import Ints
from app.draw.tables import Tables
from workers.solvers.screening.layers import Layer, tabulate


def finish(layers: Sequence[Layer]) -> Tables:
    """The last steps, which need no solver and so can still be taken after time has run out."""
    if layers and (game := layers[0].pools.game).use_spare:
        lead = game.detection[None] - game.detection[:, None]
        old, new = np.nonzero((lead.min(2) >= 0) & (lead.max(2) > 0))
        order = np.argsort(-lead[old, new].sum(1))
        layers = [_upgraded(layer, old[order], new[order]) for layer in layers]
    return tabulate(layers)


def _upgraded(layer: Layer, old: Ints, new: Ints) -> Layer:
    """No category's detection falls, so neither does the value. Those with most to lose move first."""
    pools = layer.pools
    room, members = pools.part.rooms[layer.window], pools.members[layer.window]
    change = (room.uses[:, new] - room.uses[:, old]).T
    first = np.argsort(-pools.exposure[members] / pools.arrivals[members])
    arrivals = pools.arrivals[members, None]
    totals, people = layer.totals.copy(), layer.shares * arrivals
    while True:
        load = room.uses @ totals
        idle = np.select([change > 0, change < 0], [room.most - load, load - room.least], room.crowd)
        counts = np.minimum(totals[old], idle.min(1, initial=room.crowd))
        if not counts.any():
            return replace(layer, totals=totals, shares=people / arrivals)
        move = np.flatnonzero(counts)[0]
        moved = np.diff(np.minimum(people[first, old[move]].cumsum(), counts[move]), prepend=0)
        for team, sign in ((old[move], -1), (new[move], 1)):
            people[first, team] += sign * moved
            totals[team] += sign * counts[move]
