"""Finds the windows whose loads fit on average, although no lottery over whole people gives those averages.

Three teams that each use two of three resources of capacity 1 can take one person between them, and not one and a half.
"""

import time
from itertools import combinations, starmap

import numpy as np

from app.base import Json
from app.base.arrays import Floats, Ints, Mask
from app.base.hierarchies import cross
from app.games.screening import ScreeningGame
from app.plans.evaluation.checkpoint import Checkpoint
from app.plans.evaluation.reach import Solvers, Unreachable, Unsettled
from app.plans.evaluation.violations import violation

WHOLE = 1e-6
"""A number of people that is this near a whole number is that number."""
_MOST_GROUPS = 8
"""A window with more groups that are screened differently is checked by its teams' totals."""


def indivisible(
    game: ScreeningGame, checkpoint: Checkpoint, shares: Floats, room: Ints, solvers: Solvers
) -> list[Json]:
    """Return a violation for each window in which whole people cannot be shown to fit `room` in every draw.

    `room` is (windows, resources), and the average loads are already known to fit it.
    """
    deadline, found = time.monotonic() + solvers.seconds, []
    for window in np.unique(checkpoint.window).tolist():
        own, name = checkpoint.window == window, game.windows[window].id
        rows, group = np.unique(shares[own], axis=0, return_inverse=True)
        people = rows * np.bincount(group, checkpoint.arrivals[own])[:, None]
        totals = people.sum(0)
        at_risk = np.ceil(totals - WHOLE) @ checkpoint.uses > room[window]
        if _nested(checkpoint.uses[np.abs(totals - totals.round()) > WHOLE][:, at_risk].T > 0):
            continue
        try:
            groups = people if len(people) <= _MOST_GROUPS else totals[None]
            solvers.load("screening:send_whole")(groups, checkpoint.uses, room[window], deadline - time.monotonic())
        except Unreachable:
            detail = "The loads fit on average, but no way of sending whole people to these teams fits in every draw."
            found.append(violation("reach", detail, window=name))
        except Unsettled:
            detail = f"Whether every draw can fit the capacities was not settled in {solvers.seconds:g} s."
            found.append(violation("unsettled", detail, window=name))
    return found


def _nested(sets: Mask) -> bool:
    """Whether no two of these sets of teams cross. Rounding can then keep all their limits (Budish et al. 2013)."""
    return not any(starmap(cross, combinations((frozenset(np.flatnonzero(each).tolist()) for each in sets), 2)))
