"""Screens a window that does not decide the value: it only has to keep the worst cases that others set."""

from dataclasses import dataclass, replace

import numpy as np

from app.base.arrays import Floats, Ints
from app.plans.draw.tables import Tables
from workers.solvers import tolerances
from workers.solvers.screening import tuning
from workers.solvers.screening.auto.column_generation import TotalsColumnGeneration
from workers.solvers.screening.auto.realise import Realisation
from workers.solvers.screening.model.allocations import WindowAllocation
from workers.solvers.screening.model.relaxation import Relaxation
from workers.solvers.search import Search


@dataclass(frozen=True)
class Settled:
    """A slack window's strategy, and the worst cases that it holds."""

    worst: Floats
    allocations: list[WindowAllocation]


def settle(alone: Relaxation, worst: Floats, aim: Floats, fallback: Ints, search: Search[Tables]) -> Settled:
    """Tries one set of totals for `aim`; if that falls short even of `worst`, mixes several for `worst`."""
    prior = alone.subgame.game.prior
    first = Realisation(alone, aim, fallback, search)
    if prior @ np.maximum(worst - first.worst, 0) <= tolerances.NEGLIGIBLE:
        return Settled(first.worst, first.using_spare())

    own = search.aside(gap=search.gap / tuning.SLACK_GAP_DIVISOR)
    own.prove(float(prior @ worst))
    knots = alone.knots.within(replace(alone.subgame, cap=worst))
    generation = TotalsColumnGeneration(
        knots, first, worst, lambda value, allocations, _: own.keep_unless_worse(value, lambda: allocations), own
    )
    for _ in range(tuning.SLACK_ROUNDS):
        if own.closed or not generation.improve():
            break
    return Settled(generation.worst, generation.using_spare())
