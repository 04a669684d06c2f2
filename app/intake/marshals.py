"""Reads the marshals and the flights that are sent to a marshal site as JSON."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from app.base import Json
from app.base.settings import Limits
from app.games.faults import Faults
from app.intake.requests import read_body_as
from app.sites.clock import parse_date
from app.sites.marshals.airports import Airports
from app.sites.marshals.changes import length_fault
from app.sites.marshals.schemas import RoutedFlights
from app.sites.marshals.settings import Marshal, MarshalSettings, SiteMarshals
from app.sites.marshals.stored import Flight
from app.sites.numbers import flight_number
from app.sites.uploads import Upload


def check_ids(marshals: Sequence[Marshal], faults: Faults) -> None:
    """Record a fault for each id that is used twice."""
    places: dict[str, int] = {}
    for place, marshal in enumerate(marshals):
        if (first := places.setdefault(marshal.id, place)) != place:
            faults.add(("marshals", place, "id"), f"The id {marshal.id[:80]!r} is already used at /marshals/{first}.")


def marshals_in(body: bytes, limits: Limits) -> list[Json]:
    """Read `SiteMarshals`. Raises `invalid_request`."""
    marshals = read_body_as(SiteMarshals, body, limits).marshals
    check_ids(marshals, faults := Faults())
    faults.raise_any()
    return [marshal.model_dump(exclude=None if marshal.days_off else {"days_off"}) for marshal in marshals]


def routed_flights_in(body: bytes, limits: Limits, settings: MarshalSettings) -> Upload:
    """Read `RoutedFlights`. Raises `invalid_request`."""
    sent, faults = read_body_as(RoutedFlights, body, limits), Faults()
    airports, flights = (
        Airports(settings.airports, settings.timezone),
        dict[tuple[str, int], tuple[date, str, Flight]](),
    )
    for place, each in enumerate(sent.flights):
        path = "flights", place
        if not (number := flight_number(each.flight)):
            faults.add((*path, "flight"), "This should not be empty.")
        departure = faults.parsed(partial(airports.parse, each.origin), each.departure, (*path, "departure"))
        arrival = faults.parsed(partial(airports.parse, each.destination), each.arrival, (*path, "arrival"))
        if departure is None or arrival is None:
            continue
        if fault := length_fault(departure, arrival):
            faults.add((*path, "arrival"), fault)
        if (name := f"{each.origin} {number}", departure) in flights:
            faults.add(path, f"{number[:80]!r} is listed twice with this origin and departure.")
        details = each.loss, each.seats, None, each.min_coverage or 0
        flight = Flight(departure, arrival, each.origin, each.destination, *details)
        flights[name, departure] = airports.date_of(each.origin, each.departure), name, flight
    dates = [faults.parsed(parse_date, text, ("dates", place)) for place, text in enumerate(sent.dates)]
    faults.raise_any()
    return Upload.of(flights.values(), {*filter(None, dates), *(day for day, _, _ in flights.values())}, [], {})
