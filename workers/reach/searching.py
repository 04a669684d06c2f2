"""Runs a search for a mix within its time, and the search that serves any allocation game."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from app.base.arrays import Floats
from app.plans.evaluation.reach import Unreachable, Unsettled
from workers.solvers import tolerances
from workers.solvers.allocation import auto
from workers.solvers.allocation.game import Allocation, Mix
from workers.solvers.linear import NumericalTrouble, Stopped
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import FloorsUnmet, Search
from workers.waiting import LeftBehind, wait_for

_GAP = 0.5
"""Only the sign of the worst case counts, so pricing may be rough."""


class _Decision(Search[Any]):
    """Stops a solver as soon as it is known whether the worst case can reach 0."""

    def keep_if_better(self, value: float, build: Callable[[], Any]) -> None:
        super().keep_if_better(value, build)
        if self.value >= -tolerances.NEARLY_MET:
            raise Stopped

    def prove(self, bound: float, *, error: float = tolerances.INTEGER_ERROR) -> None:
        super().prove(bound, error=error)
        if self.safe_bound < 0:
            raise Stopped


def within(seconds: float, work: Callable[[Search[Any]], Floats]) -> Floats:
    """Returns what `work` finds, or raises `Unreachable` or `Unsettled`."""
    search = _Decision(seconds=seconds, gap=_GAP)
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
    with suppress(Stopped):
        auto.solve(game, search)
    if search.best and search.value >= -tolerances.NEARLY_MET:
        mix = search.best.build()
        coverage: Floats = game.weights @ (mix.probabilities @ mix.amounts)
        return coverage
    if search.safe_bound < 0:
        raise FloorsUnmet(least > 0)
    raise Stopped
