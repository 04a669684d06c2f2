"""Which rows are flights that people board here: not arrivals, not cancelled, and not cargo or positioning flights."""

import re
from collections.abc import Callable, Iterable

from app.timetables.columns.column import Column
from app.timetables.faults import listed, refuse
from app.timetables.rows.codeshares import is_the_bureaus
from app.timetables.rows.lines import Row
from app.timetables.rows.table import Table
from app.timetables.values import marks

Test = Callable[[Row], bool]


def arrivals(table: Table) -> Test:
    """By a column that says so; or, on a board with no origins, by a time of arrival and none of departure."""
    if table.has("direction"):
        column = table.first("direction")
        if (marked := marks.arrivals(column.heading, table.counts(column))) is None:
            shown = listed((repr(text[:20]) for text in table.counts(column)), 6)
            refuse(
                f"It is not clear which of {shown} mark arrivals. Write A and D, or add `column=direction=`.",
                None,
                column.title,
            )
        return _marked(table, [(column, marked)])
    if table.has("origin") or not table.has("arrival"):
        return lambda _: False
    return lambda row: (
        bool(table.text(row, "arrival")) and not (table.text(row, "departure") or table.text(row, "actual"))
    )


def cancelled(table: Table) -> Test:
    """Return a test of whether a row's flight is cancelled."""
    flags = [(each, marks.cancelled_flags(each.heading, table.counts(each))) for each in _of(table, "cancelled")]
    statuses = [(each, marks.cancelled_statuses(table.counts(each))) for each in _of(table, "status")]
    if not flags and not statuses and is_the_bureaus(table):
        # Its Detailed Statistics have no flag. They write midnight as 24:00, and 00:00 for a flight that never left.
        flags = [(each, {"00:00"}) for each in _of(table, "actual") if each.heading.plain == "actualdeparturetime"]
    marked = _marked(table, [*flags, *statuses, *_where(table, marks.cancelled_status, "departure", "actual")])
    return lambda row: row[0] in table.called_off or marked(row)


def unboarded(table: Table) -> Test:
    """A flag for cargo may only say that a flight has some, so seats or passengers overrule it."""
    services, flags = (
        [(each, marks.unboarded_services(each.heading, table.counts(each))) for each in _of(table, meaning)]
        for meaning in ("service", "cargo")
    )
    tests = {
        "aircraft": marks.no_airliner,
        "carrier": marks.freight_line,
        "flight": marks.freight_callsign,
        "status": marks.unboarded_status,
    }
    marked = _marked(table, [*services, *(each for name, says in tests.items() for each in _where(table, says, name))])
    flagged = _marked(table, flags)

    def empty(row: Row) -> bool:
        return not re.search("[1-9]", table.text(row, "seats") + table.text(row, "passengers"))

    return lambda row: marked(row) or (flagged(row) and empty(row))


def refuse_a_board_of_arrivals(table: Table) -> None:
    """Its one time does not say which it is, so its rows would pass for departures."""
    time = table.first("departure")
    if time.senses & {"departure", "start"} or time.chosen or table.has("direction") or table.has("arrival"):
        return
    origins, far = _of(table, "origin")[:1], _of(table, "destination")[:1]
    coming = [
        each for each in origins if not far and not each.names_no_end and not each.chosen and len(each.sample) > 1
    ]
    coming += [
        each
        for each in far
        if {"arrival", "origin"} <= each.senses and "destination" not in each.senses and not each.chosen
    ]
    if coming or marks.heads_arrivals(table.title):
        why = f"{coming[0].title!r} seems to say where flights come from" if coming else "its title says so"
        instead = f", or `column=destination={coming[0].title}` if that is where they go" if coming else ""
        remedy = f"If they are departures, add `column=departure={time.title}`{instead}."
        refuse(f"This seems to be a board of arrivals: {why}. {remedy}")


def _of(table: Table, *meanings: str) -> list[Column]:
    return [column for meaning in meanings for column in table.columns.get(meaning, ())]


def _where(table: Table, says: Callable[[str], bool], *meanings: str) -> list[tuple[Column, set[str]]]:
    return [(each, set(filter(says, table.counts(each)))) for each in _of(table, *meanings)]


def _marked(table: Table, marked: Iterable[tuple[Column, set[str]]]) -> Test:
    telling = [(column, texts) for column, texts in marked if texts]
    return lambda row: any(table.cell(row, column) in texts for column, texts in telling)
