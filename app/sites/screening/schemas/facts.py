"""The flights that are loaded into a site, and the changes that are posted to it."""

from typing import Annotated

from pydantic import Field, RootModel

from app.games.base import WHOLE, Amount, Count, Id, Ids, Input, Label, Many
from app.sites.schemas import MOST_CHANGES_A_CALL, BaseFlights, Date, Number, SentChange, Time, TimedChange

People = Annotated[int, Field(ge=0, le=100_000), WHOLE]


class FlightDetails(Input):
    """What may be known of a flight besides its number and time."""

    passengers: People | None = None
    """The people who pass the checkpoint for it. By default, the site's `load_factor` of its seats."""
    seats: People | None = None
    """Its seats."""
    loss: Amount | None = None
    """What a successful attack on it costs. By default one is invented from its size, with a warning."""
    terminal: Label | None = None
    """Its terminal, which matters if the site has `terminals`."""


class SiteFlight(FlightDetails):
    """One departure. It is known by its number and its scheduled local date."""

    flight: Number
    """Its number. `XA 0214` is `XA214`. A second departure with one number on one date becomes `XA214/2`."""
    departure: Time
    """Its scheduled time. With no offset, that is the site's local time."""


class SiteFlights(BaseFlights):
    """Flights that replace those of their dates."""

    flights: Many[SiteFlight]
    """Every departure of each date that is covered."""


class CapacityChange(TimedChange):
    """A machine is down, or staffing differs from the shifts."""

    capacity: Annotated[dict[str, Count], Field(min_length=1)]
    """People an hour, by resource id. 0 closes a resource."""


class RuleChange(TimedChange):
    """A supervisor allows a risk level other teams."""

    risk_level: Id
    """The level's id."""
    teams: Annotated[Ids, Field(min_length=1)]
    """The teams that it may use, in place of its own."""


class ArrivalsChange(TimedChange):
    """More or fewer people come than were forecast."""

    arrivals_factor: Annotated[float, Field(ge=0, le=100)]
    """A factor for all arrivals. In each window, each risk level's total is right to within one person."""


class WaitingChange(SentChange):
    """The lines were counted."""

    waiting: Annotated[dict[str, Count], Field(min_length=1)]
    """People in line now, by resource id. A resource that is left out keeps its planned queue."""


class FlightChange(FlightDetails, SentChange):
    """A flight is late, cancelled or different. With no `date`, it is a flight that was not in the table."""

    flight: Number
    """Its number."""
    date: Date | None = None
    """Its scheduled local date, also if it has been delayed to another."""
    departure: Time | None = None
    """Its new time. People who have come already are not screened again."""
    cancelled: bool | None = None
    """True cancels it, and false takes back an earlier cancellation."""


AnyChange = CapacityChange | RuleChange | ArrivalsChange | WaitingChange | FlightChange


class ChangeRequest(RootModel[AnyChange | Annotated[list[AnyChange], Field(max_length=MOST_CHANGES_A_CALL)]]):
    """One change, or a list of changes that are made together."""
