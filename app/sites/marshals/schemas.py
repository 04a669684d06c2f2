"""The flights that are loaded into a marshal site, and the changes that are posted to it."""

from typing import Annotated

from pydantic import Field, RootModel

from app.games.base import WHOLE, Amount, Input, Many
from app.games.zones import Zone
from app.sites.marshals.settings import Airport, Name
from app.sites.schemas import MOST_CHANGES_A_CALL, BaseFlights, Date, Number, SentChange, Time, TimedChange


class LegDetails(Input):
    """What may be known of a flight besides its number, route and times."""

    loss: Amount | None = None
    """What a successful attack on it costs. By default one is invented from its seats, with a warning."""
    seats: Annotated[int, Field(ge=0, le=100_000), WHOLE] | None = None
    """Its seats."""
    min_coverage: Annotated[int, Field(ge=0, le=1), WHOLE] | None = None
    """1 if it must have a marshal, and 0 if it need not."""


class RoutedFlight(LegDetails):
    """One leg. It is known by its number, its origin and its scheduled local date."""

    flight: Number
    """Its number. `XA 0214` is `XA214`. A second departure from one airport on one date becomes `XA214/2`."""
    origin: Airport
    """The airport that it leaves."""
    destination: Airport
    """The airport at which it lands."""
    departure: Time
    """Its scheduled time. With no offset, that is local to `origin`."""
    arrival: Time
    """When it lands, within 24 hours. With no offset, that is local to `destination`."""


class RoutedFlights(BaseFlights):
    """A marshal site's flights, which replace those of their dates."""

    flights: Many[RoutedFlight]
    """Every flight of each date that is covered."""


class RosterChange(SentChange):
    """What every change at a marshal site may have."""

    as_of: Time | None = None
    """Legs that have left by this time stay as they were. It is now by default, and cannot be earlier."""


class AbsenceChange(RosterChange, TimedChange):
    """A marshal is sick or away. His own tour is given up, and a free colleague may take it."""

    marshal: Name
    """His id."""
    absent: bool
    """False says that he can work after all, on a day off too. With no `until`, later days off stay."""


class ReturnChange(RosterChange):
    """A stranded marshal is back."""

    marshal: Name
    """His id."""
    at_base: Time
    """When he is back at his base. He may be rostered from then on."""


class LegChange(LegDetails, RosterChange):
    """A flight is late, cancelled or required. With no `date`, it is a flight that was not in the table."""

    flight: Number
    """Its number."""
    date: Date | None = None
    """Its scheduled local date, also if it has been delayed to another."""
    origin: Airport | None = None
    """The airport that it leaves. It is needed for a new flight, and where several legs share the number."""
    destination: Airport | None = None
    """Where a new flight lands."""
    origin_timezone: Zone | None = None
    """The zone of a new flight's `origin`. The site takes it only if it knows none for that airport."""
    destination_timezone: Zone | None = None
    """The same for `destination`."""
    departure: Time | None = None
    """Its new time, which is local to its origin if it has no offset. With no `arrival`, that moves by as much."""
    arrival: Time | None = None
    """Its new time of landing, which is local to its destination if it has no offset."""
    cancelled: bool | None = None
    """True cancels it, and false takes back an earlier cancellation."""
    never_left: bool | None = None
    """With `cancelled`, for news that comes after the flight was due to land: its marshal is still at its origin."""


AnyRosterChange = AbsenceChange | ReturnChange | LegChange


class RosterChangeRequest(
    RootModel[AnyRosterChange | Annotated[list[AnyRosterChange], Field(max_length=MOST_CHANGES_A_CALL)]]
):
    """One change at a marshal site, or a list of changes that are made together."""
