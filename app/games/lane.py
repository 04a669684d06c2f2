"""The schemas of passengers' assignments and of simulated waits."""

from typing import Annotated

from pydantic import Field

from app.games.base import WHOLE, Id, Input, Output, Seed, Some
from app.games.checkpoint import Surge

MOST_PASSENGERS = 10_000
MOST_DAYS = 1000


class Passenger(Input):
    """One person at the checkpoint."""

    id: Id
    """A unique id for this person, such as a boarding pass's code. It is never stored or logged."""
    window: Id
    """The id of the window in which the person arrives."""
    target: Id
    """The id of the person's target. An unknown target is treated like the one with the most to lose."""
    risk_level: Id
    """The id of the person's risk level."""


class AssignmentRequest(Input):
    """People who need a team."""

    passengers: Annotated[Some[Passenger], Field(max_length=MOST_PASSENGERS)]
    """The passengers. Each gets the same team whether they are sent alone or with others."""


class PassengerAssignment(Output):
    """One person's team."""

    id: str
    """The passenger's id, as it was sent."""
    team: str
    """The id of the team that the passenger goes through."""
    forecast: bool
    """Whether the game has arrivals for this window, target and risk level.

    If not, the team is drawn from the level's mix in that window, moved towards the strongest mix as far as it takes to
    hold the level's worst case for this target. It never has a resource whose capacity is 0. An unknown target is taken
    for the one with most to lose, whose `teams` hold too unless that leaves none.
    """


class Assignments(Output):
    """Teams for the passengers that were sent."""

    assignments: list[PassengerAssignment]
    """One assignment for each passenger, in the order in which they were sent."""


class SimulationRequest(Input):
    """What days to simulate."""

    days: Annotated[int, Field(ge=1, le=MOST_DAYS), WHOLE] = 20
    """The number of independent days to simulate. More days give steadier figures.

    A call for over 25,000,000 checks in all, or 2,000,000 a day at one resource, is `too_large`.
    """
    surge: Surge = 0
    """How many more people come than were forecast, as a share: 0.1 is 10% more."""
    seed: Seed | None = None
    """A seed that makes the figures repeatable."""


class WaitMinutes(Output):
    """The waits at one resource, in minutes. They are 0 if nobody uses it, and null if it never opens for them."""

    median: float | None
    """The median wait."""
    p95: float | None
    """The 95th percentile of the waits."""
    max: float | None
    """The longest wait on any of the simulated days."""


class WindowWait(Output):
    """The wait of those who reach a resource in one window."""

    id: str
    """The window's id."""
    p95: float | None
    """The 95th percentile of the waits, in minutes."""


class ResourceWaits(Output):
    """The line at one resource."""

    id: str
    """The resource's id."""
    wait_minutes: WaitMinutes
    """The waits over the whole day."""
    windows: list[WindowWait]
    """The waits in each window, in the game's order."""


class Simulation(Output):
    """How long people would wait under a screening strategy.

    Arrivals are Poisson, and are spread evenly over their window. Each line starts with `queue.waiting`, and waits
    while its resource is closed. A resource that closes for the rest of the day first serves its line at its last
    capacity, as all do when the day ends. Anyone whom a `queue` sends there later waits until the day ends.
    """

    resources: list[ResourceWaits]
    """The waits at each resource, in the game's order."""
