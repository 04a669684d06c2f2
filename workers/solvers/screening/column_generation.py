"""The mixed-strategy LP (Brown 2016, equations 3 to 7), solved exactly by column generation.

A column is one deployment of one window. An integer program finds the best against the attacker's reply.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from app.arrays import Floats, Ints
from workers.solvers.linear import Builder, solve_lp, solve_milp
from workers.solvers.screening.game import Screening
from workers.solvers.screening.groups import Groups
from workers.solvers.screening.layers import Layer, tabulate
from workers.solvers.screening.needs import Needs
from workers.solvers.screening.opening import open_search
from workers.solvers.screening.part import Part
from workers.solvers.screening.pools import Pools
from workers.solvers.screening.prices import publish_prices
from workers.solvers.screening.relaxation import Relaxation
from workers.solvers.search import Search


def solve(game: Screening, search: Search[Any]) -> None:
    whole = Part.whole(game, search)
    first = open_search(whole, search)
    if not len(game.level):
        return
    search.stage = "relax"
    relaxation = Relaxation(whole, search)
    relaxation.maximise()
    publish_prices(relaxation.marginal, relaxation.solution, game.windows, search)

    search.stage = "close"
    pools, builder, windows = Groups(whole).pools(), Builder(), np.flatnonzero(game.crowd).tolist()
    shares = builder.variables((len(pools.window), game.teams), lower=-1, upper=2)
    needs = Needs(builder, pools, shares.ravel(), *np.indices(shares.shape).reshape(2, -1))
    averaged, certain = builder.equations(shares.shape, 0), builder.equations(game.windows, game.crowd > 0)
    builder.put(averaged, shares, -1)
    columns: list[tuple[int, Layer]] = []
    basis = None
    fresh = [_best(pools, w, np.zeros(shares.shape), first[w], 0, search)[0] for w in windows]
    while fresh:
        for layer in fresh:
            (chance,) = builder.variables(1, upper=np.inf)
            builder.put(averaged[pools.members[layer.window]], chance, layer.shares)
            builder.put(certain[layer.window], chance)
            columns.append((chance, layer))
        solution = solve_lp(builder.build(), search, start=basis).required()
        basis, attack = solution.basis, needs.attack(solution)
        mix = [replace(layer, probability=p) for chance, layer in columns if (p := solution.values[chance]) > 1e-10]
        search.prefer(solution.objective, partial(tabulate, mix))
        within = search.tolerance(solution.objective) / (4 * len(windows))
        replies = [_best(pools, window, attack.gain, first[window], within, search) for window in windows]
        search.prove(attack.base + sum(bound for _, bound in replies))
        if search.closed:
            return
        gained = attack.gain * solution.values[shares]
        fresh = [
            layer
            for layer, _ in replies
            if (attack.gain[pools.members[layer.window]] * layer.shares).sum()
            > gained[pools.members[layer.window]].sum() + 1e-11
        ]


def _best(
    pools: Pools, window: int, gain: Floats, origin: Ints, within: float, search: Search[Any]
) -> tuple[Layer, float]:
    """With whole totals what is left is a transportation problem, whose corners are whole too."""
    arrivals, builder = pools.arrivals[pools.members[window]], Builder()
    each = gain[pools.members[window]] / arrivals[:, None]
    steps, people, scale = pools.part.rooms[window].assign(builder, each, arrivals, origin, reach=np.inf)
    solution = solve_milp(builder.build(), search, within=within / scale).required()
    totals, shares = origin + solution.values[steps].astype(np.int64), solution.values[people] / arrivals[:, None]
    return Layer(pools=pools, window=window, probability=1.0, totals=totals, shares=shares), solution.bound * scale
