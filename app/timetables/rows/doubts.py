"""Warnings of what a table leaves open, about the rows that were kept."""

from itertools import pairwise

from app.base.notices import Notice, notice
from app.timetables.flights import DAY, Flight, rows
from app.timetables.options import TableOptions
from app.timetables.rows.codeshares import is_the_bureaus
from app.timetables.rows.table import Table
from app.timetables.rows.times import Times
from app.timetables.values.cells import missing

_FEW_FLIGHTS = 8
_UNREAD = (
    "The column {!r} varies but was not read, so all rows count as departures of one day and airport. "
    "If it tells them apart, add `column=NAME=HEADING` with a NAME such as date, weekdays or origin."
)
_IN_UTC = (
    "The times under {!r} are marked as UTC, and were not converted. Unless the airport's clock shows UTC, every hour "
    "and the ends of the day are wrong: give the airport's `timezone`. "
    "Some trackers mark local times as UTC, so check one flight first."
)
_NOT_MARKED = (
    "Nothing marks the times under {0!r} as UTC, so they were taken as local and `timezone` was not used. "
    "If they are in UTC, add `column=departure_utc={0}`."
)


def warn_of_doubts(table: Table, times: Times, flights: list[Flight], options: TableOptions) -> None:
    """Add a notice for each sign that the table may not mean what was read."""
    found = [*_unread(table), _clock(table, times, options), *_actual_times(table, times), _midnight(times, flights)]
    if nameless := [
        row[0] for row in table.rows if all(missing(table.cell(row, each)) for each in table.columns["flight"])
    ]:
        text = f"Flights with no number are named after their rows: {rows(nameless)}."
        found.append(notice("unnumbered_flights", text, rows=nameless))
    table.notices += filter(None, found)


def _unread(table: Table) -> list[Notice]:
    """Warn of columns that seem to tell days, airports or directions apart, but were not read as such."""
    varying = [each.title for each in table.columns.get("unread", ()) if len(table.counts(each)) > 1]
    found = [notice("column_unread", _UNREAD.format(title), column=title) for title in varying[:5]]
    if not table.has("origin") and table.has("destination") and "airport" in (far := table.first("destination")).senses:
        text = (
            f"{far.title!r} was read as where flights go. If it is where they leave, add `column=origin={far.title}`."
        )
        found += [notice("destination_assumed", text, column=far.title)] * far.names_no_end
    return found


def _clock(table: Table, times: Times, options: TableOptions) -> Notice | None:
    heading = table.first("departure").title
    if times.zone:
        text = f"Times were converted {'from UTC ' * times.utc}to {times.zone.key}."
        return notice("times_converted", text, name=times.zone.key)
    if times.utc:
        return notice("times_in_utc", _IN_UTC.format(heading), column=heading)
    if options.timezone and "local" in table.first("departure").senses:
        return notice("timezone_unused", "The table gives local times, so `timezone` was not needed.", column=heading)
    if options.timezone:
        return notice("timezone_unused", _NOT_MARKED.format(heading), column=heading)
    if table.has("date") and table.first("date").said_utc:
        text = "The dates are in UTC and the times are local, so flights near midnight may be on the wrong day."
        return notice("dates_in_utc", text)
    if times.has_offsets:
        text = "Times are taken as each airport's clock shows them. Their offsets from UTC were ignored."
        return notice("offsets_ignored", text)
    return None


def _actual_times(table: Table, times: Times) -> list[Notice]:
    found, departure = [], table.first("departure")
    unplanned = is_the_bureaus(table) and departure.heading.plain == "deptime"
    if "actual" in departure.senses or unplanned:
        text = (
            f"No scheduled departure was found, so the actual or estimated times under {departure.title!r} "
            "were taken. Passengers arrive for the scheduled time, so add that column if you can."
        )
        found.append(notice("actual_times_used", text, column=departure.title))
    if stand_ins := [row[0] for row in table.rows if times.is_actual(row)]:
        text = f"Flights with no scheduled time were given their actual one: {rows(stand_ins)}."
        found.append(notice("actual_times_used", text, rows=stand_ins))
    if table.has("actual") and not (table.has("cancelled") or table.has("status")):
        unflown = [row[0] for row in table.rows if table.text(row, "actual") in ("", "00:00")]
        if unflown and 2 * len(unflown) < len(table.rows):
            text = (
                "Some flights have no actual time. They may be cancelled, but no column says so, and they were kept: "
                f"{rows(unflown)}."
            )
            found.append(notice("possibly_cancelled", text, rows=unflown))
    return found


def _midnight(times: Times, flights: list[Flight]) -> Notice | None:
    """A board shows the next hours in order, whichever day they are on."""
    if times.listed or times.stamped or times.zone or len(flights) < _FEW_FLIGHTS:
        return None
    drops = [(above, flight) for above, flight in pairwise(flights) if flight.departs < above.departs]
    if len(drops) != 1:
        return None
    evening, morning = drops[0]
    if evening.departs - morning.departs < DAY // 2 or flights[-1].departs > flights[0].departs:
        return None
    text = (
        f"The times are in order but start again at row {morning.row}, so the table seems to run past midnight. "
        "All rows were taken for one day. Write a time on the next day like 0:35+1."
    )
    return notice("past_midnight", text, rows=[morning.row])
