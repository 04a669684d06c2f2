"""The answers that only a marshal site gives. Every time has its offset."""

from datetime import date as Date
from datetime import datetime
from typing import Literal

from app.games.base import Output
from app.messages.site_basics import BaseDetails, BaseListedFlight, BaseSiteChange, Span
from app.sites.marshals.settings import MarshalSettings


class MarshalSiteDetails(BaseDetails, MarshalSettings):
    """A marshal site's settings as they were sent, with its marshals. It can be edited and sent back."""


class MarshalSiteChange(BaseSiteChange):
    """A change that was made at a marshal site. It has the fields that it was posted with, and its times in full."""

    as_of: datetime
    """Legs that had left by this time stayed as they were."""
    marshal: str | None = None
    """The marshal's id."""
    absent: bool | None = None
    """Whether he cannot work."""
    at_base: datetime | None = None
    """When he is back at his base."""
    origin: str | None = None
    """The airport that the flight leaves."""
    destination: str | None = None
    """Where a new flight lands."""
    arrival: datetime | None = None
    """The flight's new time of landing."""
    never_left: bool | None = None
    """Whether the cancelled flight never left, although it was due to have landed."""
    min_coverage: int | None = None
    """1 if the flight must have a marshal, and 0 if it need not."""
    local_departure: datetime | None = None
    """`departure` with the offset of the airport that the flight leaves, if its zone is known."""
    local_arrival: datetime | None = None
    """`arrival` with the offset of the airport at which the flight lands, if its zone is known."""
    bases: list[str] | None = None
    """The bases whose issued sheets were altered by the call that made it. A what-if has none."""


class ListedLeg(BaseListedFlight):
    """A marshal site's flight as the changes leave it. Each time has the offset of its airport."""

    origin: str
    """The airport that it leaves."""
    destination: str
    """The airport at which it lands."""
    arrival: datetime
    """When it lands, with any delay."""
    origin_timezone: str | None
    """The zone of `origin`. If that is not known, this is null, and its times have the site's offset."""
    destination_timezone: str | None
    """The same for `destination`."""
    required: bool
    """Whether it must have a marshal."""
    reachable: bool
    """Whether it is still to leave, and a legal tour from a base holds it. Who is free is not considered."""
    reachable_from_base: bool
    """Whether such a tour can still begin, with notice. If not, only a marshal who has his duty already can take it."""


class RosterLeg(Output):
    """One leg of a flight."""

    flight: str
    """Its number."""
    date: Date
    """Its scheduled date, which is local to `origin`."""
    origin: str
    """The airport that it leaves."""
    destination: str
    """The airport at which it lands."""
    departure: datetime
    """When it leaves, with the offset of `origin`."""
    arrival: datetime
    """When it lands, with the offset of `destination`."""
    unknown_zones: list[str] | None = None
    """Those of its two airports whose zones are not known, if any. Their times have the site's offset instead."""


class RosterRow(RosterLeg):
    """One marshal on one leg."""

    marshal: str
    """His id."""
    base: str
    """His base."""


class DutyEnd(Output):
    """A marshal whose duty ends away from his base, because he is absent or no flights bring him home."""

    marshal: str
    """His id."""
    airport: str
    """Where he is left."""


class StrandedMarshal(DutyEnd):
    """A marshal who is on no roster until a change with `at_base` says that he is back."""

    base: str
    """His base."""
    since: datetime
    """When he lands at `airport`."""


class Unavailability(Output):
    """A time of one day at which a marshal cannot begin a duty."""

    marshal: str
    """His id."""
    reason: Literal["absent", "day_off", "resting"]
    """He is `resting` until he is rested and at his base after an earlier day's duty."""
    start: datetime | None
    """When that begins. It is null if it holds from the start of the day."""
    end: datetime | None
    """When that ends. It is null if it lasts for the rest of the day."""


class RosterSheet(Span):
    """The tours that begin on one day at a marshal site, or one base's or one marshal's part of them."""

    version: int
    """Counts the day's rosters from 1. For a key that is limited to a part, it counts only that part's."""
    job_id: str
    """The job that the day was drawn from."""
    rows: list[RosterRow]
    """In order of base, marshal and departure. A marshal with no duty has none."""
    stranded: list[DutyEnd]
    """Those of these duties that end away from the base."""
    keys: list[str] | None = None
    """In an audit, the keys that have read it or a part of it."""


class RosterShortfall(RosterLeg):
    """A required flight that has no marshal."""

    bare: Literal[True]
    """Always true."""


class MarshalMoved(Output):
    """A marshal whose flights differ."""

    marshal: str
    """His id."""
    before: list[RosterLeg]
    """His legs before the changes. It is empty if he had no duty."""
    after: list[RosterLeg]
    """His legs now. It is empty if he has no duty."""


class BareLeg(RosterLeg):
    """A flight that has lost its marshal, or that is required and has none."""

    required: bool
    """Whether it must have a marshal."""


class RosterCounts(Output):
    """The lengths of an impact's lists, which a what-if also gives."""

    moved: int
    """The marshals whose flights differ."""
    bare: int
    """The flights that the changes leave with no marshal, of those that had one or must have one."""
    required_bare: int
    """Those of the bare flights that must have a marshal."""
    stranded: int
    """The marshals who are stranded when the day ends."""


class RosterImpact(Output):
    """What changes did to a marshal site's day. A what-if has no job, version or lists."""

    date: Date
    """The date."""
    issued: bool
    """Whether the day had been issued, and was repaired. Any other day is solved again, and moves nobody."""
    value: float
    """The value of the flights that are still to leave."""
    value_before: float | None
    """The same before the changes. It is null if that is not known."""
    cost: float | None
    """`value_before` less `value` or, if those are equal, the fall in the day's `coverable`."""
    counts: RosterCounts
    """How many the changes move, leave bare and strand."""
    job_id: str | None = None
    """The job that the roster was drawn from."""
    version: int | None = None
    """The version of the day's sheet with the changes."""
    moved: list[MarshalMoved] | None = None
    """The marshals whose flights differ."""
    bare: list[BareLeg] | None = None
    """The flights that the changes leave with no marshal, of those that had one or must have one."""
    stranded: list[StrandedMarshal] | None = None
    """The marshals who are stranded when the day ends."""
