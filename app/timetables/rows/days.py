"""Which rows fly on the day. A table has dates, or weekdays and periods, or is all of one day."""

import datetime
from collections.abc import Callable, Iterable
from functools import cache

from app.base.notices import notice
from app.timetables.faults import listed, refuse
from app.timetables.rows.lines import Row
from app.timetables.rows.table import BadRow, Table
from app.timetables.rows.times import Times
from app.timetables.values.cells import flag, missing
from app.timetables.values.dates import Day, ends_of
from app.timetables.values.weekdays import Week, Weekdays

_ENDS = ("valid_from", "valid_to")
_PATTERN = ("weekdays", "ticks", "period", *_ENDS)
_DATE = ("date", "year", "month", "day")
_ANY_DAY = datetime.date(2025, 1, 15)
"""For a table that has no date, and needs none."""
_REMEDY = "`date` chooses the day."


class Days:
    """Leaves a table with the rows of one day."""

    def __init__(self, table: Table, times: Times, asked: datetime.date | None) -> None:
        self._table, self._times, self._asked = table, times, asked
        self.periodic = any(map(table.has, _PATTERN))
        self.dated = (times.listed or times.stamped) and not self.periodic
        self.chosen = Day.of(asked) if asked else None
        self._weekdays = Weekdays(table.distinct("weekdays"))
        self._week = cache(self._weekdays.read)

    def choose(self, excused: Callable[[Row], bool]) -> None:
        """Rows that are `excused` will be left out anyway, and need no date that can be read."""
        table, times = self._table, self._times
        if self.dated:
            self._choose_dated(self._local_days(), excused)
            return
        self._refuse_dividers()
        if not self._asked:
            self._require_one_pattern()
        elif self.periodic:
            runs = table.remembered(
                lambda row: self.date_of(row) is not None, *_PATTERN, *["departure"] * bool(times.zone)
            )
            table.leave_out(
                table.each(lambda row: not runs(row)), "left_out_other_day", f"not flown on {self._asked}", _REMEDY
            )
            if self._weekdays.flags:
                text = "Seven flags for the days of the week were taken to begin with Monday."
                table.notices.append(notice("monday_first", text))
        else:
            text = f"The table names no date, so all its rows were taken for {self._asked}."
            table.notices.append(notice("date_assumed", text))

    def present(self) -> list[Day]:
        """In order. None in a table that has no dates."""
        return _in_order(self._table.each(self._local_days())) if self.dated else []

    def date_of(self, row: Row) -> datetime.date | None:
        """The date that the table has for this row's departure on the day. In UTC that may be a neighbouring one."""
        if self.dated:
            return self._times.day(row).near(self._asked)
        day = self._asked or _ANY_DAY
        for date in (day + datetime.timedelta(days) for days in ((0, -1, 1) if self._times.zone else (0,))):
            if self._times.local_date(row, date) == day and (not self._asked or self._runs(row, date)):
                return date
        # On the day that the clocks go forward, an hour of a daily table has no departure.
        return None if self.periodic and self._asked else day

    def _local_days(self) -> Callable[[Row], Day]:
        table, times = self._table, self._times
        if table.has("date") and not times.stamped:
            table.fill_down("date")
        timed = ("departure", "actual") * (times.zone is not None or times.stamped)
        return table.remembered(self._local_day, *_DATE, *timed)

    def _local_day(self, row: Row) -> Day:
        day = self._times.day(row)
        if self._times.zone and not day.year and not self._asked:
            refuse("Converting times needs the year. Give the `date`.")
        local = self._times.local_date(row, day.near(self._asked))
        return Day(day.year and local.year, day.month and local.month, local.day)

    def _choose_dated(self, local_day: Callable[[Row], Day], excused: Callable[[Row], bool]) -> None:
        table, asked = self._table, self._asked

        def day_of(row: Row) -> Day | None:
            try:
                return local_day(row)
            except BadRow:
                if excused(row):
                    return None
                raise

        days = table.each(day_of)
        present = _in_order(days)
        shown = listed(map(str, present), 12)
        if not asked:
            if len(present) > 1:
                choose = "Choose one" if present[0].year else "Choose one and give it in full"
                example = present[0].near(_ANY_DAY)
                refuse(f"The table has {len(present):,} dates ({shown}). {choose}, as in `date={example}`.")
            self.chosen = next(iter(present), None)
            return
        wanted = {day for day in present if day.near(asked) == asked}
        if present and not wanted:
            refuse(f"There is no date {asked}. The table has {shown}.")
        if lacking := next(("year" if day.month else "month" for day in wanted if not day.year), None):
            text = f"The table's dates have no {lacking}, so it was taken to be that of {asked}."
            table.notices.append(notice("date_assumed", text))
        table.leave_out(
            [day is not None and day not in wanted for day in days],
            "left_out_other_day",
            f"of another date than {asked}",
            _REMEDY,
        )

    def _require_one_pattern(self) -> None:
        """If all rows fly on the same days, it does not matter which of them is meant."""
        table, zone = self._table, self._times.zone
        alike = len(set(map(table.key(*_PATTERN), table.rows))) == 1
        if not alike and len(set(table.each(table.remembered(self._pattern, *_PATTERN)))) > 1:
            refuse("The table's flights run on different weekdays or in different periods. Choose a day with `date`.")
        seasons = (datetime.datetime(_ANY_DAY.year, month, 15) for month in range(1, 13))
        if zone and len(set(map(zone.utcoffset, seasons))) > 1:
            refuse(f"The table has no date, and {zone.key} changes its clocks in the year. Give the `date`.")

    def _refuse_dividers(self) -> None:
        first, last = self._table.rows[0][0], self._table.rows[-1][0]
        if between := [number for number in self._table.dividers if first < number < last]:
            refuse(
                "This row seems to begin another day. Give each flight its date in a column, or split the table.",
                between[0],
            )

    def _pattern(self, row: Row) -> tuple[Week | None, Day | None, Day | None]:
        table, week = self._table, None
        if table.has("ticks"):
            marks = (table.cell(row, column) for column in table.columns["ticks"])
            week = frozenset(day for day, mark in enumerate(marks, 1) if not missing(mark) and flag(mark) is not False)
        elif table.has("weekdays"):
            week = table.read(row, "weekdays", self._week)
        first, last = (table.read(row, end, self._times.read_day) if table.text(row, end) else None for end in _ENDS)
        if table.text(row, "period"):
            first, last = table.read(row, "period", lambda text: tuple(map(self._times.read_day, ends_of(text))))
        return week, first, last

    def _runs(self, row: Row, date: datetime.date) -> bool:
        week, first, last = self._pattern(row)
        begun, going = not first or first.near(date) <= date, not last or date <= last.near(date)
        over_new_year = first and last and not first.year and first.near(date) > last.near(date)
        return (week is None or date.isoweekday() in week) and (
            (begun or going) if over_new_year else (begun and going)
        )


def _in_order(days: Iterable[Day | None]) -> list[Day]:
    return sorted(filter(None, set(days)), key=lambda day: day.near(None))
