"""The dates that a site has flights for, and what it says of them."""

from collections.abc import Iterable
from datetime import date
from itertools import groupby

from app.base import Json
from app.base.notices import Notice, notice
from app.base.problems import Problem
from app.sites.clock import ONE_DAY
from app.sites.site import Site

HORIZON = 2 * 366 * ONE_DAY
"""How far ahead flights may be loaded."""
_MOST_RANGES = 10
_FEW_FLIGHTS = 10
"""A day before with fewer flights than this says nothing about how many a day should have."""


def date_ranges(dates: Iterable[date]) -> list[Json]:
    """Return the dates as runs of consecutive days, each with its `first` and `last`."""
    runs = groupby(enumerate(sorted(dates)), lambda pair: pair[1].toordinal() - pair[0])
    return [{"first": str(days[0][1]), "last": str(days[-1][1])} for days in (list(run) for _, run in runs)]


def in_words(ranges: list[Json]) -> str:
    runs = [run["first"] + f" to {run['last']}" * (run["last"] != run["first"]) for run in ranges]
    return ", ".join(runs[:_MOST_RANGES]) + " and others" * (len(runs) > _MOST_RANGES)


def require_flights(site: Site, day: date) -> None:
    """Raise `no_flights` unless flights were loaded for the date."""
    if day not in site.calendar:
        ranges = date_ranges(each for each in site.calendar if each >= min(day, site.today)) or date_ranges(
            site.calendar
        )
        others = f"It has flights for {in_words(ranges)}." if ranges else "It has none for any date."
        raise Problem("no_flights", f"The site has no flights loaded for {day}. {others}", {"dates": ranges})


def is_thin(site: Site, day: date) -> bool:
    """Whether a loaded date has so few flights that it may be only the tail of the table for the day before."""
    before = site.calendar.get(day - ONE_DAY)
    count, usual = site.calendar[day].flights, before.flights if before else 0
    return usual >= _FEW_FLIGHTS and 0 < 4 * count < usual and day + ONE_DAY not in site.calendar


def thin_day(site: Site, day: date) -> Notice:
    count, usual = site.calendar[day].flights, site.calendar[day - ONE_DAY].flights
    text = f"{day} has only {count:,} flights, and the day before has {usual:,}. Its table may not have been loaded."
    return notice("few_flights", text, count=count, total=usual, name=str(day))
