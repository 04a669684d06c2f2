"""Warnings of what a table leaves open, about the rows that were kept."""

from itertools import pairwise

from app.timetables.flights import DAY, Flight, rows
from app.timetables.options import TableOptions
from app.timetables.rows.codeshares import is_the_bureaus
from app.timetables.rows.table import Table
from app.timetables.rows.times import Times
from app.timetables.values.cells import missing

_FEW_FLIGHTS = 8


def warn_of_doubts(table: Table, times: Times, flights: list[Flight], options: TableOptions) -> None:
    found = [*_unread(table), _clock(table, times, options), *_actual_times(table, times), _midnight(times, flights)]
    if nameless := [
        row[0] for row in table.rows if all(missing(table.cell(row, each)) for each in table.columns["flight"])
    ]:
        found.append(f"Flights with no number are named after their rows: {rows(nameless)}.")
    table.warnings += filter(None, found)


def _unread(table: Table) -> list[str]:
    """A column that seems to tell days, airports or directions apart must not be passed over in silence."""
    varying = [each for each in table.columns.get("unread", ()) if len(table.counts(each)) > 1]
    found = [
        f"The column {each.title!r} varies but was not read, so all rows count as departures of one day and airport. "
        "If it tells them apart, add `column=NAME=HEADING` with a NAME such as date, weekdays or origin."
        for each in varying[:5]
    ]
    if not table.has("origin") and table.has("destination") and "airport" in (far := table.first("destination")).senses:
        guessed = (
            f"{far.title!r} was read as where flights go. If it is where they leave, add `column=origin={far.title}`."
        )
        found += [guessed] * far.names_no_end
    return found


def _clock(table: Table, times: Times, options: TableOptions) -> str | None:
    heading = table.first("departure").title
    if times.zone:
        return f"Times were converted {'from UTC ' * times.utc}to {times.zone.key}."
    if times.utc:
        return (
            f"The times under {heading!r} are marked as UTC, and were taken as they stand. Unless the local clock "
            "shows the same, every hour and the ends of the day are wrong: give the airport's `timezone`. "
            "Some trackers mark local times that way, so check one flight first."
        )
    if options.timezone and "local" in table.first("departure").senses:
        return "The table gives local times, so `timezone` was not needed."
    if options.timezone:
        return (
            f"Nothing marks the times under {heading!r} as UTC, so they were taken as local and `timezone` was not "
            f"used. If they are in UTC, add `column=departure_utc={heading}`."
        )
    if table.has("date") and table.first("date").said_utc:
        return "The dates are in UTC and the times are local, so flights near midnight may be on the wrong day."
    if times.has_offsets:
        return "Times are taken as each airport's clock shows them. Their offsets from UTC were ignored."
    return None


def _actual_times(table: Table, times: Times) -> list[str]:
    found, departure = [], table.first("departure")
    unplanned = is_the_bureaus(table) and departure.heading.plain == "deptime"
    if "actual" in departure.senses or unplanned:
        found.append(
            f"No scheduled departure was found, so the actual or estimated times under {departure.title!r} "
            "were taken. People come by the schedule."
        )
    if stand_ins := [row[0] for row in table.rows if times.is_actual(row)]:
        found.append(f"Flights with no scheduled time were given their actual one: {rows(stand_ins)}.")
    if table.has("actual") and not (table.has("cancelled") or table.has("status")):
        unflown = [row[0] for row in table.rows if table.text(row, "actual") in ("", "00:00")]
        if unflown and 2 * len(unflown) < len(table.rows):
            found.append(
                "Some flights have no actual time. They may be cancelled, but no column says so, and they were kept: "
                f"{rows(unflown)}."
            )
    return found


def _midnight(times: Times, flights: list[Flight]) -> str | None:
    """A board shows the next hours in order, whichever day they are on."""
    if times.listed or times.stamped or times.zone or len(flights) < _FEW_FLIGHTS:
        return None
    drops = [(above, flight) for above, flight in pairwise(flights) if flight.departs < above.departs]
    if len(drops) != 1:
        return None
    evening, morning = drops[0]
    if evening.departs - morning.departs < DAY // 2 or flights[-1].departs > flights[0].departs:
        return None
    return (
        f"The times are in order but start again at row {morning.row}, so the table seems to run past midnight. "
        "All rows were taken for one day. Write a time on the next day like 0:35+1."
    )
