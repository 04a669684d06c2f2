"""The coverage engine on tours that nobody has listed.

A game with few tours has them all listed, and is then a `schedules` game. Otherwise `generation` finds a list on which
the marginal LP is worth as much as on all tours, and proves that by `pricing`. The engine then takes that list through
its usual steps, from the LP's answer on.
"""

from workers.solvers.coverage import auto, tuning
from workers.solvers.coverage.model.evaluator import Evaluator
from workers.solvers.coverage.tours.game import TourGame, TourList, TourStrategy
from workers.solvers.coverage.tours.generation import Generation
from workers.solvers.coverage.tours.searching import ListSearch
from workers.solvers.linear import NumericalTrouble
from workers.solvers.search import FloorsUnmet, Search


def solve(game: TourGame, search: Search[TourStrategy]) -> None:
    if (every := _listed(game)) is not None:
        auto.solve(every.as_game(), ListSearch(search, every, whole=True))
        return
    generation = Generation(game, search)
    # An evaluator's first bounds rest only on which flights can be covered, and the list has a tour through each.
    first = Evaluator(generation.tours.as_game(), ListSearch(search, generation.tours, whole=True))
    generation.enrich(first.goal)
    for _ in range(tuning.FLOOR_ATTEMPTS):
        near = generation.marginals(first.goal)
        try:
            auto.solve_from(near, generation.tours.as_game(), ListSearch(search, generation.tours, whole=False))
            return
        except FloorsUnmet as unmet:
            # The floors can be met on average, so other tours may well meet them in every deployment.
            if generation.add_all_through(unmet.targets):
                raise
    raise NumericalTrouble("it could not be settled whether every `min_coverage` can be met")


def _listed(game: TourGame) -> TourList | None:
    """Return all the tours, unless there are too many for that to be quick."""
    parts, left = [], tuning.LISTED_TOURS
    for base, graph in enumerate(game.graphs):
        if (tours := graph.listed(left)) is None:
            return None
        parts.append(game.rows(base, tours))
        left -= len(tours)
    return TourList.of(game, parts)
