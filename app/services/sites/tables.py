"""What is uploaded to a site as its flights or its marshals: a table, or the site's own JSON."""

import datetime
import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Annotated

from pydantic import Field

from app.base import Json
from app.base.notices import Notice
from app.base.settings import Limits
from app.games.faults import bad_parameter
from app.games.reading import Reading
from app.intake.marshals import marshals_in, routed_flights_in
from app.intake.sites import flights_in
from app.sites.clock import ONE_DAY, Clock, instant_of
from app.sites.marshals.settings import MarshalSettings
from app.sites.marshals.stored import Flight as RosterFlight
from app.sites.numbers import flight_number
from app.sites.schemas import BaseSettings
from app.sites.screening.facts.stored import Flight
from app.sites.screening.schemas.settings import SiteSettings
from app.sites.uploads import Upload
from app.timetables.flights import Flight as TableFlight
from app.timetables.marshals import read_marshals
from app.timetables.options import DatedReading
from app.timetables.timetable import read_departures, read_flights
from app.timetables.values.airports import terminal


class UploadOptions(DatedReading):
    """How to read a table that is loaded into a site. These add to the site's own `reading`."""

    airport: str | None = None
    """The airport as the table names it, if that differs from the site's `airport`."""
    days: Annotated[int, Field(ge=1, le=730)] = 180
    """For how many days from today a weekly pattern, or a period with no end, is loaded."""
    confirm: bool = False
    """Load it even if a date loses half or more of its flights or people."""


def read_upload(
    body: bytes,
    options: UploadOptions,
    saved: bytes | None,
    settings: BaseSettings,
    today: datetime.date,
    limits: Limits,
) -> Upload:
    """Read an upload of flights. `saved` is a reading to use in place of the site's. Raises `invalid_request`."""
    if not (options.column or options.where or options.sheet) and _is_a_list_of_flights(body):
        if isinstance(settings, MarshalSettings):
            return routed_flights_in(body, limits, settings)
        return flights_in(body, limits, settings.timezone)
    notices: list[Notice] = []
    reading: Reading = options.over(saved or settings.reading.model_dump_json().encode())
    span = today - ONE_DAY, today + (options.days - 1) * ONE_DAY
    if isinstance(settings, MarshalSettings):
        if options.airport:
            raise bad_parameter("airport", "A marshal site takes the flights of all airports.")
        table = read_flights(body, reading, limits, notices, zones=settings.airports, span=span, date=options.date)
        flights: Iterable[tuple[datetime.date, str, object]] = map(_routed, table.flights)
    else:
        assert isinstance(settings, SiteSettings)
        airport, zone = options.airport or settings.airport, Clock(settings.timezone).zone
        table = read_departures(
            body, reading, limits, notices, airport=airport, zone=zone, span=span, date=options.date
        )
        flights = _departures(table.flights, settings)
    how = {"columns": table.note, "reading": table.reading.model_dump(exclude_defaults=True)}
    return Upload.of(flights, table.dates, notices, how)


def read_marshal_upload(body: bytes, reading: Reading, limits: Limits) -> tuple[list[Json], list[Notice]]:
    """Read a table of marshals, or `SiteMarshals`. Return them as the settings have them. Raises `invalid_request`."""
    notices: list[Notice] = []
    with suppress(ValueError, RecursionError):
        match json.loads(body):
            case {"marshals": list(sent)} if all(isinstance(each, dict) and "id" in each for each in sent):
                return marshals_in(body, limits), notices
    return marshals_in(
        json.dumps({"marshals": read_marshals(body, reading, limits, notices)}).encode(), limits
    ), notices


def _departures(flights: list[TableFlight], settings: SiteSettings) -> Iterator[tuple[datetime.date, str, Flight]]:
    known, clock = {terminal(name): name for name in settings.terminals}, Clock(settings.timezone)
    written = {each.terminal for each in flights} - settings.terminals.keys()
    renamed = {name: known.get(terminal(name), name) for name in written}
    for each in flights:
        details = each.passengers, each.seats, each.loss, renamed.get(each.terminal, each.terminal)
        departure = instant_of(each.departure)
        yield clock.date_of(departure), flight_number(each.name), Flight(departure, *details)


def _routed(each: TableFlight) -> tuple[datetime.date, str, RosterFlight]:
    assert each.arrival
    times = instant_of(each.departure), instant_of(each.arrival)
    flight = RosterFlight(*times, each.origin, each.destination, each.loss, each.seats, each.passengers)
    return each.date, f"{each.origin} {flight_number(each.name)}", flight


def _is_a_list_of_flights(body: bytes) -> bool:
    """Whether the body is meant as `SiteFlights`. An airport's own JSON may also have a list called `flights`."""
    with suppress(ValueError, RecursionError):
        match json.loads(body):
            case {"flights": list(flights)}:
                named = (each for each in flights if isinstance(each, dict) and "flight" in each)
                return not flights or any(isinstance(each.get("departure"), str) for each in named)
    return False
