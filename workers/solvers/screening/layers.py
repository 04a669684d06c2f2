"""From a solver's floating-point answer to tables whose sums are exact."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from app.arrays import Floats, Ints, sum_by
from app.draw.rounding import ONE
from app.draw.tables import Tables
from workers.solvers.screening.pools import Pools

_NOISE = 1e-10


@dataclass(frozen=True, kw_only=True)
class Layer:
    """One way to screen a window, and how often it is taken."""

    pools: Pools
    window: int
    """Its number in the pools' part of the game."""
    probability: float
    totals: Ints
    """(teams,): whole people, within capacity."""
    shares: Floats
    """(the window's pools, teams): probabilities that come to `totals`."""


def tabulate(layers: Sequence[Layer], amounts: Sequence[list[int]] | None = None) -> Tables:
    """Layers whose totals are not whole come in order of window, with their `amounts` in multiples of 1 / ONE."""
    layers = sorted(layers, key=lambda layer: layer.pools.part.windows[layer.window])
    cells = [np.zeros((5, 0), np.int64)]
    for table, layer in enumerate(layers):
        pools, game = layer.pools, layer.pools.game
        members = game.members[layer.window]
        shares = pools.blend[members, pools.members[layer.window]] @ layer.shares
        totals = amounts[table] if amounts else [total * ONE for total in layer.totals.tolist()]
        whole, fraction = exact_table(shares * (layer.totals > 0), game.arrivals[members], totals)
        row, team = np.nonzero(whole | fraction)
        category = pools.part.categories[members][row]
        cells.append(np.stack([np.full_like(row, table), category, team, whole[row, team], fraction[row, team]]))
    window = np.array([layer.pools.part.windows[layer.window] for layer in layers], np.int64)
    probability = np.array([layer.probability for layer in layers])
    table_of, category, team, whole, fraction = np.hstack(cells)
    return Tables(
        window=window,
        probability=probability / sum_by(window, probability, 0)[window],
        table=table_of,
        category=category,
        team=team,
        whole=whole,
        fraction=fraction,
    )


def exact_table(shares: Floats, arrivals: Ints, totals: list[int]) -> tuple[Ints, Ints]:
    """Whole and fractional people by category and team, with exactly these row and column sums."""
    whole, fraction = exact_rows(shares, arrivals)
    surplus = [
        int(people) * ONE + int(part) - total
        for people, part, total in zip(whole.sum(0), fraction.sum(0), totals, strict=True)
    ]
    while any(surplus):
        giver = surplus.index(max(surplus))
        steps = _route(whole, fraction, giver, surplus)
        taker = steps[-1][2]
        held = (int(whole[row, source]) * ONE + int(fraction[row, source]) for row, source, _ in steps)
        amount = min(surplus[giver], -surplus[taker], *held)
        for row, source, sink in steps:
            for team, change in ((source, -amount), (sink, amount)):
                carry, fraction[row, team] = divmod(int(fraction[row, team]) + change, ONE)
                whole[row, team] += carry
        surplus[giver] -= amount
        surplus[taker] += amount
    return whole, fraction


def exact_rows(shares: Floats, arrivals: Ints) -> tuple[Ints, Ints]:
    """Whole and fractional people by category and team, with exactly these row sums."""
    shares = np.where(shares > _NOISE, shares, 0.0)
    people = shares * (arrivals / np.maximum(shares.sum(1), _NOISE))[:, None]
    people = np.where(
        np.abs(people - people.round()) < np.minimum(_NOISE * arrivals[:, None], 1e-6), people.round(), people
    )
    whole = np.floor(people).astype(np.int64)
    fraction = np.round((people - whole) * ONE).astype(np.int64)
    # The rounding error goes to a cell that is fractional anyway, so that a whole cell stays whole.
    row, team = np.arange(len(whole)), np.argmax(people + (people > 1e-3) * (fraction > 0) * arrivals[:, None], axis=1)
    fraction[row, team] -= fraction.sum(1)
    whole[row, team] += arrivals - whole.sum(1)
    carry, fraction = np.divmod(fraction, ONE)
    return whole + carry, fraction


def _route(whole: Ints, fraction: Ints, giver: int, surplus: list[int]) -> list[tuple[int, int, int]]:
    """(row, from team, to team) steps from `giver` to a team that is short, opening no cell if it can."""
    people = whole + fraction / ONE
    teams = np.flatnonzero(fraction.any(0) | (np.array(surplus) != 0))
    ample = np.where(fraction > 0, people, 0.0)[:, teams]
    # What is rounding error to a million people would change the odds of one.
    ample[(ample < 1e-6) | (people.sum(1, keepdims=True) < 1e8 * surplus[giver] / ONE)] = 0
    linked = ample.T @ ample > 0
    first = int(np.searchsorted(teams, giver))
    paths, frontier = {first: [first]}, deque([first])
    while frontier:
        path = paths[frontier.popleft()]
        if surplus[teams[path[-1]]] < 0:
            return [
                (int((ample[:, a] * ample[:, b]).argmax()), int(teams[a]), int(teams[b])) for a, b in pairwise(path)
            ]
        for following in np.flatnonzero(linked[path[-1]]).tolist():
            if following not in paths:
                paths[following] = [*path, following]
                frontier.append(following)
    return [(int(people[:, giver].argmax()), giver, surplus.index(min(surplus)))]
