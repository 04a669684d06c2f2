"""The Full Resolution Algorithm (Brown 2016): cut every overlapping limit in every whole way.

Each deployment lies in one of the bihierarchies, so their hull is exact. Their number is a product over
the resources; a game with too many is refused when it is submitted.

Unlike the paper, we do not resolve a resource that has room for everyone.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise, product
from typing import Any

import numpy as np

from app.base.hierarchies import Members, untangle
from workers.solvers import tolerances
from workers.solvers.screening.baselines.bihierarchies import Leaf, binding_limits, solve_hull
from workers.solvers.screening.baselines.common import relax
from workers.solvers.screening.game import Screening
from workers.solvers.screening.model.initial import start_search
from workers.solvers.screening.model.subgame import Subgame
from workers.solvers.search import Search


def solve(game: Screening, search: Search[Any]) -> None:
    full = Subgame.of(game, search)
    start_search(full, search)
    if not len(game.level):
        return
    marginal, _ = relax(full, search)
    leaves: dict[int, list[Leaf]] = {}
    for window in np.flatnonzero(game.total_arrivals).tolist():
        choices = product(*(_shared(pieces, most) for pieces, most in untangle(binding_limits(game, window))))
        leaves[window] = [[limit for resource in choice for limit in resource] for choice in choices]
    search.prove(max(solve_hull(marginal.aggregation, leaves, search), search.value), error=tolerances.DUALITY_ERROR)


def _shared(pieces: list[Members], most: int) -> Iterator[Leaf]:
    """Every way to share a capacity among pieces: places in a row, with a divider between each two pieces."""
    places = most + len(pieces) - 1
    for dividers in combinations(range(places), len(pieces) - 1) if len(pieces) > 1 else [()]:
        yield list(
            zip(pieces, (later - earlier - 1 for earlier, later in pairwise([-1, *dividers, places])), strict=True)
        )
