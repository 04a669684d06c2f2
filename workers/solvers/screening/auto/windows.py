"""Solves a game whose loads have fixed limits: one with no queue, or with its queues decided.

Windows share only each level's worst case, and in a real day few of them decide it. Those *binding*
windows are solved together. Each *slack* one then only has to reach the same worst cases, alone; one
that cannot joins the binding ones.
"""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np

from app.base.arrays import Floats, Ints, sum_by
from app.plans.draw.tables import Tables
from workers.solvers import tolerances
from workers.solvers.linear import StopToken
from workers.solvers.screening import tuning
from workers.solvers.screening.auto.column_generation import TotalsColumnGeneration
from workers.solvers.screening.auto.realise import Realisation
from workers.solvers.screening.auto.slack_windows import settle
from workers.solvers.screening.model.allocations import WindowAllocation
from workers.solvers.screening.model.relaxation import Relaxation
from workers.solvers.screening.model.subgame import Subgame
from workers.solvers.screening.model.upgrades import Draft
from workers.solvers.search import Search


def solve_windows(
    full: Subgame,
    fallback: Ints,
    search: Search[Tables],
    closing: StopToken,
    relaxed: Callable[[Relaxation], None] = lambda _: None,
    known: Sequence[int] = (),
    give_up: Callable[[Relaxation], bool] = lambda _: False,
) -> None:
    """`fallback` has legal totals, `relaxed` is shown the LP that decides the value, and `known` windows bind.

    `closing` may stop the search for the last of the gap before `search` does. `give_up` is shown each LP of the
    binding windows, and may end the search with no strategy.
    """
    game = full.game
    # People with little at stake need no scarce checks, so this finds the binding windows sooner than a head count.
    busy = sum_by(game.window, game.arrivals * game.stake**2, game.windows) / np.maximum(game.capacity.sum(1), 1)
    occupied = sorted(np.flatnonzero(game.total_arrivals).tolist(), key=lambda window: -busy[window])
    few = len(game.level) <= tuning.FEW_CATEGORIES
    binding = occupied if few else [window for window in occupied if window in known] or occupied[:1]
    slack = {window: Relaxation(full.only([window]), search) for window in occupied if window not in binding}
    earlier: list[Relaxation] = []
    while binding:
        search.stage = "relax"
        together = Relaxation(full.only(binding), search, earlier)
        together.maximise(by_tangents=True)
        if give_up(together):
            return
        aim = np.minimum(together.worst + tuning.AIM_ABOVE * np.abs(together.worst), full.cap)
        # A window that only just keeps up would cap what more capacity elsewhere is worth, so it joins too.
        joining = _failing(slack, together.worst + (aim - together.worst) / tuning.KEEPING_UP, aim, most=len(binding))
        if not joining:
            # Half the time of each part is in native code, which lets another thread run.
            with ThreadPoolExecutor(tuning.THREADS) as threads:
                shown = threads.submit(relaxed, together)
                joining = _realise(together, slack, aim, fallback, threads, search, closing)
                shown.result()
        if not joining:
            return
        binding, earlier = binding + joining, [together, *(slack[window] for window in joining)]
        slack = {window: alone for window, alone in slack.items() if window not in joining}


def _failing(slack: dict[int, Relaxation], worst: Floats, aim: Floats, *, most: int) -> list[int]:
    """The busiest slack windows that cannot reach `worst`."""
    failing: list[int] = []
    for (window, alone), busier in zip(slack.items(), [None, *slack.values()], strict=False):
        alone.reach(aim, like=busier)
        if ((alone.worst < worst - tolerances.NEGLIGIBLE) & (alone.subgame.game.prior > 0)).any():
            failing.append(window)
            if len(failing) == most:
                break
    return failing


def _realise(
    together: Relaxation,
    slack: dict[int, Relaxation],
    aim: Floats,
    fallback: Ints,
    threads: ThreadPoolExecutor,
    search: Search[Tables],
    closing: StopToken,
) -> list[int]:
    """Keeps strategies. Returns the slack windows that keep the gap open."""
    search.stage = "realise"
    cap, prior = together.subgame.cap, together.subgame.game.prior
    results = threads.map(lambda alone: settle(alone, together.worst, aim, fallback, search), slack.values())
    settled = dict(zip(slack, results, strict=True))
    rest = [allocation for one in settled.values() for allocation in one.allocations]
    ceiling = np.min([cap, *(one.worst for one in settled.values())], axis=0)
    deciding = together.marginal.responses.deciding(together.solution)

    def keep(value: float, allocations: list[WindowAllocation], also: Iterable[int] = ()) -> None:
        search.keep_unless_worse(value, Draft(lambda: allocations + rest, deciding.union(also)))

    def holding_back(worst: Floats) -> list[int]:
        levels = (prior > 0) & (worst >= ceiling - tolerances.NEGLIGIBLE) & (ceiling < cap - tolerances.NEGLIGIBLE)
        return [
            window for window, one in settled.items() if (one.worst <= ceiling + tolerances.NEGLIGIBLE)[levels].any()
        ]

    first = Realisation(together, ceiling, fallback, search)
    if first.value > -np.inf:
        keep(first.value, first.allocations())
        if search.closed:
            search.stage = "spare"
            keep(first.value, first.using_spare())
            return []
    search.stage = "close"
    generation = TotalsColumnGeneration(together.knots, first, ceiling, keep, search)
    for rounds in count():
        held_back = rounds >= tuning.ROUNDS_ALONE and holding_back(generation.worst)
        if search.closed or held_back or not generation.improve():
            break
        closing.check()
    if not search.closed and (joining := holding_back(generation.worst)):
        return joining
    search.stage = "spare"
    keep(generation.value, generation.using_spare(), generation.deciding)
    return []
