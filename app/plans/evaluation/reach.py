"""Whether some mix of legal deployments gives a coverage, allowing for the rounding of its numbers.

The searches that decide this are the workers' code, so they are named by text and loaded when they are needed.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

import numpy as np

from app.base.arrays import Floats, Mask

SECONDS = 20.0
"""The time that one evaluation may search for."""
EXACT = 5e-9
"""Coverages that differ by no more than this are the same. It is too little to break an attacker's tie."""
_DECIMALS = range(8, 1, -1)


class Unreachable(Exception):
    """It is proven that no mix of legal deployments gives what was asked."""

    def __init__(self, targets: Mask) -> None:
        self.targets = targets
        """A mask of the targets whose coverage alone is already out of reach."""


class Unsettled(Exception):
    """The search ended with neither a mix nor a proof that there is none."""


class NeedsSolver(Exception):
    """The evaluation needs a search, and this process may not run one."""

    def __init__(self, job_id: str | None) -> None:
        self.job_id = job_id
        """The job that has the rest of the strategy's `mix`, if that is only a first page."""


@dataclass(frozen=True)
class Solvers:
    """Access to the searches of `workers.reach`."""

    allowed: bool
    seconds: float
    plan: bytes | None
    """The stored plan of the job that `NeedsSolver` named."""

    def load(self, name: str, job_id: str | None = None) -> Callable[..., Any]:
        if not self.allowed:
            raise NeedsSolver(job_id)
        function: Callable[..., Any] = resolve_name(f"workers.reach.{name}")
        return function


def rounding_of(coverage: Floats) -> Floats:
    """Return how far each number may be from its value before rounding, assuming at least two decimals.

    A 0 or a 1 shows no decimals, so it counts as rounded like the coarsest of the other numbers, if there are any.
    """
    rounding, whole = np.zeros(len(coverage)), coverage == coverage.round()
    for decimals in _DECIMALS:
        rounding[coverage == coverage.round(decimals)] = 0.5 * 10.0**-decimals
    rounding[whole] = rounding[~whole].max(initial=0)
    return rounding


Find = Callable[[Floats, Floats, float], Floats]
"""Takes each target's least and most coverage and a time limit, and returns a reachable coverage between them."""


def nearest(find: Find, wanted: Floats, least: Floats, most: Floats, seconds: float, *, exactly: bool) -> Floats:
    """Returns `wanted` if a mix gives it, and otherwise a coverage between `least` and `most` that a mix gives.

    Unless it is wanted `exactly`, a mix may cover a target more often. Raises `Unreachable` or `Unsettled`.
    """
    deadline = time.monotonic() + seconds

    def between(low: Floats, high: Floats, share: float) -> Floats:
        low = np.where(low < 1, np.maximum(low - EXACT, 0), 1)
        high = np.minimum(high + EXACT, 1) if exactly else np.ones(len(high))
        return find(low, high, share * (deadline - time.monotonic()))

    if np.array_equal(least, most):
        between(wanted, wanted, 1)
        return wanted
    with suppress(Unreachable, Unsettled):
        between(wanted, wanted, 1 / 2)
        return wanted
    found = between(least, most, 1)
    return found if exactly else np.minimum(found, wanted)
