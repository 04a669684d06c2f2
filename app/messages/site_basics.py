"""What the answers of every kind of site share."""

from datetime import date as Date
from datetime import datetime
from typing import Annotated

from pydantic import Field

from app.base.notices import Notice
from app.games.base import Input, Output
from app.messages.answers import DateRange

Key = Annotated[
    str | None, Field(description="The first 12 hexadecimal digits of the API key's SHA-256. Null if there was none.")
]


class Warned(Output):
    """An answer that may have warnings."""

    warnings: list[str]
    """What was invented or assumed, or needs attention."""
    notices: list[Notice]
    """The same warnings as data, in the same order."""


class Span(Output):
    """A span of time."""

    start: datetime
    """Its first instant."""
    end: datetime
    """The instant after its last."""


class BaseDetails(Input):
    """What an answer has beside a site's settings."""

    site: str
    """Its name."""
    now: datetime
    """The time at the site, by the service's clock. Its date is the site's `today`."""
    dates: list[DateRange]
    """The dates from today on that have flights loaded."""
    warnings: list[str]
    """What is invented or unused in the settings."""
    notices: list[Notice]
    """The same warnings as data, in the same order."""


class BaseSiteChange(Output):
    """The fields that a stored change may have at any site."""

    id: str
    """The id by which it is withdrawn."""
    at: datetime
    """When it was made."""
    key: Key
    by: str | None = None
    """The name that the person who made it gave. The service does not check it."""
    note: str | None = None
    """The reason that was given."""
    start: Annotated[datetime | None, Field(alias="from")] = None
    """When it begins to hold, if it is for a span of time."""
    until: datetime | None = None
    """When it ends. It is null if it lasts until it is withdrawn."""
    flight: str | None = None
    """The flight's number."""
    date: Date | None = None
    """The flight's scheduled local date."""
    added: bool | None = None
    """True if the change adds a flight that was not in the table."""
    departure: datetime | None = None
    """The flight's new time."""
    cancelled: bool | None = None
    """Whether the flight is cancelled."""
    seats: int | None = None
    """The flight's seats."""
    loss: float | None = None
    """The flight's loss."""
    begun: bool | None = None
    """In the list of changes, whether it is in force already."""
    batch: str | None = None
    """In the list of changes and in a `conflict`, the id that withdraws all that its call made."""
    withdrawn_at: datetime | None = None
    """In an audit or a `conflict`, when it was withdrawn afterwards."""
    withdrawn_by: str | None = None
    """In an audit, the key that withdrew it afterwards."""
    withdrawn_by_name: str | None = None
    """In an audit, the name that the person who withdrew it gave."""


class BaseListedFlight(Output):
    """A flight as the changes leave it."""

    flight: str
    """Its number."""
    date: Date
    """Its scheduled local date, by which a change names it."""
    scheduled_departure: datetime
    """The time that it was loaded or added with."""
    departure: datetime
    """When it leaves, with any delay."""
    cancelled: bool
    """Whether it is cancelled."""
    left: bool
    """Whether `departure` has passed, and it is not cancelled."""
