"""Puts the flights of one day on other dates, at the same local times."""

import datetime
from collections.abc import Callable
from dataclasses import replace

from app.base.notices import Notice, notice
from app.base.problems import Problem
from app.base.zones import ZoneInfo
from app.timetables.faults import refuse
from app.timetables.flights import Flight, Timetable
from app.timetables.rows.times import instant_meant, instants_shown_as

_MOST_FLIGHTS = 1_000_000


def repeated(
    table: Timetable, dates: list[datetime.date], zone_of: Callable[[str], ZoneInfo], notices: list[Notice]
) -> Timetable:
    """Return a timetable with the flights of the table's one day on each of the `dates`. Each keeps its length.

    `zone_of` gives the zone of an origin. Raises `invalid_request` for a time that the clocks skip or repeat.
    """
    (day,) = table.dates
    if not table.flights:
        refuse(f"The table has no flights on {day} to repeat.")
    if (count := len(table.flights) * len(dates)) > _MOST_FLIGHTS:
        raise Problem("too_large", f"That would be {count:,} flights, and the most is {_MOST_FLIGHTS:,}.")

    def moved(flight: Flight, date: datetime.date) -> Flight:
        shown = flight.departure.replace(tzinfo=None) + (date - day)
        zone = zone_of(flight.origin)
        departure = instant_meant(shown, instants_shown_as(shown, zone), zone, table.reading.clock_change)
        return replace(flight, departure=departure, arrival=flight.arrival and departure + flight.length)

    if dates != [day]:
        span = f"every date from {dates[0]} to {dates[-1]}" if len(dates) > 1 else dates[0]
        notices.append(
            notice("day_repeated", f"One day's flights were put on {span}.", count=len(dates), name=str(day))
        )
    return replace(table, dates=dates, flights=[moved(flight, date) for date in dates for flight in table.flights])
