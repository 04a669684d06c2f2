"""The days on which each row flies. A table has dates, or weekdays and periods, or is all of one day."""

import datetime
from functools import cache
from operator import not_

from app.base.notices import notice
from app.base.problems import Problem
from app.timetables.columns.meanings import PATTERN
from app.timetables.faults import ask, ask_which, listed, refuse
from app.timetables.rows import boarding
from app.timetables.rows.lines import Row
from app.timetables.rows.table import BadRow, Table
from app.timetables.rows.times import Times
from app.timetables.values import dates, weekdays
from app.timetables.values.cells import attempt, flag
from app.timetables.values.dates import Day

Span = tuple[datetime.date, datetime.date]
"""A first and a last date."""

_ONE_DAY = datetime.timedelta(1)
_ANY_DAY = datetime.date(2024, 1, 31)
"""For a table that has no date, and needs none."""
_FAR = datetime.timedelta(3 * 366)
"""A period's end that is this far outside the span, like 2099-12-31, stands for no end."""
_MOST_FLIGHTS = 1_000_000


class Days:
    """Gives each row of a table its days."""

    def __init__(self, table: Table, times: Times, span: Span | None, *, only: bool) -> None:
        """`span` bounds what has no end of its own. With `only`, nothing outside it is wanted either."""
        self._table, self._times, self._span, self._only = table, times, span or (_ANY_DAY, _ANY_DAY), only
        self._week = cache(weekdays.Weekdays(table.distinct("weekdays")).read)
        self._anchored, self._covered = bool(span), set[datetime.date]()
        self.lacking = "" if table.dated or (span and table.has(*PATTERN)) else "date"
        """What the table does not say of its days, if anything: their `year`, their `month`, or the whole `date`."""

    def one(self) -> datetime.date:
        """Leave the table with the rows of the wanted day, or else of its only day, and return that day."""
        table, (date, _), zone, covered = self._table, self._span, self._times.zone, self.all()
        names = sorted(str(each)[5 * bool(self.lacking) :] for each in covered)
        if self._only:
            if date not in covered:
                refuse(f"There is no date {date}. The table has {listed(names, 12) or 'other periods'}.")
            return date
        if len(covered) > 1 and not self.lacking:
            ask_which(f"The table has {len(names):,} dates", "date", names)
        if len(covered) > 1 or len(set(table.each(table.remembered(self._pattern, *PATTERN)))) > 1:
            _ask_for_a_date("The table's flights are on different days.")
        offsets = {zone.utcoffset(datetime.datetime(date.year, month, 15)) for month in range(1, 13) if zone}
        if self.lacking and self._times.converts and len(offsets) > 1:
            _ask_for_a_date(f"The table names no {self.lacking}, and {zone} changes its clocks in the year.")
        return min(covered, default=date)

    def all(self) -> list[datetime.date]:
        """Leave the table with a row for each flight on each wanted day, and return the dates that it covers."""
        table, times = self._table, self._times
        among = range(table.rows[0].number, table.rows[-1].number) if table.rows and not table.dated else ()
        for number, text in table.lines.notes.items():
            if number in among and (dates.is_date(text) or bool(attempt(weekdays.Weekdays([text]).read, text))):
                refuse("This row seems to begin another day. Give each flight its date, or split the table.", number)
        timed = ("departure", "actual") if times.converts or table.first("departure").stamped else ()
        placed = ("origin",) if times.converts and times.zone_at else ()
        days_of = table.remembered(self._days, "date", "year", "month", "day", *PATTERN, *timed, *placed)
        excused = cache(lambda: boarding.unboarded_rows(table))

        def find(row: Row) -> list[datetime.date]:
            try:
                return days_of(row)
            except BadRow:
                if row.number in excused():  # It will be left out, and needs no date.
                    return [self._span[0]]
                raise

        days = table.each(find)
        if (count := sum(map(len, days))) > _MOST_FLIGHTS:
            raise Problem("too_large", f"The table has {count:,} flights, and the most is {_MOST_FLIGHTS:,}.")
        table.leave_out(list(map(not_, days)), "left_out_other_day")
        table.rows = [Row(*at[:2], day) for at, own in zip(table.rows, filter(None, days), strict=True) for day in own]
        if self.lacking and self._anchored:
            if self.lacking != "year" and not self._only:
                _ask_for_a_date(f"The table names no {self.lacking}.")
            text = f"The table names no {self.lacking}, so that was taken from {self._span[0]}."
            table.notices.append(notice("date_assumed", text))
        return sorted(self._covered)

    def _days(self, row: Row) -> list[datetime.date]:
        """Return the row's wanted days on the table's own clock. In UTC those may be neighbours of the local dates."""
        (start, end), week, bounded = self._span, weekdays.EVERY_DAY, self._only
        if self._table.dated:
            days = [self._own_day(row)]
        else:
            week, first, last = (week, None, None) if self.lacking else self._pattern(row)
            if self.lacking:
                end, bounded = start, True
            elif not bounded:
                start = first.near(start) if first and first.year and start - first.near(start) < _FAR else start
                end = last.near(end) if last and last.year and last.near(end) - end < _FAR else end
            steps = range(-bounded, (end - start).days + 1 + bounded)
            days = [day for step in steps if dates.between(day := start + _ONE_DAY * step, first, last)]
        times = self._times
        local = {day: times.departure(row._replace(day=day)).date() if times.converts else day for day in days}
        wanted = {day: date for day, date in local.items() if not bounded or start <= date <= end}
        self._covered.update((local if self._table.dated else wanted).values())
        return [day for day in wanted if day.isoweekday() in week]

    def _own_day(self, row: Row) -> datetime.date:
        """A date in the departure's own cell wins, except that a day's late flights may carry the next day's."""
        table, times = self._table, self._times
        text = times.leaving(row).date if table.first("departure").stamped else None
        stamp = self._in_full(table.read(row, "departure", lambda _: times.read_day(text))) if text else None
        if stamp and (times.converts or not table.text(row, "date")):
            return stamp
        if table.has("date"):
            day = self._in_full(table.read(row, "date", times.read_day))
        elif table.has("day"):
            year, month = (table.read(row, part, dates.part) if table.has(part) else None for part in ("year", "month"))
            day = self._in_full(table.read(row, "day", lambda text: dates.checked(text, year, month, dates.part(text))))
        else:
            raise BadRow("It has no date, though other rows have.", "departure")
        # A spreadsheet gives a bare time a date around 1900.
        return stamp if stamp and stamp != day + _ONE_DAY and stamp.year > 1970 else day

    def _in_full(self, day: Day) -> datetime.date:
        if day.year == datetime.MAXYEAR:
            raise BadRow("No flight is in the year 9999.", "departure")
        if not day.year:
            self.lacking = "year" if day.month else "month"
        return day.near(self._span[0])

    def _pattern(self, row: Row) -> tuple[weekdays.Week, Day | None, Day | None]:
        table, week, read_day = self._table, weekdays.EVERY_DAY, self._times.read_day
        if table.has("ticks"):
            marks = (table.cell(row, column) for column in table.every("ticks"))
            week = frozenset(day for day, mark in enumerate(marks, 1) if mark and flag(mark) is not False)
        elif table.has("weekdays"):
            week = table.read(row, "weekdays", self._week)
        first, last = (table.read(row, end, read_day) if table.text(row, end) else None for end in PATTERN[3:])
        if table.text(row, "period"):
            first, last = table.read(row, "period", lambda text: tuple(map(read_day, dates.ends_of(text))))
        return week, first, last


def _ask_for_a_date(cause: str) -> None:
    ask(f"{cause} Which day is meant?", {"date=YYYY-MM-DD": "you know the day"})
