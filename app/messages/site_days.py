"""A site's plan of one day, as it is sent."""

from datetime import date as Date
from datetime import datetime

from app.games.base import Output
from app.messages.marshals import MarshalSiteChange, RosterShortfall, StrandedMarshal, Unavailability
from app.messages.site_basics import Span, Warned
from app.messages.sites import SiteChange, SiteShortfall


class SiteDay(Warned):
    """A checkpoint's plan of one local date."""

    date: Date
    """The date."""
    job_id: str
    """The job that has the value, the certificate and the report."""
    solved_from: datetime
    """The start of that job's first window. The job has the rest of the day as it stood when it was last solved."""
    value: float
    """That job's value. It counts the sheets that were served before, and leaves out people who are held."""
    bound: float
    """That job's bound. No plan with the same queues and the same served sheets has a higher value."""
    windows: list[Span]
    """Every window of the day, in order. A change or a shift that begins or ends within a window splits it."""
    shortfalls: list[SiteShortfall]
    """Where and when people wait or are held."""


class ResourceLoad(Output):
    """One resource in one window, if people come as forecast."""

    id: str
    """The resource's id."""
    capacity: int
    """People an hour, with the shifts and changes that hold in the window. It is 0 if the resource is closed."""
    load: float
    """The people who come in the window and are sent to it, on average. Those who were waiting or held are extra."""
    waiting: int
    """The most people in its line, as in the day's `shortfalls`. It is 0 if it is not short."""
    wait_minutes: float | None
    """The longest wait of those people. It is null if the resource does not open again that day."""


class WindowLoad(Span):
    """One window of a checkpoint's day. A window that has passed has the plan that was in force in it."""

    people: int | None
    """The people who come in it, apart from those who are held. It is null if it passed with no plan."""
    resources: list[ResourceLoad]
    """It is empty if the window passed with no plan, or under a release that did not keep these figures."""
    sheet_version: int | None
    """The version of the sheet in force in it, or null if that has not been served. Reading a version draws nothing."""


class SiteDayLoads(SiteDay):
    """A checkpoint's plan of one local date, with the load on each resource."""

    loads: list[WindowLoad]
    """The whole day, in order."""


class DayChanges(Output):
    """The changes that bore on one local date."""

    date: Date
    """The date."""
    changes: list[SiteChange | MarshalSiteChange]
    """Oldest first. One that has been withdrawn has `withdrawn_at` and `withdrawn_by`."""


class RosterDay(Warned):
    """A marshal site's plan of one local date. It does not say who flies what."""

    date: Date
    """The date."""
    job_id: str
    """The job that the roster was drawn from, which has the certificate and the report."""
    issued: bool
    """Whether the roster is fixed, so that changes repair it. Reading a sheet issues its day. Today issues itself."""
    version: int
    """The version of the day's sheet."""
    value: float
    """The value of the flights that leave after `valued_from`, for an attacker who knows all but this day's roster.

    After a repair it counts only the plan's tours that are still whole, and not their replacements or ways home.
    """
    coverable: float
    """The same without the flights that only marshals who are resting or away could reach, and which are bare."""
    valued_from: datetime
    """The start of the day, or the time from which it was last valued."""
    planned_value: float
    """The `coverable` of the job's plan, before any repair."""
    bound: float
    """The job's bound, which applies to `planned_value`."""
    windows: list[Span]
    """The day, as one span."""
    shortfalls: list[RosterShortfall]
    """The required flights that have no marshal."""
    stranded: list[StrandedMarshal]
    """The marshals who are away from their bases, with no way home, when the day ends."""
    unavailable: list[Unavailability]
    """When the other marshals who have no duty are not free. It is empty for a day that has passed."""
