"""Solves a game whose loads have fixed limits: one with no queue, or with its queues decided.

Windows share only each level's worst case, and in a real day few of them decide it. Those *pressing*
windows are solved together. Each *quiet* one then only has to reach the same worst cases, alone; one
that cannot joins the pressing ones.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np

from app.arrays import Floats, Ints
from app.draw.tables import Tables
from workers.solvers.screening.closing import Closing
from workers.solvers.screening.layers import Layer
from workers.solvers.screening.part import Part
from workers.solvers.screening.quiet import settle
from workers.solvers.screening.realise import Realisation
from workers.solvers.screening.relaxation import Relaxation
from workers.solvers.screening.upgrades import finish
from workers.solvers.search import NEGLIGIBLE, Search

_FEW_CATEGORIES = 150
"""Up to here it is quicker to solve all windows together than to find the pressing ones."""
_ROUNDS_ALONE = 5
"""Closing rounds that the pressing windows get before quiet ones are drawn in."""
_HEADROOM = 2e-3
"""Quiet windows aim this share above the worst cases, which whole totals may yet trade against each other."""


def solve_windows(
    whole: Part,
    fallback: Ints,
    search: Search[Tables],
    relaxed: Callable[[Relaxation], None] = lambda _: None,
    known: Sequence[int] = (),
) -> None:
    """`fallback` has legal totals, `relaxed` is shown the LP that decides the value, and `known` windows press."""
    game = whole.game
    busy = game.crowd / np.maximum(game.capacity.sum(1), 1)
    occupied = sorted(np.flatnonzero(game.crowd).tolist(), key=lambda window: -busy[window])
    pressing = occupied if len(game.level) <= _FEW_CATEGORIES else [w for w in occupied if w in known] or occupied[:1]
    quiet = {window: Relaxation(whole.only([window]), search) for window in occupied if window not in pressing}
    while pressing:
        search.stage = "relax"
        together = Relaxation(whole.only(pressing), search)
        together.maximise()
        aim = np.minimum(together.worst + _HEADROOM * np.abs(together.worst), whole.cap)
        # A window that only just keeps up would cap what more capacity elsewhere is worth, so it joins too.
        joining = _failing(quiet, together.worst + (aim - together.worst) / 50, aim, most=len(pressing))
        if not joining:
            relaxed(together)
            joining = _realise(together, quiet, aim, fallback, search)
        if not joining:
            return
        pressing = pressing + joining
        quiet = {window: alone for window, alone in quiet.items() if window not in joining}


def _failing(quiet: dict[int, Relaxation], worst: Floats, aim: Floats, *, most: int) -> list[int]:
    """The busiest quiet windows that cannot reach `worst`."""
    failing: list[int] = []
    for window, alone in quiet.items():
        alone.reach(aim)
        if ((alone.worst < worst - NEGLIGIBLE) & (alone.part.game.prior > 0)).any():
            failing.append(window)
            if len(failing) == most:
                break
    return failing


def _realise(
    together: Relaxation, quiet: dict[int, Relaxation], aim: Floats, fallback: Ints, search: Search[Tables]
) -> list[int]:
    """Offers strategies. Returns the quiet windows that keep the gap open."""
    search.stage = "realise"
    cap, prior = together.part.cap, together.part.game.prior
    # Quiet windows share nothing, and half their time is in native code, which lets another thread run.
    with ThreadPoolExecutor(2) as threads:
        results = threads.map(lambda alone: settle(alone, together.worst, aim, fallback, search), quiet.values())
        settled = dict(zip(quiet, results, strict=True))
    rest = [layer for one in settled.values() for layer in one.layers]
    ceiling = np.min([cap, *(one.worst for one in settled.values())], axis=0)

    def offer(value: float, layers: list[Layer]) -> None:
        search.prefer(value, lambda: finish(layers + rest))

    def holding_back(worst: Floats) -> list[int]:
        levels = (prior > 0) & (worst >= ceiling - NEGLIGIBLE) & (ceiling < cap - NEGLIGIBLE)
        return [window for window, one in settled.items() if (one.worst <= ceiling + NEGLIGIBLE)[levels].any()]

    first = Realisation(together, ceiling, fallback, search)
    offer(first.value, first.layers())
    if search.closed:
        search.stage = "spare"
        offer(first.value, first.thrifty_layers())
        return []
    search.stage = "close"
    closing = Closing(together.knots, first, ceiling, offer, search)
    for rounds in count():
        if search.closed or (rounds >= _ROUNDS_ALONE and holding_back(closing.worst)) or not closing.improve():
            break
    if not search.closed and (joining := holding_back(closing.worst)):
        return joining
    search.stage = "spare"
    offer(closing.value, closing.thrifty_layers())
    return []
