"""Which of a plan's windows is running, going by their ids, the plan's date and the local clock."""

import os
import re
from datetime import date, datetime, timedelta, tzinfo
from pathlib import Path

from app.base.moments import date_in, window_length, window_starts
from app.base.problems import Problem
from app.base.zones import ZoneInfo, available_timezones
from watchbill.types import OutlinedJob

_POSIX_RULE = re.compile(r"([A-Za-z]{3,}|<[\w+-]{3,}>)[+-]?\d\d?(:\d\d){0,2}([A-Za-z<].*)?")
"""Matches a POSIX time zone rule such as `EST5EDT`: a name, and then its offset."""


def local_zone() -> tzinfo | None:
    """Return the zone that `TZ` names, or else the machine's. Return None if only the C library can read it.

    Raises `ValueError` for a `TZ` that the C library would silently take for UTC.
    """
    setting = os.environ.get("TZ", "/etc/localtime").removeprefix(":")
    is_file = setting.startswith("/") and Path(setting).is_file() and Path(setting).read_bytes().startswith(b"TZif")
    name = str(Path(setting).resolve()).rpartition("/zoneinfo/")[2] if is_file else setting
    if name in available_timezones():
        return ZoneInfo(name)
    if is_file or _POSIX_RULE.fullmatch(setting) or "TZ" not in os.environ:
        return None
    raise ValueError(f"TZ is {setting!r}, which is no time zone. Give a name like America/New_York, or UTC.")


def running_window(job: OutlinedJob, now: datetime, zone: tzinfo | None) -> str:
    """Return the id of the job's window that `now` falls in. Raises `invalid_request` if there is none.

    Windows with no date of their own are on the date in the plan's title. A plan with no date there is for any day
    until it is revised, and from then on for the day of that revision.
    """
    outline, now = job["outline"], _local(now, zone)
    windows, minutes, revised_at = outline["windows"], outline["window_minutes"], outline["first_revised_at"]
    made_for = date_in((job["about"] or {}).get("title"))
    revised_on = _local(datetime.fromisoformat(revised_at), zone).date() if revised_at else None
    own_day = made_for or (revised_on if revised_on != now.date() else None)
    # After midnight `00:00+1` of yesterday's plan is running, and before it `23:00-1` of tomorrow's.
    for day in [own_day] if own_day else [now.date() + timedelta(days) for days in (0, -1, 1)]:
        starts = sorted((_local(start, zone), window) for window, start in window_starts(windows, day).items())
        length = window_length((start for start, _ in starts), minutes)
        if running := [window for start, window in starts if timedelta() <= now - start < length]:
            return running[-1]
    raise _refusal(windows, [window for _, window in starts], now, made_for, own_day)


def _local(moment: datetime, zone: tzinfo | None) -> datetime:
    return moment.astimezone(zone).replace(tzinfo=None) if moment.tzinfo else moment


def _refusal(windows: list[str], timed: list[str], now: datetime, made_for: date | None, day: date | None) -> Problem:
    if not windows:
        detail = "Only a screening game has windows. Leave out --window."
    elif not timed:
        detail = f"The plan's windows, such as {windows[0]!r}, are not named by their start. Give --window an id."
    elif day and day != now.date() and not date_in(timed[0]):
        why = f"is for {day}, as its title says" if made_for else f"has the changes that were made on {day}"
        detail = f"The plan {why}, and today is {now.date()}. Submit today's game as a new job."
    else:
        detail = f"At {now:%H:%M} the plan has no window. Its first is {timed[0]!r}, and its last {timed[-1]!r}."
    return Problem("invalid_request", detail)
