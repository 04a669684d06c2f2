"""Watchbill's own screening solver: relax on knots, realise with whole totals, close, use what is spare."""

from app.draw.tables import Tables
from workers.solvers.screening.game import Screening
from workers.solvers.screening.opening import open_search
from workers.solvers.screening.part import Part
from workers.solvers.screening.prices import publish_prices
from workers.solvers.screening.queued import solve_with_queues
from workers.solvers.screening.windows import solve_windows
from workers.solvers.search import Search


def solve(game: Screening, search: Search[Tables]) -> None:
    whole = Part.whole(game, search)
    if game.queue:
        solve_with_queues(whole, search)
    else:
        fallback = open_search(whole, search)
        solve_windows(
            whole, fallback, search, lambda lp: publish_prices(lp.marginal, lp.solution, game.windows, search)
        )
