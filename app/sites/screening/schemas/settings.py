"""A screening site's settings: its time zone, its checkpoint with shifts, and how its people arrive."""

from functools import cached_property
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from app.games.base import WHOLE, Count, Id, Ids, Input, Probability
from app.games.checkpoint import Headroom, InventedFigures, Queue, RiskLevel, ScreeningResource, Team
from app.plans.arrivals import Curve
from app.sites.schemas import BaseOptions, BaseSettings, weekdays_in

_TIME_OF_DAY = r"^(([01]?\d|2[0-3]):[0-5]\d|24:00)$"


def _weekdays(text: str) -> str:
    weekdays_in(text)
    return text


def _minutes(time_of_day: str) -> int:
    hours, minutes = time_of_day.split(":")
    return 60 * int(hours) + int(minutes)


class Shift(Input):
    """Capacities that hold for part of the day, on some days of the week."""

    days: Annotated[str, Field(max_length=100), AfterValidator(_weekdays)] = "Mon-Sun"
    """The days on which the shift begins, such as `Mon-Fri` or `Sat, Sun`."""
    start: Annotated[str, Field(alias="from", pattern=_TIME_OF_DAY)]
    """The local time at which it begins, as `HH:MM`."""
    until: Annotated[str, Field(pattern=_TIME_OF_DAY)]
    """The local time at which it ends. If that is not after `from`, it ends on the next day."""
    capacity: dict[str, Count]
    """People an hour, by resource id. 0 closes a resource."""

    @cached_property
    def weekdays(self) -> set[int]:
        return weekdays_in(self.days)

    @cached_property
    def minutes(self) -> tuple[int, int]:
        """The shift's start and end, in minutes after the midnight before it."""
        start, end = _minutes(self.start), _minutes(self.until)
        return start, end if end > start else end + 24 * 60


class SiteRiskLevel(RiskLevel):
    """People who are thought equally likely to be an attacker, and how a boarding pass shows it."""

    share: Probability
    """The share of all passengers who are in this level. These must sum to 1, within 0.001."""
    marks: Annotated[list[Annotated[str, Field(max_length=1)]], Field(max_length=100)] | None = None
    """The selectee indicators on a boarding pass that mean this level. `""` stands for a pass with none.

    A mark that no level lists gets the level that the attacker is likeliest to be in.
    """


class Checkpoint(Input):
    """The checks of a site. Capacities are people an hour."""

    attack_methods: Annotated[Ids, Field(min_length=1, max_length=100)]
    """The ways in which an attacker may try to get through."""
    risk_levels: Annotated[list[SiteRiskLevel], Field(min_length=1, max_length=50)]
    """The levels into which people are sorted before they arrive."""
    resources: Annotated[list[ScreeningResource], Field(min_length=1, max_length=200)]
    """The checks. A resource has its own `capacity` whenever no shift or change gives another."""
    teams: Annotated[list[Team], Field(min_length=1, max_length=500)]
    """The combinations of resources. Each person goes through exactly one."""
    shifts: Annotated[list[Shift], Field(max_length=200, default_factory=list)]
    """Capacities by day and time. Where shifts overlap, the later one in this list wins."""
    headroom: Headroom | None = Headroom(required=False)
    """Capacity that is held back so that lines stay short, or null for none. A site keeps as much of it as fits."""
    policy: Literal["per_target", "per_risk_level", "uniform"] = "per_target"
    """Who may be screened differently within a window, as in a screening game."""
    invented: InventedFigures | None = None
    """The figures that were made up. Without this, only whole rows of the invented checkpoint are recognised."""
    queue: Queue | None = None
    """A checkpoint file may have this, but a site does not use it: its queues are always as short as can be."""
    kind: Literal["screening"] | None = None
    """A checkpoint file may name its kind of game."""


class SiteOptions(BaseOptions):
    """How a site's days are solved."""

    time_limit: Annotated[float, Field(gt=0)] = 10
    """Seconds to search for. A sheet that a change touches is not served until the search ends."""
    spare_capacity: Literal["use", "leave"] = "use"
    """With the value held, raise detection further, or use the fewest checks."""


class SiteSettings(BaseSettings):
    """An airport's checkpoint, and how its flights become arrivals."""

    kind: Literal["screening"]
    """The kind of site."""
    airport: Id | None = None
    """The airport's code. It picks the departures from a table of several airports, and the leg of a boarding pass."""
    window_minutes: Annotated[int, Field(ge=5, le=1440), WHOLE] = 60
    """The length of a window. Each window has one sheet."""
    checkpoint: Checkpoint
    """The checks, their rules and their shifts."""
    terminals: Annotated[dict[str, Annotated[Ids, Field(min_length=1)]], Field(max_length=100, default_factory=dict)]
    """The teams of each terminal. If there are any, every flight needs one of them. `""` is for flights with none."""
    load_factor: Annotated[float, Field(gt=0, le=1)] = 0.85
    """The share of seats that are taken, for a flight with no `passengers`."""
    default_seats: Annotated[int, Field(ge=0, le=100_000), WHOLE] = 120
    """The seats of a flight that has neither `seats` nor `passengers`."""
    lead_minutes: Annotated[float, Field(ge=0, le=600)] = 90
    """How long before departure people reach the checkpoint, on average."""
    spread_minutes: Annotated[float, Field(ge=0, le=240)] = 30
    """The standard deviation of that."""
    options: SiteOptions = SiteOptions()
    """How each day is solved."""

    @property
    def curve(self) -> Curve:
        return Curve(self.lead_minutes, self.spread_minutes)
