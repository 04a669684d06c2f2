"""A site's record, and what an auditor is told. Every time has its offset."""

from datetime import date as Date
from datetime import datetime
from typing import Literal

from app.base import Json
from app.games.base import Output
from app.messages.answers import DateRange
from app.messages.marshals import MarshalSiteChange, RosterSheet
from app.messages.site_basics import Key, Span
from app.messages.sites import Sheet, SiteChange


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
