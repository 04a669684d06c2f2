"""The choices in turning a table into a game: flags of the command, and query parameters of the route."""

import datetime
from typing import Annotated

from pydantic import Field

from app.games.checkpoint import Surge
from app.games.reading import Reading
from app.games.tours import MOST_LEGS, MOST_MINUTES
from app.timetables.faults import refuse

_THREE_DAYS = 3 * 24 * 60


class DatedReading(Reading):
    """How to read a flight table, and which day to take from it."""

    date: Annotated[datetime.date, Field(ge=datetime.date(1000, 1, 1), lt=datetime.date(9999, 1, 1))] | None = None
    """The day to take, as 2013-11-27, from a table that holds several."""


class TableOptions(DatedReading):
    """What every kind of game needs to know of a table."""

    default_seats: Annotated[int, Field(ge=0, le=100_000)] = 120
    """Seats of a flight for which the table has none."""


class MarshalOptions(TableOptions):
    """Where the marshals are, and which tours they may fly."""

    marshals: Annotated[str, Field(json_schema_extra={"example": "2"})]
    """`BASE=N,BASE=N`, or one number to share among the airports by their departures that begin a tour."""
    min_ground_minutes: Annotated[int, Field(ge=0, le=_THREE_DAYS)] = 45
    """The least time between landing and flying on."""
    max_ground_minutes: Annotated[int, Field(ge=0, le=_THREE_DAYS)] = 360
    """The most. A tour with a night away needs a long one."""
    max_legs: int
    max_duty_minutes: Annotated[int, Field(ge=1, le=MOST_MINUTES)] | None = None
    """The longest tour, from its first departure to its landing at the base. By default, any."""

    def require_a_connection(self) -> None:
        """Raise `invalid_request` if no time on the ground is within both limits."""
        if self.min_ground_minutes > self.max_ground_minutes:
            refuse("`min_ground_minutes` is over `max_ground_minutes`.")


class SchedulesOptions(MarshalOptions):
    """How to make a marshal game that lists its tours."""

    max_legs: Annotated[int, Field(ge=2, le=4)] = 2
    """The most flights in a tour."""


class ToursOptions(MarshalOptions):
    """How to make a marshal game whose tours the solver finds."""

    max_legs: Annotated[int, Field(ge=2, le=MOST_LEGS)] = 4
    """The most flights in a tour."""


class ScreeningOptions(TableOptions):
    """How to make a screening game of it."""

    airport: str | None = None
    """The airport whose departures to take, from a table that holds several."""
    window_minutes: Annotated[int, Field(ge=5, le=1440)] = 60
    """The length of a window. Capacity scales with it."""
    load_factor: Annotated[float, Field(gt=0, le=1)] = 0.85
    """The share of seats that are taken, where the table gives no passengers."""
    lead_minutes: Annotated[float, Field(ge=0, le=600)] = 90
    """How long before departure people reach the checkpoint, on average."""
    spread_minutes: Annotated[float, Field(ge=0, le=240)] = 30
    """The standard deviation of that."""
    surge: Surge | None = None
    """Plan with headroom for this many more people than forecast, as a share: 0.1 is 10% more.

    By default a plan has the checkpoint's headroom, or else as much of that for 10% more people as fits.
    """
    headroom: bool = True
    """Whether to plan with any headroom. Without it, capacities may be filled and lines grow long."""
    rules: bool = False
    """Give the invented checkpoint its rules: enhanced checks for selectees, and few pat-downs that are not needed."""
