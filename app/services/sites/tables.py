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
from app.sites.dates import HORIZON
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
from app.timetables.repeating import repeated
from app.timetables.rows.zones import AirportZones, zones_in
from app.timetables.timetable import read_departures, read_flights
from app.timetables.values.airports import terminal


class SiteReading(DatedReading):
    """How to read a table for a site, and which dates to put its flights on."""

    airport: str | None = None
    """The airport as the table names it, if that differs from the site's `airport`."""
    days: Annotated[int, Field(ge=1, le=730)] = 180
    """For how many days from today a weekly pattern, or a period with no end, is loaded.

    Yesterday is loaded too, since its flights may still be leaving.
    """
    repeat_from: datetime.date | None = None
    """The first date on which to put the flights of `date`, at the same local times. By default it is `date`."""
    repeat_until: datetime.date | None = None
    """The last such date. With it, a table of one day stands for every day up to this one."""

    def repeated_on(self, today: datetime.date) -> list[datetime.date]:
        """Return the dates on which the flights of `date` are to be put, if any. Raises `invalid_request`."""
        if not (self.repeat_from or self.repeat_until):
            return []
        if not (self.date and self.repeat_until):
            raise bad_parameter("repeat_until", "To repeat a day's flights, give both this and `date`.")
        if (first := self.repeat_from or self.date) > self.repeat_until:
            raise bad_parameter("repeat_until", "This is before the first date.")
        if first < today - ONE_DAY:
            raise bad_parameter("repeat_from", f"This has passed. Today at the site is {today}.")
        if self.repeat_until > today + HORIZON:
            raise bad_parameter("repeat_until", "A site takes flights for the next two years.")
        return [first + step * ONE_DAY for step in range((self.repeat_until - first).days + 1)]


class UploadOptions(SiteReading):
    """How to read a table that is loaded into a site. These add to the site's own `reading`."""

    confirm: bool = False
    """Load it even if a date loses half or more of its flights or people."""


def read_upload(
    body: bytes,
    options: SiteReading,
    saved: bytes | None,
    settings: BaseSettings,
    today: datetime.date,
    limits: Limits,
) -> Upload:
    """Read an upload of flights. `saved` is a reading to use in place of the site's. Raises `invalid_request`."""
    dates = options.repeated_on(today)
    if not (options.column or options.where or options.sheet or dates) and _is_a_list_of_flights(body):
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
        if dates:
            airports = {end for each in table.flights for end in (each.origin, each.destination)}
            zones = AirportZones(airports, zones_in(reading) | settings.airports)
            table = repeated(table, dates, zones.of, notices)
        flights: Iterable[tuple[datetime.date, str, object]] = map(_routed, table.flights)
    else:
        assert isinstance(settings, SiteSettings)
        airport, zone = options.airport or settings.airport, Clock(settings.timezone).zone
        table = read_departures(
            body, reading, limits, notices, airport=airport, zone=zone, span=span, date=options.date
        )
        table = repeated(table, dates, lambda _: zone, notices) if dates else table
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
