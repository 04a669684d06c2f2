"""Reads a table into dated flights. Games are built from those, and sites store them."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import TypeVar

from app.base.notices import Notice
from app.base.settings import Limits
from app.base.zones import ZoneInfo
from app.games.reading import Reading
from app.timetables.columns.meanings import PATTERN
from app.timetables.faults import ask, listed, refuse
from app.timetables.files.opening import read_sheet
from app.timetables.flights import Flight, Timetable
from app.timetables.rows import boarding, codeshares, doubts
from app.timetables.rows.days import Days, Span
from app.timetables.rows.lines import Row
from app.timetables.rows.places import Places
from app.timetables.rows.table import BadRow, Table
from app.timetables.rows.times import Times
from app.timetables.rows.zones import AirportZones, zones_in
from app.timetables.values import cells

T = TypeVar("T")

_MOST_IN_A_GAME = 100_000


def read_departures(
    content: bytes,
    reading: Reading,
    limits: Limits,
    notices: list[Notice],
    *,
    airport: str | None,
    zone: ZoneInfo,
    span: Span,
    date: datetime.date | None = None,
) -> Timetable:
    """Return one airport's departures on every date that the table covers, or else on `date` alone.

    `zone` is the airport's. `span` bounds what has no end of its own: weekly patterns, open periods, and dates with no
    year. Assumptions are added to `notices`. Raises an `invalid_request` problem for a fault or an open question.
    """
    reader = Reader(open_table(content, reading, limits, notices), airport, zone)
    return reader.one_day(date) if date else reader.every_day(span)


def read_flights(
    content: bytes,
    reading: Reading,
    limits: Limits,
    notices: list[Notice],
    *,
    zones: Mapping[str, str],
    span: Span,
    date: datetime.date | None = None,
) -> Timetable:
    """Return the flights of all airports, as `read_departures` does for one. A flight's date is local to its origin.

    Each departure and arrival is a true instant, with its own airport's offset. `zones` has the names of time zones by
    airport, and overrides both the reading and the airports' codes. An airport with no known zone is refused.
    """
    reader = Reader(open_table(content, reading, limits, notices, routed=True))
    known = AirportZones(reader.places.every(), zones_in(reading) | dict(zones))
    reader.start_again(known)
    timetable = reader.one_day(date) if date else reader.every_day(span)
    if lacking := known.unknown(timetable.flights):
        answers = {f"airport_zone={each}=AREA/CITY": f"the time zone of {each}" for each in lacking[:20]}
        advice = "Add each to the site's `airports` setting."
        ask(f"No time zone is known for {listed(lacking, 20)}.", answers, advice=advice)
    remedy = "Check its times, or add both airports' zones to the site's `airports` setting."
    return replace(timetable, flights=reader.sound(timetable.flights, known.fault, remedy))


def ask_about_utc(content: bytes, reading: Reading, limits: Limits, zone: str) -> None:
    """Ask whether times that are marked as UTC really are, unless the reading says. `zone` is the site's."""
    if not reading.timezone and Times(table := open_table(content, reading, limits, []), None).is_marked_utc:
        title = table.first("departure").title
        text = f"The times under {title!r} are marked as UTC, as some trackers mark even local times. Are they in UTC?"
        ask(text, {f"timezone={zone}": "they are in UTC", "timezone=UTC": "they are local times"}, title)


def open_table(content: bytes, reading: Reading, limits: Limits, notices: list[Notice], routed: bool = False) -> Table:
    """Return the rows of a file. A table that is `routed` must have both airports and both times of each flight."""
    return Table(read_sheet(content, reading, limits, notices), reading, notices, routed)


