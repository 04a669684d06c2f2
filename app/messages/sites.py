"""A checkpoint's settings, flights, changes and sheets, with the answers that cover both kinds of site.

Every time has its offset.
"""

from datetime import date as Date
from datetime import datetime
from typing import Literal

from app.games.base import Output
from app.games.reading import Reading
from app.games.strategies import Page
from app.messages.answers import DateRange
from app.messages.marshals import MarshalSiteChange, RosterImpact
from app.messages.site_basics import BaseDetails, BaseListedFlight, BaseSiteChange, Span, Warned
from app.sites.screening.schemas.settings import SiteSettings


class SiteDetails(BaseDetails, SiteSettings):
    """A checkpoint's settings as they were sent. It can be edited and sent back, as `PUT` ignores the other fields."""


class SiteStatus(Output):
    """A site, and whether it needs attention."""

    site: str
    """Its name."""
    kind: Literal["screening", "marshals"]
    """The kind of site."""
    timezone: str
    """Its zone."""
    airport: str | None
    """A checkpoint's airport, if its settings name one."""
    flights_until: datetime
    """When its unbroken run of loaded dates ends. That is in the past if today has no flights."""
    days_loaded: int
    """The number of dates in that run, from today on."""
    unplanned_since: datetime | None
    """Since when today or tomorrow has had flights and no current plan. It is null if both have one."""
    failing: bool
    """Whether the last attempt to plan today or tomorrow failed."""


class SiteChange(BaseSiteChange):
    """A change that was made at a checkpoint. It has the fields that it was posted with, and its times in full."""

    capacity: dict[str, int] | None = None
    """People an hour, by resource id."""
    risk_level: str | None = None
    """The level that may use `teams`."""
    teams: list[str] | None = None
    """The teams that `risk_level` may use."""
    arrivals_factor: float | None = None
    """The factor for all arrivals."""
    waiting: dict[str, int] | None = None
    """The people who were in line, by resource id."""
    passengers: int | None = None
    """The flight's passengers."""
    terminal: str | None = None
    """The flight's terminal."""


class ChangePage(Page[SiteChange | MarshalSiteChange]):
    """Part of the list of a site's changes."""

    version: int
    """It grows whenever the site is written to. Post a change with the first page's as `seen`."""


class ListedFlight(BaseListedFlight):
    """A checkpoint's departure as the changes leave it."""

    passengers: int
    """The people who are planned for it, unless it is cancelled."""
    terminal: str
    """Its terminal, or the empty text."""


class FlightsLoaded(Warned):
    """What an upload came to."""

    dates: list[DateRange]
    """The dates whose flights it has replaced."""
    flights: int
    """The number of flights on those dates."""
    orphaned_changes: list[SiteChange | MarshalSiteChange]
    """Changes whose flight is no longer loaded. They have no effect, unless a later upload brings it back."""
    columns: str | None = None
    """For a table, which column was read as what."""
    reading: Reading | None = None
    """For a table, all the options that it was read with. Put them in the site's `reading` to settle the source."""


class SiteShortfall(Span):
    """A window in which people wait at a `resource`, or in which those of a `risk_level` are held."""

    resource: str | None = None
    """The resource that is short."""
    waiting: int | None = None
    """The most people in its line in this window, if they come as forecast."""
    wait_minutes: float | None = None
    """The longest wait of those people. It is null if the resource does not open again that day."""
    risk_level: str | None = None
    """The level that has no allowed team open."""
    held: int | None = None
    """The people of that level who come in this window. They join the queues when a team opens for them."""


class FlightMoved(Output):
    """The people of one flight who go to other teams."""

    flight: str
    """The flight's number."""
    date: Date
    """Its scheduled local date."""
    moved: int
    """How many of its people, on average."""


class DayImpact(Output):
    """What changes did to a checkpoint's day. A repeated call gets only the fields that do not compare."""

    date: Date
    """The date."""
    job_id: str | None = None
    """The day's new job. A what-if has none."""
    value: float
    """The value of the windows that are not past."""
    value_before: float | None = None
    """The same before the changes."""
    cost: float | None = None
    """`value_before` less `value`. It is null if anyone is or was held in `windows`, since no value counts them."""
    held: int
    """The people in the windows that are not past who have no allowed team open."""
    windows: list[Span] | None = None
    """The windows whose sheets are replaced."""
    moved: int | None = None
    """The people in those windows who go to another team, on average."""
    flights: list[FlightMoved] | None = None
    """The same by flight, with the most first. A what-if has none."""
    shortfalls: list[SiteShortfall]
    """The day's shortfalls with the changes."""
    shortfalls_before: list[SiteShortfall] | None = None
    """The same without the changes."""


class ChangesMade(Warned):
    """The answer to one change, or to a list."""

    id: str | None
    """Withdrawing this id withdraws all that the call made. A what-if has none."""
    what_if: bool
    """Whether the changes were only tried."""
    changes: list[SiteChange | MarshalSiteChange]
    """The changes as they were stored, each with its own id. A what-if has none."""
    days: list[DayImpact | RosterImpact] | None
    """With `wait` or `what_if`: up to seven days that the changes touch, or two for a change with no end.

    At a marshal site, the days that have been issued come at once, with no `wait`. That adds up to two others.
    """


class SheetRow(Output):
    """People of one flight and risk level who go through one team."""

    flight: str
    """The flight's number."""
    date: Date
    """Its scheduled local date."""
    risk_level: str
    """The level's id."""
    team: str | None
    """The team's id. It is null for people who are held, because no team that they may use is open."""
    count: int
    """The number of people."""


class Sheet(Span):
    """Who goes through which checks in one window."""

    version: int
    """Counts the sheets that were served for this window and its parts, from 1."""
    job_id: str
    """The job that it was drawn from."""
    rows: list[SheetRow]
    """In order of departure. A quiet window has none."""
    keys: list[str] | None = None
    """In an audit, the keys that have read it."""
