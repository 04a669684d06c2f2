"""Flights to a `tours` game, which has the flights and the rules, and leaves it to the solver to find the tours."""

import datetime

from app.base import Json
from app.base.notices import Notice, notice
from app.base.settings import Limits
from app.games.base import some_of
from app.games.tours import TourRules
from app.timetables.bases import read_bases
from app.timetables.connections import Connections, labelled_targets, last_date, report_bare
from app.timetables.flights import Conversion, Flight
from app.timetables.instants import read_instants
from app.timetables.options import ToursOptions
from app.timetables.timetable import Reader, open_table


def tours_request(table: bytes, options: ToursOptions, limits: Limits) -> Conversion:
    """Return a `tours` request over the table's flights, with notices of what was assumed."""
    options.require_a_connection()
    notices: list[Notice] = []
    reader = Reader(open_table(table, options, limits, notices, routed=True))
    timetable, check = read_instants(reader, options, notices)
    own, day, aliases = timetable.flights, timetable.dates[0], reader.places.aliases()
    if timetable.undated:
        text = f"The table names no full date, so its flights were put on {day}. `date` gives the real one."
        notices.append(notice("date_assumed", text))
    # One more day shows which flights the next day's own tours can reach.
    following = reader.following(day, last_date(own, options) + datetime.timedelta(1)) if options.date else []
    following = following and check(following)
    flights, connections = own + following, Connections(own, following, options)
    bases = read_bases(options.marshals, connections, aliases)
    staffed = [airport for airport, base in bases.items() if base["count"]]

    def reached(*, later: bool) -> set[int]:
        return {leg for base in staffed for leg in connections.tours(base, later=later).flights().tolist()}

    used = reached(later=False)
    onward = sorted(leg for leg in used if leg >= len(own))
    targets = labelled_targets(own, [flights[leg] for leg in onward], day, options.default_seats, notices)
    by_leg = dict(zip([*range(len(own)), *onward], targets, strict=True))
    if onward:
        _leave_to_later_days([by_leg[leg] for leg in sorted(reached(later=True).intersection(onward))], notices)
    report_bare(len(targets) - len(used), len(own), options, notices)

    game: Json = {
        "kind": "tours",
        "flights": [target | _route(flights[leg]) for leg, target in by_leg.items()],
        "bases": [base | ({} if base["id"] == airport else {"airport": airport}) for airport, base in bases.items()],
        "rules": options.model_dump(include=set(TourRules.model_fields), exclude_none=True),
    }
    if onward:
        last = max(each.departure for each in own if each.origin in bases)
        game["begin_before"] = _instant(last + datetime.timedelta(minutes=1))
    return Conversion({"game": game, "about": timetable.about(notices)}, timetable.reading)


def _leave_to_later_days(targets: list[Json], notices: list[Notice]) -> None:
    """Give a loss of 0 to these later flights, since their own days' games guard them."""
    for target in targets:
        target["loss"] = 0
    if ids := [target["id"] for target in targets]:
        text = (
            f"{len(ids):,} of the later flights have a loss of 0, and are only connections here, "
            f"since tours that begin on a later day can cover them: {some_of(ids)}."
        )
        notices.append(notice("connections_only", text, ids=ids))


def _route(flight: Flight) -> Json:
    assert flight.arrival
    times = {"departure": _instant(flight.departure), "arrival": _instant(flight.arrival)}
    return {"origin": flight.origin, "destination": flight.destination, **times}


def _instant(at: datetime.datetime) -> str:
    return at.isoformat(timespec="minutes")