class Reader:
    """Reads the flights of one airport from a table, or those of all airports if it is routed."""

    def __init__(self, table: Table, airport: str | None = None, zone: ZoneInfo | None = None) -> None:
        self._table, self._times, self._airport = table, Times(table, zone), (airport or "").strip().upper()
        table.keep_matching()
        boarding.leave_out_arrivals(table)
        table.require_rows()
        self.places = Places(table)
        if self._airport:
            self.places.choose(self._airport)
        self._selected, self.has_instants = table.rows, self._times.has_instants

    def start_again(self, zones: AirportZones | None) -> None:
        """Bring back the rows of every day. From now on each time is local to its airport, if there are `zones`."""
        self._table.rows = self._selected
        self._times.place_at((lambda end, row: zones.of(self.places.called(end, row))) if zones else None)

    def every_day(self, span: Span) -> Timetable:
        """Return the flights of all the table's dates."""
        self._times.require_a_zone()
        return self._timetable(Days(self._table, self._times, span, only=False).all(), undated=False)

    def one_day(self, date: datetime.date | None) -> Timetable:
        """Return the flights of `date`, or of the table's only day. There may be none."""
        self._times.require_a_zone()
        days = Days(self._table, self._times, (date, date) if date else None, only=bool(date))
        return self._timetable([days.one()], undated=bool(days.lacking and not date))

    def for_a_game(self, date: datetime.date | None) -> Timetable:
        """Return the flights of one day, and refuse a day that has none or too many."""
        timetable = self.one_day(date)
        self._table.require_rows()
        if (count := len(timetable.flights)) > _MOST_IN_A_GAME:
            refuse(f"The table has {count:,} flights on one day, and the most is {_MOST_IN_A_GAME:,}.")
        return timetable

    def following(self, day: datetime.date, last: datetime.date) -> list[Flight]:
        """Return the flights of the days after `day`, up to `last`. What is left out of those days is not reported."""
        table = self._table
        if last <= day or not (table.dated or table.has(*PATTERN)):
            return []
        table.rows, table.notices = self._selected, []
        days = Days(table, self._times, (day + datetime.timedelta(1), last), only=True)
        dates = days.all()
        table.rows = [row for row in table.rows if days.lacking != "month" or row.day.month == day.month]
        return self._timetable(dates, undated=False).flights

    def sound(self, flights: list[Flight], fault: Callable[[Flight], str | None], remedy: str = "") -> list[Flight]:
        """Treat the rows of those flights that have a `fault` as bad. `flights` must be the last that were read."""
        in_order = iter(flights)

        def checked(_: Row) -> Flight:
            if cause := fault(flight := next(in_order)):
                raise BadRow(f"{cause} {remedy}".strip(), "arrival")
            return flight

        return self._table.each(checked)

    def _timetable(self, dates: list[datetime.date], *, undated: bool) -> Timetable:
        """Turn the table's rows, which have their days by now, into flights."""
        table, times, places = self._table, self._times, self.places
        airport = None if table.routed else places.only_origin() or self._airport or None
        doubts.settle_midnight(table, times)
        codeshares.leave_out_repeats(table)
        boarding.leave_out_unboarded(table)
        flights = codeshares.leave_out_codeshares(table, table.each(self._flight_maker()))
        doubts.ask_what_is_open(table, flights, self._airport, undated=undated)
        flights = places.at_the_terminal(flights)
        times.report()
        given = {name: getattr(table.reading, name) for name in Reading.model_fields}
        reading = Reading.model_validate(given | {"date_order": times.date_order})
        return Timetable(flights, dates, undated, airport, times.zone, reading, table.guess.note)

    def _flight_maker(self) -> Callable[[Row], Flight]:
        table, times, places = self._table, self._times, self.places

        def numbers(meaning: str, read: Callable[[str, str | None], T]) -> Callable[[Row], T | None]:
            mark = cells.decimal_mark(table.distinct(meaning)) or table.sheet.decimal
            parse = cache(lambda text: read(text, mark))
            return lambda row: table.read(row, meaning, parse) if table.text(row, meaning) else None

        seats, passengers = numbers("seats", cells.count), numbers("passengers", cells.count)
        loss, terminal = numbers("loss", cells.amount), cache(cells.whole)
        return lambda row: Flight(
            row=row.number,
            name=table.flight_name(row),
            departure=times.departure(row),
            arrival=times.arrival(row) if table.routed else None,
            origin=places.called("origin", row) if table.has("origin") else "",
            destination=places.called("destination", row) if table.routed or table.text(row, "destination") else "",
            terminal=terminal(table.text(row, "terminal")[:100]),
            seats=seats(row),
            passengers=passengers(row),
            loss=loss(row),
        )
