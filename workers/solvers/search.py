"""What a running solver shares with whoever watches it: the best strategy, the bound, and when to stop."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from app.base.arrays import Floats, Mask
from workers.solvers import tolerances
from workers.solvers.linear import StopToken

PlanT = TypeVar("PlanT")


def pricing_error(weights: Floats) -> float:
    """Of a bound from an integer program that maximises these weights. It is theirs, and not the largest payoff's."""
    return tolerances.INTEGER_ERROR * float(abs(weights).max(initial=0)) + tolerances.DUALITY_ERROR


class Unsolvable(Exception):
    """The game has no legal deployment. A family of solvers subclasses this to say why."""


class FloorsUnmet(Unsolvable):
    """No strategy gives every target its least coverage."""

    def __init__(self, targets: Mask) -> None:
        self.targets = targets
        """Those whose floors alone already cannot all be met."""


class OutOfReach(Exception):
    """A named algorithm cannot solve this game, though `auto` can. The message is for the user."""


@dataclass(frozen=True)
class Incumbent(Generic[PlanT]):
    """The best strategy so far."""

    value: float
    build: Callable[[], PlanT]
    """Most incumbents are soon beaten, so a plan is only built when it is the answer."""


@dataclass(frozen=True)
class Certificate:
    """The attacker's mix and the constraints' prices, from which the audit can recompute a bound."""

    attack: Floats
    prices: Floats
    floor_prices: Floats | None = None


class Search(StopToken, Generic[PlanT]):
    """Solvers maximise. They hand in strategies and `prove` bounds, and the best of each is kept."""

    def __init__(self, *, seconds: float, gap: float, finest: float = 1.0, favoured: bool = False) -> None:
        """`finest` is the size of the smallest payoff that is not 0."""
        super().__init__(deadline=time.monotonic() + seconds)
        self.gap, self.finest = gap, finest
        self.favoured = favoured
        """Whether strategies are valued with the attacker's ties going to the defender, and not against her."""
        self.stage = "starting"
        self.best: Incumbent[PlanT] | None = None
        self.bound = math.inf
        self.safe_bound = math.inf
        """With each bound's error added."""
        self.supremum = -math.inf
        """In a general-sum game, the highest value that strategies found would approach as their margin went to 0."""
        self.certificate: Callable[[], Certificate] | None = None
        self._certified = math.inf
        self.uncoverable = math.inf
        """The worth of targets that were set aside: it caps the game's value and bound alike."""
        self.most_listed = math.inf
        """The assignments that a mix should stay within, where it will be listed whole."""
        self.prices: Floats | None = None
        """What more of each resource would add, in games that report it."""
        self.needs: Floats | None = None
        """In a coverage game, what each target must keep when the strategy is remixed, beyond the worst case."""

    @property
    def value(self) -> float:
        return self.best.value if self.best else -math.inf

    @property
    def closed(self) -> bool:
        return self.settles(self.bound)

    def settles(self, bound: float) -> bool:
        """Whether nothing under `bound` could beat the best strategy by more than the gap."""
        if self.best is None or bound == math.inf:
            return bound == -math.inf
        return bound <= self.value or self.gap_to(bound) <= tolerances.GAP_MARGIN * self._aim(self.value)

    def exhausts(self, bound: float) -> bool:
        """Whether `bound` is settled, or would be but for the small cost of the best strategy's margin."""
        if self.settles(bound):
            return True
        cheap = self.supremum - self.value <= tolerances.CHEAP_MARGIN
        return cheap and bound <= self.supremum + self.negligible(self.supremum) / 2

    def approach(self, supremum: float) -> None:
        """Records a value that strategies come as near to as one likes, with ever less margin."""
        self.supremum = max(self.supremum, supremum)

    def gap_to(self, bound: float) -> float:
        difference = abs(bound - self.value)
        return 0.0 if difference < self.negligible(self.value) else difference / max(abs(bound), abs(self.value))

    def negligible(self, value: float) -> float:
        return max(
            min(tolerances.NEGLIGIBLE, tolerances.NEGLIGIBLE_SHARE * max(abs(value), self.finest)),
            tolerances.UNATTAINABLE,
        )

    def tolerance(self, value: float) -> float:
        """The gap as an absolute amount, near `value`."""
        return max(self._aim(value) * abs(value), self.negligible(value) / 2)

    def _aim(self, value: float) -> float:
        """Where the solvers' tolerance is not negligible it is added to the bound, so half the gap is kept for it."""
        return self.gap if self.negligible(value) == tolerances.NEGLIGIBLE else self.gap / 2

    def aside(self, gap: float) -> "Search[Any]":
        """A search for a part of the problem, which stops when this one does."""
        other: Search[Any] = Search(seconds=self.seconds_left, gap=gap, finest=self.finest)
        other.interrupter = self.interrupter
        return other

    def keep_if_better(self, value: float, build: Callable[[], PlanT]) -> None:
        if value > self.value:
            self.best = Incumbent(value, build)

    def keep_unless_worse(self, value: float, build: Callable[[], PlanT]) -> None:
        """For a strategy that is better in some way other than its value."""
        if value >= self.value - self.negligible(value) * tolerances.FINE_SHARE:
            self.best = Incumbent(value, build)

    def keep_regardless(self, value: float, build: Callable[[], PlanT]) -> None:
        """A published algorithm's answer is its own, even if the initial strategy was better."""
        self.best = Incumbent(value, build)

    def prove(self, bound: float, *, error: float = tolerances.INTEGER_ERROR) -> None:
        """`error` is how much too low the bound may be."""
        self.bound, self.safe_bound = min(self.bound, bound), min(self.safe_bound, bound + error)

    def certify(self, bound: float, build: Callable[[], Certificate]) -> None:
        """Like `prove`, for a bound that others can check."""
        self.prove(bound, error=tolerances.DUALITY_ERROR)
        self.keep_certificate(bound, build)

    def keep_certificate(self, bound: float, build: Callable[[], Certificate]) -> None:
        """For a bound that rests on a target which the search has set aside, and so must not end it."""
        if bound < self._certified:
            self._certified, self.certificate = bound, build
