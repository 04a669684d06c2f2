"""What a running solver shares with whoever watches it: the best plan, the bound, and when to stop."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from app.arrays import Floats
from workers.solvers.linear import Brake

PlanT = TypeVar("PlanT")

NEGLIGIBLE = 1e-9
"""A difference under this share of the largest payoff is no gap. Solvers scale that payoff to 1."""


def relative_gap(value: float, bound: float) -> float:
    difference = abs(bound - value)
    return 0.0 if difference < NEGLIGIBLE else difference / max(abs(bound), abs(value))


class Unsolvable(Exception):
    """The game has no legal deployment. A family of solvers subclasses this to say why."""


class OutOfReach(Exception):
    """A named algorithm cannot solve this game, though `auto` can. The message is for the user."""


@dataclass(frozen=True)
class Incumbent(Generic[PlanT]):
    value: float
    build: Callable[[], PlanT]
    """Most incumbents are soon beaten, so a plan is only built when it is the answer."""


class Search(Brake, Generic[PlanT]):
    """Solvers maximise. They `offer` plans and `prove` bounds; the best of each is kept."""

    def __init__(self, *, seconds: float, gap: float) -> None:
        super().__init__(deadline=time.monotonic() + seconds)
        self.gap = gap
        self.stage = "starting"
        self.best: Incumbent[PlanT] | None = None
        self.bound = math.inf
        self.ceiling = math.inf
        """The worth of targets that were set aside: it caps the game's value and bound alike."""
        self.prices: Floats | None = None
        """What more of each resource would add, in games that report it."""

    @property
    def value(self) -> float:
        return self.best.value if self.best else -math.inf

    @property
    def closed(self) -> bool:
        return self.settles(self.bound)

    def settles(self, bound: float) -> bool:
        """Whether nothing under `bound` could beat the best plan by more than the gap."""
        if self.best is None or bound == math.inf:
            return bound == -math.inf
        # The margin absorbs the rounding between a solver's value and the audit's.
        return bound <= self.value or relative_gap(self.value, bound) <= 0.98 * self.gap

    def tolerance(self, value: float) -> float:
        """The gap as an absolute amount, near `value`."""
        return max(self.gap * abs(value), NEGLIGIBLE / 2)

    def aside(self, gap: float) -> "Search[Any]":
        """A search for a part of the problem, which stops when this one does."""
        other: Search[Any] = Search(seconds=self.seconds_left, gap=gap)
        other.interrupter = self.interrupter
        return other

    def offer(self, value: float, build: Callable[[], PlanT]) -> None:
        if value > self.value:
            self.best = Incumbent(value, build)

    def prefer(self, value: float, build: Callable[[], PlanT]) -> None:
        """Like `offer`, but wins a tie: for a plan that is better in some other way."""
        if value >= self.value - NEGLIGIBLE / 10:
            self.best = Incumbent(value, build)

    def adopt(self, value: float, build: Callable[[], PlanT]) -> None:
        """A published algorithm's answer is its own, even if the opening strategy was better."""
        self.best = Incumbent(value, build)

    def prove(self, bound: float) -> None:
        self.bound = min(self.bound, bound)
