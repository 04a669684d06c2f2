"""Watchbill's own solver for allocation games.

1. Relax: the marginal LP gives the bound (`initial`).
2. Realise: decompose its answer into deployments (`decomposition`).
3. Close what gap is left (`column_generation`).
4. With the value held, raise the worst case over the targets that do not limit it (`tiers`).
"""

from workers.solvers.allocation.column_generation import generate
from workers.solvers.allocation.decomposition import decompose
from workers.solvers.allocation.game import Allocation, Mix
from workers.solvers.allocation.initial import relax, start_search
from workers.solvers.allocation.tiers import raise_tiers
from workers.solvers.search import Search


def solve(game: Allocation, search: Search[Mix]) -> None:
    first = start_search(game, search)
    marginals, only = relax(game, search)
    relaxed, search.stage = search.bound, "realise"
    if mix := decompose(game, marginals, search):
        search.keep_if_better(game.worth(mix), lambda: mix)
    generate(game, [first, *(mix.deployments() if mix else [])], search)
    if not (only and search.settles(relaxed)):
        raise_tiers(game, search)
