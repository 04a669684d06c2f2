"""The choices in turning a table into a game: flags of the command, and query parameters of the route."""

import datetime
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from app.schemas.screening import Surge


class TableOptions(BaseModel):
    """How to read any flight table."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)

    date: datetime.date | None = None
    """The day to take, as 2013-11-27, from a table that holds several."""
    default_seats: Annotated[int, Field(ge=0, le=100_000)] = 120
    """Seats of a flight for which the table has none."""
    date_order: Literal["dmy", "mdy"] | None = None
    """How to read dates like 01/02/2024, where the table does not show it."""
    encoding: str | None = None
    """Of a text file that is neither UTF-8 nor UTF-16, such as cp1251. By default it is guessed."""
    sheet: str | None = None
    """The sheet to take, from a workbook with several flight tables."""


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
    """Plan with headroom for this many more people than forecast, as a share: 0.1 is 10% more."""
    rules: bool = False
    """Give the invented checkpoint its rules: enhanced checks for selectees, and few pat-downs that are not needed."""
