"""Departures to a screening game: whole arrivals by window and risk level, with no randomness."""

import datetime
from collections import Counter, defaultdict
from itertools import pairwise

from app.base.notices import Notice, notice
from app.base.settings import Limits
from app.plans.arrivals import Curve, People, apportion, people_on
from app.timetables import checkpoints
from app.timetables.faults import refuse
from app.timetables.flights import Conversion, Flight, clock, rows, targets_of
from app.timetables.options import ScreeningOptions
from app.timetables.timetable import Reader, open_table

Arrivals = dict[int, People]


def screening_request(table: bytes, checkpoint: bytes | None, options: ScreeningOptions, limits: Limits) -> Conversion:
    """Return a screening request for the table's departures. With no checkpoint, an invented one is used."""
    if options.rules and checkpoint is not None:
        refuse("`rules` is for the invented checkpoint. In your own, give a risk level its list of teams.")
    if options.surge is not None and not options.headroom:
        refuse("`surge` asks for headroom, and `headroom` is turned off. Leave one of them out.")
    notices: list[Notice] = []
    timetable = Reader(open_table(table, options, limits, notices), options.airport).for_a_game(options.date)
    flights, day = timetable.flights, timetable.dates[0]
    midnight = datetime.datetime.combine(day, datetime.time(), timetable.zone)
    if unsized := [flight.row for flight in flights if flight.seats is None and flight.passengers is None]:
        text = f"{len(unsized):,} flights have no seat count and were given {options.default_seats}: {rows(unsized)}."
        notices.append(notice("invented_seats", text, rows=unsized))
    targets = targets_of(flights, day, options.default_seats, notices)
    named = {target["id"]: flight for target, flight in zip(targets, flights, strict=True)}
    if checkpoint is None:
        parts = "risk levels, rules, resources" if options.rules else "risk levels, resources"
        text = f"The checkpoint is invented: its {parts}, capacities and detection rates."
        notices.append(notice("invented_checkpoint", text))
        arrivals = _arrivals(named, midnight, checkpoints.INVENTED_SHARES, options)
        hourly = _arrivals(named, midnight, {"": 1}, options.model_copy(update={"window_minutes": 60}))
        hourly_peak = max((hour.total() for hour in _by_level(hourly)), default=0)
        equipment = checkpoints.invented(hourly_peak, _by_level(arrivals), options)
    else:
        equipment, shares, still_invented = checkpoints.read(checkpoint, options.window_minutes, limits)
        notices += still_invented
        arrivals = _arrivals(named, midnight, shares, options)
    equipment["headroom"] = checkpoints.headroom(equipment, options)
    if equipment["headroom"] is None:
        del equipment["headroom"]
    if equipment.get("queue") and not all(resource["capacity"] for resource in equipment["resources"]):
        equipment["queue"] = {"avoid_closed": True} | equipment["queue"]
    equipment["window_minutes"] = options.window_minutes
    span = range(min(arrivals, default=0), max(arrivals, default=0) + 1)
    names = _window_names(midnight, [window * options.window_minutes for window in span])
    windows = [{"id": name, "arrivals": arrivals.get(window, {})} for name, window in zip(names, span, strict=True)]
    game = {"kind": "screening", **equipment, "targets": targets, "windows": windows}
    return Conversion({"game": game, "about": timetable.about(notices)}, timetable.reading)


def _window_names(midnight: datetime.datetime, starts: list[int]) -> list[str]:
    """Name windows by the local time of their starts, which are in minutes after `midnight`. Two may show the same."""
    start = midnight.astimezone(datetime.UTC) if midnight.tzinfo else midnight
    times = (start + datetime.timedelta(minutes=minutes) for minutes in starts)
    local = (at.astimezone(midnight.tzinfo) if midnight.tzinfo else at for at in times)
    return [clock(at, midnight.date()) + " again" * at.fold for at in local]


def _arrivals(
    flights: dict[str, Flight], midnight: datetime.datetime, shares: dict[str, float], options: ScreeningOptions
) -> Arrivals:
    """Windows count from `midnight`. If that has no zone, they go by the clock that each departure shows."""
    arrivals: Arrivals = defaultdict(dict)
    curve, length = Curve(options.lead_minutes, options.spread_minutes), options.window_minutes
    for name, flight in flights.items():
        start = midnight.replace(tzinfo=midnight.tzinfo or flight.departure.tzinfo)
        departs = (flight.departure - start) // datetime.timedelta(minutes=1)
        first = int((departs - curve.earliest) // length)
        come = [curve.share_in(departs - edge) for edge in range(first * length, departs + length, length)]
        booked = people_on(flight, options.default_seats, options.load_factor)
        for level, people in zip(shares, apportion(booked, list(shares.values())), strict=True):
            in_by_then = pairwise(round(people * share) for share in come)
            for window, (before, after) in enumerate(in_by_then, first):
                if after > before:
                    arrivals[window].setdefault(name, {})[level] = after - before
    return arrivals


def _by_level(arrivals: Arrivals) -> list[Counter[str]]:
    return [sum(map(Counter, window.values()), Counter[str]()) for window in arrivals.values()]
