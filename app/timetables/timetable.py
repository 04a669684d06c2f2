"""A table's rows to the flights that people board on one day and, for screening, at one airport."""

import datetime
from collections.abc import Callable
from typing import TypeVar

from app.base.notices import Notice, notice
from app.base.settings import Limits
from app.timetables.columns.meanings import MEANINGS
from app.timetables.faults import refuse
from app.timetables.files.opening import read_sheet
from app.timetables.flights import Flight, Timetable, rows
from app.timetables.options import ScreeningOptions, TableOptions
from app.timetables.rows import boarding, codeshares
from app.timetables.rows.days import Days
from app.timetables.rows.doubts import warn_of_doubts
from app.timetables.rows.lines import Row
from app.timetables.rows.places import Places
from app.timetables.rows.table import BadRow, Table
from app.timetables.rows.times import Times
from app.timetables.values import cells
from app.timetables.values.cells import DESIGNATED

T = TypeVar("T")

_MOST_FLIGHTS = 100_000
_ROUTE = ("origin", "destination", "arrival")
_SIZES = ("seats", "passengers", "loss")
_FEW_TWINS = 10

# The reasons for leaving rows out. Each is a warning's code, the reason in words, and the remedy.
_CANCELLED = "left_out_cancelled", "cancelled", "`keep_cancelled` keeps them."
_CARGO = "left_out_cargo", "cargo, ferry or no airliner", "`keep_cargo` keeps them."
_ARRIVALS = "left_out_arrivals", "arrivals", "`keep_arrivals` keeps them."
_REPEATS = "left_out_repeats", "the same flight as a later row", "`keep_codeshares` keeps them."
_CODESHARES = "left_out_codeshares", "codeshares of another row's aircraft", "`keep_codeshares` keeps them."


def read_timetable(content: bytes, options: TableOptions, limits: Limits, notices: list[Notice]) -> Timetable:
    """Return the table's flights that the options select, and add what was assumed to `notices`."""
    routed = not isinstance(options, ScreeningOptions)
    asked = options.airport.strip() if isinstance(options, ScreeningOptions) and options.airport else None
    sheet = read_sheet(content, options, _ROUTE if routed else (), limits, notices)
    table = Table(sheet, notices, skip_bad_rows=options.skip_bad_rows)
    times, places = Times(table, options), Places(table)
    days, maker = Days(table, times, options.date), _FlightMaker(table, times, places, routed=routed)
    dropped = [
        (boarding.cancelled(table), options.keep_cancelled, _CANCELLED),
        (boarding.unboarded(table), options.keep_cargo, _CARGO),
    ]
    if routed:
        times.require_one_clock()
    else:
        boarding.refuse_a_board_of_arrivals(table)
    # An arrival that gives both its airports and both its times is some tour's way home.
    if not options.keep_arrivals and not (routed and not table.first("origin").names_no_end):
        table.leave_out(table.each(boarding.arrivals(table)), *_ARRIVALS)
    if asked:
        places.choose(asked)
    days.choose(excused=lambda row: any(test(row) and not keep for test, keep, _ in dropped))
    if (days.dated or (days.periodic and options.date)) and not options.keep_codeshares:
        _leave_out_repeats(table)
    for test, keep, reason in dropped:
        table.leave_out([not keep and test(row) for row in table.rows], *reason)
    airport = None if routed else places.only_origin() or asked
    if len(table.rows) > _MOST_FLIGHTS:
        refuse(f"The table has {len(table.rows):,} flights on one day, and the most is {_MOST_FLIGHTS:,}.")
    flights = table.each(lambda row: maker.flight(row, days.date_of(row)))
    if not days.dated:
        _refuse_merged_days(flights)
    if not options.keep_codeshares:
        flights = _without_codeshares(table, flights)
    warn_of_doubts(table, times, flights, options)
    day = str(days.chosen) if days.chosen else None
    return Timetable(flights=flights, airport=airport, day=day, aliases=places.aliases(), note=sheet.note)


class _FlightMaker:
    """Reads the cells of a row that is kept."""

    def __init__(self, table: Table, times: Times, places: Places, *, routed: bool) -> None:
        self._table, self._times, self._places, self._routed = table, times, places, routed
        self._marks = {name: cells.decimal_mark(table.distinct(name)) or table.decimal for name in _SIZES}

    def flight(self, row: Row, date: datetime.date | None) -> Flight:
        assert date is not None
        table = self._table
        return Flight(
            row=row[0],
            name=self._name(row),
            departs=self._times.departs(row, date),
            arrives=self._times.arrives(row, date) if self._routed else 0,
            origin=self._places.called("origin", row) if table.has("origin") else "",
            destination=self._places.called("destination", row) if self._routed else "",
            seats=self._number(row, "seats", cells.count),
            passengers=self._number(row, "passengers", cells.count),
            loss=self._number(row, "loss", cells.amount),
        )

    def _name(self, row: Row) -> str:
        """A board may list a flight's codeshares on further lines of its cell."""
        table = self._table
        typed = (table.typed(row, column) for column in table.columns["flight"])
        number = cells.whole(next((text.splitlines()[0].strip() for text in typed if not cells.missing(text)), ""))
        if len(number) > 100:
            raise BadRow(f"{number[:40]!r} is not the name of a flight.", "flight")
        carrier = table.typed(row, table.first("carrier")).partition("\n")[0][:100] if table.has("carrier") else ""
        if not number:
            return f"{carrier} row {row[0]}".strip()
        named = len(carrier) > 3 and MEANINGS["carrier"].is_usual(table.first("carrier").heading)
        if (number.startswith(carrier) and not number.isdigit()) or (DESIGNATED.match(number) and not named):
            return number
        return number if carrier.lower() in ("n/a", "null", "nan") else carrier + " " * (len(carrier) > 3) + number

    def _number(self, row: Row, meaning: str, read: Callable[[str, str | None], T]) -> T | None:
        if not self._table.text(row, meaning):
            return None
        return self._table.read(row, meaning, lambda text: read(text, self._marks[meaning]))


def _leave_out_repeats(table: Table) -> None:
    """A board that was saved again and again lists a flight each time. Its last row has the latest status."""
    if not codeshares.is_the_bureaus(table):
        key = table.key("flight", "carrier", "departure", "origin", "destination", *_SIZES)
        last = {key(row): row for row in table.rows}

        def known(row: Row) -> bool:
            return any(map(str.isdigit, table.text(row, "flight"))) and bool(table.text(row, "departure"))

        repeats = [last[key(row)] is not row and known(row) for row in table.rows]
        table.leave_out(repeats, *_REPEATS)


def _refuse_merged_days(flights: list[Flight]) -> None:
    twins = len(flights) - len({(flight.name, flight.origin, flight.departs) for flight in flights})
    if twins >= _FEW_TWINS and 3 * twins >= len(flights):
        refuse(
            f"{twins:,} of {len(flights):,} rows repeat an earlier one's flight and time, so the table seems to hold "
            "several days. If a column has their dates, add `column=date=HEADING`."
        )


def _without_codeshares(table: Table, flights: list[Flight]) -> list[Flight]:
    found = codeshares.find(table, flights)
    extra = [place in found.extra for place in range(len(flights))]
    table.leave_out(extra, *_CODESHARES)
    if doubtful := [flights[place].row for place in found.doubtful]:
        text = (
            "Some flights leave for the same place at the same time as another. They may be codeshares, but with no "
            f"arrival, gate or aircraft to go by they were kept: {rows(doubtful)}."
        )
        table.notices.append(notice("possible_codeshares", text, rows=doubtful))
    return [flight for flight, out in zip(flights, extra, strict=True) if not out]
