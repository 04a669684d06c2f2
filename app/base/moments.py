"""The dates and times that users write into the ids of windows, the names of draws and the titles of plans."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import pairwise

_USUAL_WINDOW = timedelta(minutes=60)
_CLOCK = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::00)?(?: ?[-–] ?\d\d?:\d\d)?([+-]\d)?")
_DATE = re.compile(r"(?<!\d)\d{4}-\d\d-\d\d(?!\d)")


def date_in(text: str | None) -> date | None:
    """Return the first date like `2026-12-21` in the text, or None."""
    for written in _DATE.findall(text or ""):
        with suppress(ValueError):
            return date.fromisoformat(written)
    return None


def window_starts(ids: Iterable[str], day: date) -> dict[str, datetime]:
    """Return the start of each window whose id says when that is.

    An id like `06:00`, `06:00-07:00` or `23:00-1` counts from `day`, and a clock that goes back has passed midnight.
    One like `2026-12-21T06:00` has its own date, and may have an offset.
    """
    starts, latest = {}, datetime.min
    for window in ids:
        if clock := _CLOCK.fullmatch(window):
            start = datetime.combine(day, time(int(clock[1]), int(clock[2]))) + timedelta(days=int(clock[3] or 0))
            starts[window] = latest = start + timedelta(days=start < latest and not clock[3])
        elif _DATE.match(window):
            with suppress(ValueError):
                starts[window] = datetime.fromisoformat(window)
    return starts


def window_length(starts: Iterable[datetime], minutes: float | None) -> timedelta:
    """Return how long a window lasts: the game's `minutes`, or else the shortest step between two starts.

    A step of over an hour that occurs only once may be a gap, so the windows are then taken to last an hour.
    """
    if minutes:
        return timedelta(minutes=minutes)
    steps = sorted(later - earlier for earlier, later in pairwise(sorted(set(starts))))
    return steps[0] if steps and (steps[0] < _USUAL_WINDOW or steps.count(steps[0]) > 1) else _USUAL_WINDOW
