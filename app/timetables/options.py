"""The choices in turning a table into a game: flags of the command, and query parameters of the route."""

import datetime
from typing import Annotated, Literal
from zoneinfo import available_timezones

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, field_validator

from app.games.checkpoint import Surge
from app.games.faults import unknown


def _in_range(date: datetime.date) -> datetime.date:
    if not 1000 <= date.year < 9999:
        raise ValueError("This should be a date like 2013-11-27")
    return date


class TableOptions(BaseModel):
    """How to read any flight table."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)

    date: Annotated[datetime.date, AfterValidator(_in_range)] | None = None
    """The day to take, as 2013-11-27, from a table that holds several."""
    default_seats: Annotated[int, Field(ge=0, le=100_000)] = 120
    """Seats of a flight for which the table has none."""
    date_order: Literal["dmy", "mdy"] | None = None
    """How to read dates like 01/02/2024, where the table does not show it."""
    encoding: str | None = None
    """Of a text file that is neither UTF-8 nor UTF-16, such as cp1251. By default it is guessed."""
    sheet: str | None = None
    """The sheet to take, from a workbook with several flight tables."""
    column: Annotated[list[str], Field(max_length=50)] = []
    """`NAME=HEADING`, such as `departure=when_out`: what to read a column as. With no heading, none is read as that."""
    timezone: str | None = None
    """The airport's zone, such as Europe/Paris. Times that are marked as UTC are converted to it."""
    keep_cancelled: bool = False
    """Keep cancelled flights."""
    keep_codeshares: bool = False
    """Keep every row of an aircraft that is listed more than once."""
    keep_cargo: bool = False
    """Keep cargo and positioning flights."""
    keep_arrivals: bool = False
    """Keep the rows that are marked as arrivals, and take them for departures."""
    skip_bad_rows: bool = False
    """Leave out, with a warning, the rows that have a cell which cannot be read."""

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        zones = {zone.lower(): zone for zone in available_timezones()} if name else {}
        if name and name.lower() not in zones:
            raise ValueError(unknown("time zone", name, zones.values()).removesuffix("."))
        return zones[name.lower()] if name else None


class SchedulesOptions(TableOptions):
    """How to make a marshal game of it."""

    marshals: Annotated[str, Field(json_schema_extra={"example": "2"})]
    """`BASE=N,BASE=N`, or one number to share among the airports by their departures that begin a tour."""
    min_ground_minutes: Annotated[int, Field(ge=0, le=1440)] = 45
    """The least time between landing and flying on."""
    max_ground_minutes: Annotated[int, Field(ge=0, le=1440)] = 360
    """The most."""
    max_legs: Annotated[int, Field(ge=2, le=4)] = 2
    """The most flights in a tour."""
    max_duty_minutes: Annotated[int, Field(ge=1, le=10_000)] | None = None
    """The longest tour, from its first departure to its landing at the base. By default, any."""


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
