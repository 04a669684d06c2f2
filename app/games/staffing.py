"""The cheapest force that meets required coverage (Bhattacharya 2011)."""

from typing import Literal

from app.games.base import Amount, BaseGame, Id, Input, Label, Many, Probability, Some
from app.games.references import References
from app.games.schedules import ResourceType, Schedule, check_tours, tour_sizes


class Requirement(Input):
    """A target, and how often it must be protected."""

    id: Id
    """The target's name."""
    label: Label | None = None
    """Text for people. Reports and sheets show it."""
    required_coverage: Probability
    """The least chance with which the target must be protected.

    It is met to within 2e-9. A positive requirement under 1e-7 counts as 1e-7.
    """


class Offer(ResourceType):
    """A type of unit that can be bought."""

    cost: Amount
    """The price of one unit."""


class StaffingGame(BaseGame):
    """How many units of each type to buy. Schedules may overlap."""

    kind: Literal["staffing"]
    """The kind of game."""
    targets: Some[Requirement]
    """What must be protected, and how often."""
    schedules: Many[Schedule]
    """Sets of targets that one unit can protect together."""
    resources: Many[Offer]
    """Types of unit that can be bought."""

    @staticmethod
    def check(game: References) -> None:
        check_tours(game)

    def sizes(self) -> dict[str, int]:
        return {**tour_sizes(len(self.targets), self.schedules, self.resources), "rows": len(self.targets)}
