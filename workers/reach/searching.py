"""Runs a search for a mix within its time, and the search that serves any allocation game."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from app.arrays import Floats
from app.worth.reach import Unreachable, Unsettled
from workers.solvers import tolerances
from workers.solvers.allocation import auto
from workers.solvers.allocation.game import Allocation, Mix
from workers.solvers.linear import NumericalTrouble, Stopped
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import FloorsUnmet, Search
from workers.waiting import LeftBehind, wait_for

_SAME_SIGN = 0.5
"""A relative gap this small means that the value and the bound are on the same side of 0, which is all that counts."""


def within(seconds: float, work: Callable[[Search[Any]], Floats]) -> Floats:
    """Returns what `work` finds, or raises `Unreachable` or `Unsettled`."""
    search: Search[Any] = Search(seconds=seconds, gap=_SAME_SIGN)
    try:
        return wait_for(lambda: work(search), until=lambda: search.seconds_left <= 0)
    except FloorsUnmet as proof:
        raise Unreachable(proof.targets) from None
    except (Stopped, LeftBehind, NumericalTrouble):
        raise Unsettled from None
    finally:
        search.cancel()


def allocate(game: Allocation, least: Floats, search: Search[Mix]) -> Floats:
    """The coverage of a mix that gives each target at least so much. The game's own payoffs are not used.

    A target's payoff is its coverage less `least`, so there is such a mix exactly when the worst case can reach 0.
    """
    game = replace(game, payoffs=Payoffs(1 - least, -least), type=np.zeros(len(least), np.int64), prior=np.ones(1))
    search.prove(0, error=0)
    auto.solve(game, search)
    if search.best and search.value >= -tolerances.NEARLY_MET:
        mix = search.best.build()
        coverage: Floats = game.weights @ (mix.probabilities @ mix.amounts)
        return coverage
    if search.safe_bound < 0:
        raise FloorsUnmet(least > 0)
    raise Stopped
