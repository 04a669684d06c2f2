"""Deployments to mix in a large game that forbids overlap, found by tabu search with no master LP.

In each round, every deployment is improved against the targets' weights. A weight then rises if the deployments
between them leave its target worse off than the others, and falls if they leave it better off:

    log weight[t] += step * lacking[t] / root of the sum of lacking[t] ** 2 over the rounds so far

That is the step size of AdaGrad (Duchi et al. 2011), which damps the weights that oscillate most.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from app.base.arrays import Ints, Mask
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.tabu_search import TabuSearch, can_search_by_tabu
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.pricing import greedy
from workers.solvers.linear import StopToken
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import Search


def can_pack(fleet: Fleet, needy: Mask) -> bool:
    """The deployments that it keeps must be few enough to be reweighted."""
    return can_search_by_tabu(fleet) and bool(tuning.PACKINGS_KEPT * needy.sum() <= tuning.DENSE_ENTRIES)


def pack(fleet: Fleet, payoffs: Payoffs, needy: Mask, search: Search[Any]) -> Iterator[list[Ints]]:
    """Lists of deployments that raise the worst case of the `needy` targets, each after more rounds than the last.

    It ends as soon as the caller has had a list and has not raised the search's value with it.
    """
    rounds = _rounds(fleet, payoffs.among(needy), needy, search)
    latest: dict[bytes, Ints] = {}
    for length in tuning.PACKING_ROUNDS:
        for deployments in islice(rounds, length):
            latest |= {options.tobytes(): options for options in deployments}
            latest = dict(list(latest.items())[-tuning.PACKINGS_KEPT :])
        before = search.value
        yield list(latest.values())
        if search.value <= before:
            return


def _rounds(fleet: Fleet, payoffs: Payoffs, needy: Mask, stop: StopToken) -> Iterator[list[Ints]]:
    """Yield each round's deployments, without end. The `payoffs` are those of the `needy` targets."""
    rng, ease = np.random.default_rng(0), 1 / payoffs.stake
    tabu, weights, squares = TabuSearch(fleet, rng), needy.astype(float), np.full(len(ease), tolerances.NEGLIGIBLE)
    deployments = []
    for _ in range(tabu.width):
        stop.check()
        deployments.append(greedy(fleet, weights * rng.random(fleet.targets)))
    while True:
        noise = rng.lognormal(0, tuning.PACKING_NOISE, fleet.targets)
        deployments = tabu.improve(weights * noise, deployments, 1, stop)
        shares = np.bincount(np.concatenate(deployments), minlength=fleet.options) / len(deployments)
        worth = payoffs.at((fleet.covered_by @ shares)[needy])
        # The worst case at which the weighted targets lack as much coverage as they have to spare.
        level = np.average(worth, weights=ease * weights[needy])
        lacking = np.clip((level - worth) * ease, -1, 1)
        squares += lacking**2
        raised = weights[needy] * np.exp(tuning.PACKING_STEP * lacking / np.sqrt(squares))
        weights[needy] = np.maximum(raised / raised.mean(), tuning.LEAST_WEIGHT)
        yield deployments
