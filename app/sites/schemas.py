"""What callers send to every kind of site."""

import re
from typing import Annotated

from pydantic import Field

from app.base.notices import LONGEST_TEXT
from app.games.base import Input, Label
from app.games.reading import Reading
from app.games.zones import Zone

MOST_CHANGES_A_CALL = 1000
LONGEST_NAME = 100

Time = Annotated[str, Field(max_length=50, examples=["2027-03-12T07:05"])]
Date = Annotated[str, Field(max_length=20, examples=["2027-03-12"])]
Number = Annotated[str, Field(min_length=1, max_length=220)]

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def weekdays_in(text: str) -> set[int]:
    """Return the days that a text like `Mon-Fri` or `Sat, Sun` names, with Monday as 0."""
    days = set()
    for part in text.lower().split(","):
        names = [name.strip() for name in re.split("[-–]", part)]
        ends = [at for name in names for at, day in enumerate(_WEEKDAYS) if len(name) > 1 and day.startswith(name)]
        if len(ends) != len(names) or len(ends) > 2:
            raise ValueError("This should be days of the week, like `Mon-Fri` or `Sat, Sun`")
        days |= {(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)}
    return days


class BaseOptions(Input):
    """How a site's days are solved."""

    time_limit: Annotated[float, Field(gt=0)]
    gap: Annotated[float, Field(ge=0, le=1)] = 1e-4
    """Stop once the value is proven to be within this share of the best possible."""


class BaseSettings(Input):
    """What the settings of every kind of site have."""

    kind: str
    timezone: Zone
    """The site's zone, such as `America/New_York`. It cannot be changed once the site has flights."""
    reading: Reading = Reading()
    """How the site's flight tables are read. An upload's own options replace these, one by one."""
    options: BaseOptions
    notes: Annotated[list[Annotated[str, Field(max_length=LONGEST_TEXT)]], Field(max_length=10, default_factory=list)]
    """Remarks that every day's warnings and report repeat, such as which figures are invented."""


class BaseFlights(Input):
    """Flights that replace those of their dates."""

    dates: Annotated[list[Date], Field(max_length=1000, default_factory=list)]
    """Dates that are covered too, although no flight is listed on them."""


class SentChange(Input):
    """What every change may have."""

    note: Label | None = None
    """The reason for the change, for the record."""
    by: Annotated[str, Field(max_length=LONGEST_NAME)] | None = None
    """The name of the person who makes it, for the record. The service does not check it."""
    what_if: bool = False
    """If true, only report what the change would cost. In a list, all or none must have it."""


class TimedChange(SentChange):
    """A change that holds for a span of time. Where spans overlap, the change that was made later wins."""

    start: Annotated[Time | None, Field(alias="from")] = None
    """When it begins. By default, and at the earliest, that is when it is made."""
    until: Time | None = None
    """When it ends. By default it lasts until it is withdrawn, and every day warns of it."""
