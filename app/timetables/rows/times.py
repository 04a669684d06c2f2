"""When a row's flight leaves and lands: its date, and minutes after that day's first midnight by the local clock."""

import datetime
import re
from functools import cache, cached_property

from app.base.zones import ZoneInfo
from app.timetables.faults import refuse
from app.timetables.flights import DAY
from app.timetables.options import TableOptions
from app.timetables.rows.lines import Row
from app.timetables.rows.table import BadRow, Table
from app.timetables.values import dates, marks
from app.timetables.values.cells import BadCell, fold, missing, whole
from app.timetables.values.clocks import Moment, Notation
from app.timetables.values.dates import Day

_ZONES_AHEAD = 90
"""A short hop to the west can land this many minutes before it left, by the local clocks. Earlier is the next day."""
_DATED = ("date", "departure", "arrival_date", "arrival", "valid_from", "valid_to", "period")
_HALF_A_YEAR = 182


class Times:
    """What is true of all of a table's times is settled here once, from the whole table."""

    def __init__(self, table: Table, options: TableOptions) -> None:
        self._table, self._asked = table, options.date
        self._moment = cache(Notation.of(table.distinct("departure", "arrival")).read)
        self._actual = cache(Notation.of(table.distinct("actual")).read)
        order = options.date_order or _order(table)
        self.read_day = cache(lambda text: dates.day(text, order))
        moments = list(filter(None, map(self._or_none, table.distinct("departure"))))
        offsets, column = {each.offset for each in moments} - {None}, table.first("departure")
        self._said_utc = column.said_utc or (marks.in_utc("\n".join(table.notes)) and "local" not in column.senses)
        self.utc = self._said_utc or (offsets == {0} and "local" not in column.senses)
        self.has_offsets = bool(offsets)
        self.stamped = any(each.date for each in moments)
        self.listed = table.has("date") or table.has("day")
        """Whether dates have columns of their own."""
        self.zone = ZoneInfo(options.timezone) if options.timezone and (self.utc or offsets - {0}) else None
        """That times are converted to."""

    def day(self, row: Row) -> Day:
        """On the table's own clock, in a table that is `listed` or `stamped`."""
        if not self.stamped:
            return self._listed_day(row)
        if (text := self._leaving(row).date) is None:
            if self.listed:
                return self._listed_day(row)
            raise BadRow("It has no date, though other rows have.", "departure")
        stamp = self._table.read(row, "departure", lambda _: self.read_day(text))
        if self.zone or not self.listed:
            return stamp
        # A row's date that comes after its scheduled time is when it really left, or when it was saved.
        listed = self._listed_day(row)
        return stamp if stamp.year and not self.utc and stamp.near(None) < listed.near(stamp.near(None)) else listed

    def local_date(self, row: Row, date: datetime.date) -> datetime.date:
        """Of the departure that the table has on `date`."""
        return self._converted(date, self._leaving(row)).date() if self.zone else date

    def departs(self, row: Row, date: datetime.date) -> int:
        """A late flight of one day's table may carry the next day's date in its time."""
        leaving = self._leaving(row)
        if self.zone:
            return _minutes(self._converted(date, leaving), self.local_date(row, date))
        later = self._days_after(date, row, "departure", leaving.date) if leaving.date else leaving.days_later or 0
        if later not in (0, 1):
            raise BadRow(f"It is not on the row's date, {date}." + " Give the `timezone`." * self.utc, "departure")
        return leaving.minutes + DAY * later

    def arrives(self, row: Row, date: datetime.date) -> int:
        landing, leaving = self._table.read(row, "arrival", self._moment), self._leaving(row)
        later = self._arrival_days(row, date, landing)
        if later is None or not (self._says_days or landing.days_later is not None):
            left = leaving.minutes if self.zone else self.departs(row, date)
            minutes = landing.minutes + DAY * max(later or 0, 0)
            if leaving.offset is not None and landing.offset is not None and leaving.offset != landing.offset:
                left += landing.offset - leaving.offset
            elif not self._said_utc and not self.zone:
                left -= _ZONES_AHEAD
            later = max(later or 0, 0) + (minutes < left)
        landing = landing._replace(minutes=landing.minutes + DAY * later)
        return _minutes(self._converted(date, landing), self.local_date(row, date)) if self.zone else landing.minutes

    def is_actual(self, row: Row) -> bool:
        """Whether the actual time stands in for a scheduled one that is missing."""
        return not self._table.text(row, "departure") and bool(self._table.text(row, "actual"))

    def require_one_clock(self) -> None:
        """Or tours would connect flights that do not."""
        departure, arrival = self._table.first("departure"), self._table.first("arrival")
        if departure.said_utc != arrival.said_utc and departure.in_utc != arrival.in_utc:
            refuse(
                f"Only one of {departure.title!r} and {arrival.title!r} is in UTC. Choose two on one clock with "
                "`column=departure=HEADING` and `column=arrival=HEADING`. If both are in UTC, say so with the names "
                "departure_utc and arrival_utc."
            )

    @cached_property
    def _says_days(self) -> bool:
        """Whether arrivals' own dates are to be believed. Some tables only copy the departure's, even overnight."""
        table = self._table

        def differs(row: Row) -> bool:
            try:
                date = self.day(row).near(self._asked) if self.listed or self.stamped else None
                return bool(
                    self._arrival_days(row, date, self._moment(table.text(row, "arrival"))._replace(days_later=None))
                )
            except (BadCell, BadRow):
                return False

        return any(map(differs, table.rows))

    def _arrival_days(self, row: Row, date: datetime.date | None, landing: Moment) -> int | None:
        """Days after `date`, if the row says."""
        table = self._table
        if landing.days_later is not None:
            return landing.days_later
        own = ("arrival", landing.date) if landing.date else ("arrival_date", table.text(row, "arrival_date"))
        if own[1] and date and (self.listed or self.stamped):
            if (days := self._days_after(date, row, *own)) < -1:
                raise BadRow(f"It is {-days:,} days before the departure.", own[0])
            return days
        return table.read(row, "arrival_days", _count_of_days) if table.has("arrival_days") else None

    def _days_after(self, date: datetime.date, row: Row, meaning: str, text: str) -> int:
        day = self._table.read(row, meaning, lambda _: self.read_day(text))
        days = (day.near(date) - date).days
        if not day.year and abs(days) > _HALF_A_YEAR:
            return (day._replace(year=date.year + (1 if days < 0 else -1)).near(date) - date).days
        return days

    def _leaving(self, row: Row) -> Moment:
        if self.is_actual(row):
            return self._table.read(row, "actual", self._actual)
        return self._table.read(row, "departure", self._moment)

    def _listed_day(self, row: Row) -> Day:
        table = self._table
        if table.has("date"):
            return table.read(row, "date", self.read_day)
        year, month = (table.read(row, part, _number) if table.has(part) else None for part in ("year", "month"))
        year = year if year is None or year >= 100 else year + 2000
        return table.read(row, "day", lambda text: dates.checked(text, year if month else None, month, _number(text)))

    def _converted(self, date: datetime.date, moment: Moment) -> datetime.datetime:
        midnight = datetime.datetime.combine(date, datetime.time(), datetime.UTC)
        if date.year == datetime.MAXYEAR:
            raise BadRow(f"{date} is no day that a flight is on.", "departure")
        if moment.offset is None and not self.utc:
            return midnight.replace(tzinfo=None) + datetime.timedelta(minutes=moment.minutes)
        return (midnight + datetime.timedelta(minutes=moment.minutes - (moment.offset or 0))).astimezone(self.zone)

    def _or_none(self, text: str) -> Moment | None:
        try:
            return self._moment(text)
        except BadCell:
            return None


