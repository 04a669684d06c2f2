"""Flights to a `schedules` game, which lists every tour from each base."""

import datetime
import json
from typing import NoReturn

from app.base import Json
from app.base.notices import Notice
from app.base.problems import Problem
from app.base.settings import Limits
from app.timetables.bases import read_bases
from app.timetables.connections import LONGEST_LABEL, Connections, labelled_targets, last_date, report_bare
from app.timetables.flights import Conversion, Flight, clock
from app.timetables.options import SchedulesOptions
from app.timetables.timetable import Reader, open_table

_LEAST_TOUR_BYTES = len('{"id": "1 + 2", "targets": ["1", "2"], "label": "A-B-A", "start": "00:00"}, "1 + 2", ')
"""As `json.dumps` writes the shortest tour, with its entry in its base's list."""
_MARGIN_BYTES = 2000
"""Of the body's limit, kept for the options that a caller may add."""


def schedules_request(table: bytes, options: SchedulesOptions, limits: Limits) -> Conversion:
    """Return a `schedules` request over the table's flights. Raises `too_large` if its tours do not fit in one."""
    options.require_a_connection()
    notices: list[Notice] = []
    reader = Reader(open_table(table, options, limits, notices, routed=True))
    timetable = reader.for_a_game(options.date)
    own, day, aliases = timetable.flights, timetable.dates[0], reader.places.aliases()
    following = reader.following(day, last_date(own, options)) if options.date else []
    flights, connections = own + following, Connections(own, following, options)
    bases = read_bases(options.marshals, connections, aliases)
    resources: dict[str, Json] = {airport: base | {"schedules": []} for airport, base in bases.items()}
    tours = _tours(connections, list(bases), min(limits.max_body_bytes // _LEAST_TOUR_BYTES, limits.max_game_size))

    used = {leg for tour in tours for leg in tour}
    onward = sorted(leg for leg in used if leg >= len(own))
    targets = labelled_targets(own, [flights[leg] for leg in onward], day, options.default_seats, notices)
    ids = {leg: target["id"] for leg, target in zip([*range(len(own)), *onward], targets, strict=True)}
    schedules = [_schedule([flights[leg] for leg in tour], [ids[leg] for leg in tour], day) for tour in tours]
    for tour, schedule in zip(tours, schedules, strict=True):
        resources[flights[tour[0]].origin]["schedules"].append(schedule["id"])
    report_bare(len(targets) - len(used), len(own), options, notices)

    game = {"kind": "schedules", "targets": targets, "schedules": schedules, "resources": list(resources.values())}
    request = {"game": game, "about": timetable.about(notices)}
    size = len(targets) + len(tours) + sum(map(len, tours))
    if size > limits.max_game_size or len(json.dumps(request)) > limits.max_body_bytes - _MARGIN_BYTES:
        _refuse_as_too_many(f"{len(tours):,}")
    return Conversion(request, timetable.reading)


def _tours(connections: Connections, bases: list[str], most: int) -> list[list[int]]:
    """Return the legs of every tour, base by base. Raises `too_large` if there are over `most` tours."""
    found: list[list[int]] = []
    for base in bases:
        if (listed := connections.tours(base).listed(most - len(found))) is None:
            _refuse_as_too_many(f"over {most:,}")
        tours = ([leg for leg in row if leg >= 0] for row in listed.tolist())
        # These times are local, so a flight may land before it leaves, and a path may then come back to it.
        found += (tour for tour in tours if len(set(tour)) == len(tour))
    return found


def _refuse_as_too_many(count: str) -> NoReturn:
    raise Problem(
        "too_large",
        f"There are {count} tours, which is too many to list in one request. Lower `max_legs` or `max_duty_minutes`, "
        "or make a game that needs no list with watchbill timetable tours or POST /v1/timetables/tours.",
    )


def _schedule(legs: list[Flight], ids: list[str], day: datetime.date) -> Json:
    return {
        "id": " + ".join(ids),
        "targets": ids,
        "label": "-".join([*(leg.origin for leg in legs), legs[0].origin])[:LONGEST_LABEL],
        "start": clock(legs[0].departure, day) if legs[0].date == day else "23:59",
    }
