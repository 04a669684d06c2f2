"""The answers of a checkpoint's routes, and those that cover both kinds of site. Every time has its offset."""

from datetime import date as Date
from datetime import datetime
from typing import Literal

from app.base import Json
from app.games.base import Output
from app.games.reading import Reading
from app.messages.answers import DateRange
from app.messages.marshals import MarshalSiteChange, RosterImpact, RosterSheet
from app.messages.site_basics import BaseDetails, BaseListedFlight, BaseSiteChange, Key, Span, Warned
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


class SiteAssignment(Output):
    """One passenger's team."""

    id: str | None
    """The passenger's id, as it was sent."""
    team: str | None
    """The team's id. If it is null, `held` or `error` says why."""
    forecast: bool
    """Whether the window has a plan with people of this flight and level. Others get odds as strong as that plan's.

    With no plan, the teams are filled for speed, and the riskiest levels get the strongest.
    """
    flight: str | None = None
    """The flight's number."""
    date: Date | None = None
    """Its scheduled local date. For a flight that the site does not know, the pass's date or else today's."""
    risk_level: str | None = None
    """The level that was used."""
    held: str | None = None
    """Present if no team that the passenger may use is open."""
    error: str | None = None
    """What is wrong with this passenger's fields."""


class SiteAssignments(Span):
    """Teams for the passengers that were sent, and the window that is running."""

    assignments: list[SiteAssignment]
    """One for each passenger, in the order in which they were sent."""
    checks: dict[str, list[str]]
    """The resources that the people of each of those teams go through, by team id."""


class TeamCount(Output):
    """The people of one risk level at one team, in one window."""

    risk_level: str
    """The level's id."""
    team: str | None
    """The team's id, or null for people who were held."""
    planned: float
    """What the plan expected, if people came as forecast."""
    count: int | None = None
    """The people whom the lanes gave this team. A second scan in the same window does not count."""
    expected: float | None = None
    """What the odds give on average, for the people who really came."""


EventSort = Literal[
    "settings",
    "flights",
    "change",
    "withdrawal",
    "what_if",
    "plan",
    "failure",
    "roster",
    "sheet",
    "assigned",
    "deleted",
]


class SiteEvent(Output):
    """One line of a site's record. It has the fields that go with its `event`."""

    at: datetime
    """When it happened. For `assigned`, when the window's first passenger came."""
    event: EventSort
    """`sheet` is a key's first read of a sheet, `failure` a day that was not planned, and `assigned` one window.

    `roster` is a repair that gave an issued day of a marshal site a new version.
    """
    key: Key
    by: str | None = None
    """For `change`, `withdrawal` and `what_if`, the name that the person gave. The service does not check it."""
    settings: Json | None = None
    """For `settings`, the new settings."""
    dates: list[DateRange] | None = None
    """For `flights`, the dates that the upload covered."""
    changed: list[DateRange] | None = None
    """For `flights`, the dates whose flights it altered."""
    flights: int | None = None
    """For `flights`, their number."""
    change: SiteChange | MarshalSiteChange | None = None
    """For `change` and `withdrawal`."""
    changes: list[SiteChange | MarshalSiteChange] | None = None
    """For `what_if`, the changes that were tried."""
    date: Date | None = None
    """For `plan`, `failure` and `roster`, the day."""
    job_id: str | None = None
    """The job that was solved, or whose odds the sheet or the lanes had."""
    value: float | None = None
    """For `plan`, the job's value. For `roster`, the day's value after the repair."""
    bound: float | None = None
    """For `plan`, the job's bound."""
    detail: str | None = None
    """For `failure`, its cause."""
    start: datetime | None = None
    """The start of the window, or of a plan's first."""
    end: datetime | None = None
    """The end of the window."""
    version: int | None = None
    """For `sheet` and `roster`, its version. A roster's is that of the whole day."""
    marshal: str | None = None
    """For `sheet`, the marshal whose part was read."""
    base: str | None = None
    """For `sheet`, the base whose part was read."""
    moved: list[str] | None = None
    """For `roster`, the marshals whose flights or times differ."""
    withdrawn: list[str] | None = None
    """For `roster`, the ids of the changes whose withdrawal led to it, if that did."""
    count: int | None = None
    """For `assigned`, the people who were answered."""
    scans: int | None = None
    """For `assigned`, the passengers that were sent, with repeats and errors."""
    errors: int | None = None
    """For `assigned`, the passengers that could not be read."""
    unforecast: int | None = None
    """For `assigned`, the people who were not forecast."""
    keys: dict[str, int] | None = None
    """For `assigned`, the scans by API key."""
    counts: list[TeamCount] | None = None
    """For `assigned`, the people by risk level and team."""
    matches_odds: bool | None = None
    """For `assigned`, whether every `count` is near its `expected`. Chance makes it false under 1 time in 10,000."""


class PlanInForce(Span):
    """The odds that were in force in one window."""

    job_id: str
    """The job that they came from."""
    solved_at: datetime
    """When that job's odds reached the lanes."""
    counts: list[TeamCount]
    """The people that the plan expected."""


class Audit(Output):
    """What was in force at a site at one instant, and who made it so."""

    site: str
    """The site's name."""
    at: datetime
    """The instant."""
    settings: SiteEvent | None
    """The event that put the settings in force."""
    flights: SiteEvent | None
    """The upload that last altered the day's flights."""
    changes: list[SiteChange | MarshalSiteChange]
    """The changes that held then, with those to the flights of that day and the next, oldest first."""
    plan: PlanInForce | None
    """It is null at a marshal site, and if the window had no plan yet, so that the lanes spread earlier odds."""
    sheet: Sheet | RosterSheet | None
    """It is null if the window's sheet was never served, or the day's roster had not been issued."""
    lanes: SiteEvent | None
    """What the lanes did in that window. It is null if no passenger was sent."""