def _order(table: Table) -> str | None:
    for meanings in (("date",), _DATED):
        dated = (
            text
            for meaning in meanings
            for text in table.distinct(meaning)
            if meaning not in ("departure", "arrival") or dates.split_stamp(text)[0]
        )
        if order := dates.order_of(end for text in dated for end in _ends(text)):
            return order
    return next(
        filter(None, (dates.order_in(table.first(each).heading.text) for each in _DATED if table.has(each))), None
    )


def _ends(text: str) -> tuple[str, ...]:
    try:
        return dates.ends_of(text)
    except BadCell:
        return (text,)


def _minutes(at: datetime.datetime, date: datetime.date) -> int:
    return DAY * (at.date() - date).days + 60 * at.hour + at.minute


def _number(text: str) -> int:
    """A year, a month or a day."""
    if (digits := re.sub(r"[,. ]", "", whole(text))).isdecimal() and len(digits) <= 4:
        return int(digits)
    if month := dates.month_named(fold(text).rstrip(".")):
        return month
    raise BadCell(text, "is not a date. Write a year, a month and a day as numbers.")


def _count_of_days(text: str) -> int:
    """`P` is the previous day, in schedule vendors' tables."""
    if missing(text) or text.upper() == "P":
        return -(text.upper() == "P")
    if not (count := re.fullmatch(r"([+-]?[0-3])([.,]0+)?", text)):
        raise BadCell(text, "is not a number of days, such as 0 or +1.")
    return int(count[1])
