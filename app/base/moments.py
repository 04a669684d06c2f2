"""The dates and times that users write into the ids of windows, the names of draws and the titles of plans."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import pairwise

USUAL_WINDOW = timedelta(minutes=60)

_CLOCK = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)([+-]\d)?")
_DATE = re.compile(r"(?<!\d)\d{4}-\d\d-\d\d(?!\d)")


def date_in(text: str | None) -> date | None:
    """The first date like `2026-12-21` in the text, or None."""
    for written in _DATE.findall(text or ""):
        with suppress(ValueError):
            return date.fromisoformat(written)
    return None


def window_start(window_id: str, day: date) -> datetime | None:
    """When a window starts, or None if its id does not say.

    An id like `06:00` or `23:00-1` counts from `day`. One like `2026-12-21T06:00` has its own date, and may have an
    offset.
    """
    if clock := _CLOCK.fullmatch(window_id):
        return datetime.combine(day, time(int(clock[1]), int(clock[2]))) + timedelta(days=int(clock[3] or 0))
    if _DATE.match(window_id):
        with suppress(ValueError):
            return datetime.fromisoformat(window_id)
    return None


def steps_between(starts: Iterable[datetime]) -> list[timedelta]:
    """The time from each start to the next later one, shortest first."""
    return sorted(later - earlier for earlier, later in pairwise(sorted(set(starts))))
