"""Screens a window that does not decide the value: it only has to keep the worst cases that others set."""

from dataclasses import dataclass, replace

import numpy as np

from app.arrays import Floats, Ints
from app.draw.tables import Tables
from workers.solvers.screening.closing import Closing
from workers.solvers.screening.layers import Layer
from workers.solvers.screening.realise import Realisation
from workers.solvers.screening.relaxation import Relaxation
from workers.solvers.search import NEGLIGIBLE, Search

_ROUNDS = 8


@dataclass(frozen=True)
class Settled:
    worst: Floats
    layers: list[Layer]


def settle(alone: Relaxation, worst: Floats, aim: Floats, fallback: Ints, search: Search[Tables]) -> Settled:
    """Tries one set of totals for `aim`; if that falls short even of `worst`, mixes several for `worst`."""
    prior = alone.part.game.prior
    first = Realisation(alone, aim, fallback, search)
    if prior @ np.maximum(worst - first.worst, 0) <= NEGLIGIBLE:
        return Settled(first.worst, first.thrifty_layers())

    own = search.aside(gap=search.gap / 50)
    own.prove(float(prior @ worst))
    knots = alone.knots.within(replace(alone.part, cap=worst))
    closing = Closing(knots, first, worst, lambda value, layers: own.prefer(value, lambda: layers), own)
    for _ in range(_ROUNDS):
        if own.closed or not closing.improve():
            break
    return Settled(closing.worst, closing.thrifty_layers())
