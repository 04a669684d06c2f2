"""The coverage engine on tours that nobody has listed.

A game with few tours has them all listed, and is then a `schedules` game. Otherwise `generation` finds a list on which
the marginal LP is worth as much as on all tours, and proves that by `pricing`. The engine then takes that list through
its usual steps, from the LP's answer on. If they end with a gap, the list is extended and they are taken again.
"""

from workers.solvers.coverage import auto, tuning
from workers.solvers.coverage.model.evaluator import Evaluator
from workers.solvers.coverage.tours.game import TourGame, TourStrategy
from workers.solvers.coverage.tours.generation import Generation
from workers.solvers.coverage.tours.searching import ListSearch
from workers.solvers.linear import NumericalTrouble
from workers.solvers.search import FloorsUnmet, Search


def solve(game: TourGame, search: Search[TourStrategy]) -> None:
    if (every := game.listed(tuning.LISTED_TOURS)) is not None:
        auto.solve(every.as_game(), ListSearch(search, every, whole=True))
        return
    generation = Generation(game, search)
    # An evaluator's first bounds rest only on which flights can be covered, and the list has a tour through each.
    first = Evaluator(generation.tours.as_game(), ListSearch(search, generation.tours, whole=True))
    generation.enrich(first.goal)
    for _ in range(tuning.LISTS):
        near = generation.marginals(first.goal)
        try:
            auto.solve_from(near, generation.tours.as_game(), ListSearch(search, generation.tours, whole=False))
        except FloorsUnmet as unmet:
            # The floors can be met on average, so other tours may well meet them in every deployment.
            if generation.add_all_through(unmet.targets):
                raise
        else:
            # Likewise, other tours may come nearer to the bound than any deployments of these do.
            if search.closed or generation.add_all_through(first.goal.needs(search.bound) > 0):
                return
    if search.best is None:
        raise NumericalTrouble("it could not be settled whether every `min_coverage` can be met")
