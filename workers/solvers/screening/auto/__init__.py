"""Watchbill's own screening solver.

1. Keep a simple legal strategy (`model.initial`).
2. Relax: solve the marginal LP on knots, for the few windows that bind (`windows`, `model.relaxation`).
3. Realise: make its team totals whole (`realise`), and let each other window keep up (`slack_windows`).
4. Close what gap is left by mixing several sets of totals (`column_generation`, `hull`).
5. If an outage or a rush decides the value (`disruptions`), repeat steps 2 to 4 for the other windows (`tiers`).
6. Use what is spare (`model.upgrades`).

With a `queue`, `queue_search` chooses whole queues, and each choice leaves a game for steps 2 to 4.
"""

from app.plans.draw.tables import Tables
from workers.solvers.linear import Stopped, StopToken
from workers.solvers.screening import tuning
from workers.solvers.screening.auto.disruptions import Disruptions
from workers.solvers.screening.auto.queue_search import QueueSearch
from workers.solvers.screening.auto.tiers import raise_other_windows
from workers.solvers.screening.auto.windows import solve_windows
from workers.solvers.screening.game import Screening
from workers.solvers.screening.model.initial import start_search
from workers.solvers.screening.model.prices import publish_prices
from workers.solvers.screening.model.subgame import Subgame
from workers.solvers.search import Search


def solve(game: Screening, search: Search[Tables]) -> None:
    full = Subgame.of(game, search)
    disruptions = Disruptions.of(game)
    if not disruptions.windows:
        _maximise_value(full, search, search)
        return
    try:
        _maximise_value(full, search, search.for_at_most(tuning.VALUE_SHARE * search.seconds_left))
    except Stopped:
        search.check()
        raise_other_windows(full, disruptions, search)
        raise
    raise_other_windows(full, disruptions, search)


def _maximise_value(full: Subgame, search: Search[Tables], closing: StopToken) -> None:
    game = full.game
    if game.queue:
        QueueSearch(full, game.queue, search, closing).solve()
        return
    fallback = start_search(full, search)
    solve_windows(
        full, fallback, search, closing, lambda lp: publish_prices(lp.marginal, lp.solution, game.windows, search)
    )
