"""Flights to a schedules game: round trips from each base."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict

from app.problems import Problem
from app.schemas.faults import unknown
from app.settings import Limits
from app.timetables.faults import refuse
from app.timetables.flights import Conversion, Flight, apportion, targets_of
from app.timetables.options import SchedulesOptions
from app.timetables.reading import read_flights

_MOST_TRIPS = 500_000


def schedules_request(table: bytes, options: SchedulesOptions, limits: Limits) -> Conversion:
    if options.min_ground_minutes > options.max_ground_minutes:
        refuse("`min_ground_minutes` is over `max_ground_minutes`.")
    warnings: list[str] = []
    flights = read_flights(table, options, limits, warnings)
    targets = targets_of(flights, options.default_seats, warnings)
    trips = _round_trips({target["id"]: flight for target, flight in zip(targets, flights, strict=True)}, options)
    marshals = _marshals(options.marshals, {base: len({out for out, _ in own}) for base, own in trips.items()})
    tours = {base: {" + ".join(trip): trip for trip in trips[base]} for base in marshals}
    flown = {flight for base in marshals for trip in trips[base] for flight in trip}
    if bare := len(flights) - len(flown):
        warnings.append(
            f"{bare:,} of {len(flights):,} flights are in no round trip from a base, so no marshal can cover them."
        )
    game = {
        "kind": "schedules",
        "targets": targets,
        "schedules": [{"id": name, "targets": list(trip)} for own in tours.values() for name, trip in own.items()],
        "resources": [{"id": base, "count": count, "schedules": list(tours[base])} for base, count in marshals.items()],
    }
    return Conversion({"game": game}, warnings)


def _round_trips(flights: dict[str, Flight], options: SchedulesOptions) -> dict[str, list[tuple[str, str]]]:
    """By base. Landing and leaving again are on one airport's clock, so time zones play no part."""
    routes: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    for name, flight in sorted(flights.items(), key=lambda each: each[1].departs):
        routes[flight.origin, flight.destination].append(name)
    trips: dict[str, list[tuple[str, str]]] = {flight.origin: [] for flight in flights.values()}
    found = 0
    for name, out in flights.items():
        back = routes[out.destination, out.origin]
        first = bisect_left(back, out.arrives + options.min_ground_minutes, key=lambda each: flights[each].departs)
        last = bisect_right(back, out.arrives + options.max_ground_minutes, key=lambda each: flights[each].departs)
        if (found := found + last - first) > _MOST_TRIPS:
            raise Problem("too_large", f"There are over {_MOST_TRIPS:,} round trips. Narrow the time on the ground.")
        trips[out.origin] += [(name, other) for other in back[first:last] if other != name]
    return dict(sorted(trips.items()))


def _marshals(text: str, departures: dict[str, int]) -> dict[str, int]:
    if re.fullmatch(r"\s*\d{1,9}\s*", text):
        shares = list(departures.values()) if any(departures.values()) else [1] * len(departures)
        return {base: count for base, count in zip(departures, apportion(int(text), shares), strict=True) if count}
    marshals: dict[str, int] = {}
    for entry in text.split(","):
        base, _, count = (part.strip().upper() for part in entry.partition("="))
        if not re.fullmatch(r"\d{1,9}", count):
            refuse(f"`marshals` should be a number, or a list like MCI=3,DAL=5; {entry[:40]!r} is neither.")
        if base not in departures or base in marshals:
            refuse(
                "`marshals`: "
                + (f"{base} is given twice." if base in marshals else unknown("airport", base, departures))
            )
        marshals[base] = int(count)
    return marshals
