"""What a lane sends and gets: passengers and their teams, and simulated waits."""

from typing import Annotated

from pydantic import Field

from app.games.base import WHOLE, Id, Input, Output, Seed, Some
from app.games.screening import Surge

MOST_PASSENGERS = 10_000
MOST_DAYS = 1000


class Passenger(Input):
    """One person at the checkpoint."""

    id: Id
    """What tells this person from others, such as a boarding pass's code. It is never stored or logged."""
    window: Id
    """The window in which they have come."""
    target: Id
    """Where they are bound. It need not be in the game."""
    risk_level: Id
    """Their risk level."""


class AssignmentRequest(Input):
    """People who need a team."""

    passengers: Annotated[Some[Passenger], Field(max_length=MOST_PASSENGERS)]
    """One or many: it makes no difference to anybody's team."""


class PassengerAssignment(Output):
    """One person's team."""

    id: str
    """As it was sent."""
    team: str
    """The team to go through."""
    forecast: bool
    """Whether the game has arrivals for this window, target and risk level."""


class Assignments(Output):
    """Teams for the passengers that were sent."""

    assignments: list[PassengerAssignment]
    """In the same order."""


class SimulationRequest(Input):
    """What days to simulate."""

    days: Annotated[int, Field(ge=1, le=MOST_DAYS), WHOLE] = 20
    """How many independent days. More give steadier figures."""
    surge: Surge = 0
    """How many more people come than were forecast, as a share: 0.1 is 10% more."""
    seed: Seed | None = None
    """Makes the figures repeat."""


class WaitMinutes(Output):
    """Over all who use a resource: 0 if nobody does, and null if it never opens for them."""

    median: float | None
    """Half wait no longer."""
    p95: float | None
    """Nineteen in twenty wait no longer."""
    max: float | None
    """The longest on any of the days."""


class WindowWait(Output):
    """The wait of those who reach a resource in one window."""

    id: str
    """The window's id."""
    p95: float | None
    """In minutes. Nineteen in twenty wait no longer."""


class ResourceWaits(Output):
    """The line at one resource."""

    id: str
    """The resource's id."""
    wait_minutes: WaitMinutes
    """Over the whole day."""
    windows: list[WindowWait]
    """One for each window, in order."""


class Simulation(Output):
    """How long people would wait under a screening strategy."""

    resources: list[ResourceWaits]
    """One for each resource, in order."""
