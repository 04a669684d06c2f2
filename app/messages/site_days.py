"""A site's plan of one day, as it is sent."""

from datetime import date as Date
from datetime import datetime

from app.messages.marshals import RosterShortfall, StrandedMarshal
from app.messages.site_basics import Span, Warned
from app.messages.sites import SiteShortfall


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
