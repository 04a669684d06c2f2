"""The choices in turning a table into a game: flags of the command, and query parameters of the route."""

import datetime
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field


class TableOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)

    date: datetime.date | None = None
    """The day to take, as 2013-11-27, from a table that holds several."""
    default_seats: Annotated[int, Field(ge=0, le=100_000)] = 120
    """Seats of a flight for which the table has none."""


class ScreeningOptions(TableOptions):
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
