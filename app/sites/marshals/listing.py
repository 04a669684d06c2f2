"""A marshal site's flights as the API lists them. Nothing here reads a roster."""

from collections.abc import Collection, Sequence
from datetime import date

import numpy as np

from app.base import Json
from app.games.network import Terms
from app.sites.marshals.board import Board
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Flight, named
from app.sites.search import Searchable, found


def find(site: MarshalSite, day: date, search: str) -> list[str]:
    """Return the ids of the date's flights that match the text."""
    flights, every = site.flights(), []
    for name, each in flights.dated(day).items():
        number, scheduled = named(name, each.origin)["flight"], flights.scheduled(name) or each.departure
        every.append(Searchable(name, number, scheduled, each.departure, (each.origin, each.destination)))
    return found(every, search, site.now)


def shown(site: MarshalSite, ids: Sequence[str]) -> list[Json]:
    """Return each of the flights as a `ListedLeg`."""
    flights, airports = site.flights(), site.airports
    listed = {name: flight for name in ids if (flight := flights.get(name))}
    ahead = {name: each for name, each in listed.items() if each.departure > site.now and not each.cancelled}
    in_any_tour, in_a_later_tour = _in_reach(site, ahead.values())
    return [
        named(name, flight.origin)
        | {
            "destination": flight.destination,
            "scheduled_departure": airports.clock(flight.origin).shown(flights.scheduled(name) or flight.departure),
            "departure": airports.clock(flight.origin).shown(flight.departure),
            "arrival": airports.clock(flight.destination).shown(flight.arrival),
            "origin_timezone": airports.zone(flight.origin),
            "destination_timezone": airports.zone(flight.destination),
            "cancelled": flight.cancelled,
            "left": flight.departure <= site.now and not flight.cancelled,
            "required": bool(flight.min_coverage),
            "reachable": name in ahead and name in in_any_tour,
            "reachable_from_base": name in in_a_later_tour,
        }
        for name, flight in listed.items()
    ]


def _in_reach(site: MarshalSite, wanted: Collection[Flight]) -> tuple[set[str], set[str]]:
    """Return the ids of the flights around these that any tour holds, and of those in a tour that can still begin."""
    if not wanted:
        return set(), set()
    rules, times = site.settings.rules, [each.departure for each in wanted]
    board = Board(site.flights().between(min(times) - rules.duty, max(times) + rules.duty), rules)
    bases = {marshal.base for marshal in site.settings.marshals}

    def reached(earliest: int) -> set[str]:
        terms = (Terms(home=base, legs=rules.max_legs, duty=rules.duty, earliest=earliest) for base in bases)
        return {board.ids[place] for place in np.flatnonzero(board.reached(terms)).tolist()}

    return reached(0), reached(site.now + rules.ground[0])
