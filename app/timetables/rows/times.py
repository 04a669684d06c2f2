"""The instants at which a row's flight leaves and lands."""

import datetime
import re
from collections.abc import Callable
from functools import cache, cached_property
from itertools import count
from typing import NamedTuple

from app.base.notices import notice
from app.base.zones import ZoneInfo
from app.timetables.faults import ask
from app.timetables.flights import DAY, rows
from app.timetables.rows.lines import Row
from app.timetables.rows.table import BadRow, Table
from app.timetables.values import dates, marks
from app.timetables.values.cells import attempt
from app.timetables.values.clocks import Moment, Notation, count_of_days

_ZONES_AHEAD = 90
"""A short hop to the west can land this many minutes before it left, by the local clocks. Earlier is the next day."""
_DATED = ("date", "departure", "arrival_date", "arrival", "valid_from", "valid_to", "period")
_fixed = cache(datetime.timezone)

ZoneAt = Callable[[str, Row], ZoneInfo]
"""Gives the zone of a row's `origin` or `destination`."""


class _Possible(NamedTuple):
    """A time as the table shows it, and the instants that it may mean, in order. A change of the clocks makes two."""

    shown: datetime.datetime
    instants: list[datetime.datetime]


class Times:
    """The clock that a table's times are on. It is settled once, from the whole table."""

    def __init__(self, table: Table, zone: ZoneInfo | None) -> None:
        """`zone` is the airport's, if the caller knows it better than the reading does."""
        self._table, reading, routed, column = table, table.reading, table.routed, table.first("departure")
        texts = {name: table.distinct(name) for name in _DATED}
        self._moment = cache(Notation.of(texts["departure"] | texts["arrival"]).read)
        self._actual = cache(Notation.of(table.distinct("actual")).read)
        self.date_order = reading.date_order or _order(table, texts)
        self.read_day = cache(lambda text: dates.day(text, self.date_order))
        self.zone = zone or (ZoneInfo(reading.timezone) if reading.timezone else None)
        moments = (attempt(self._moment, text) for text in (*texts["departure"], *(texts["arrival"] if routed else ())))
        offsets, local = {each.offset for each in moments if each}, "local" in column.senses
        self._said_utc = column.said_utc or (marks.in_utc("\n".join(table.lines.notes.values())) and not local)
        self._utc = self._said_utc or (offsets - {None} == {0} and not local)
        as_they_stand = local or (self._utc and reading.timezone == "UTC")
        self.zone_at: ZoneAt | None = None
        self._marked = bool(offsets - {None, 0}) or (self._utc and not as_they_stand)
        """Whether offsets and marks of UTC are to be believed."""
        self.has_instants = self._marked and (self._utc or None not in offsets)
        """Whether every time is an instant, whatever its airport's zone."""
        self._converts = bool(self.zone and (self._utc or offsets - {None, 0}) and not as_they_stand)
        # Times with an offset cannot be compared with times that have neither an offset nor a zone.
        self._keeps_offsets = None not in offsets and not self._utc and (routed or not self.zone)
        self._instants = cache(self._possible)
        for other in (each for each in table.every("arrival") if routed and each.said_utc != column.said_utc):
            if other.in_utc != column.in_utc:
                remedy = "Choose two on one clock with `column`. The names departure_utc and arrival_utc say UTC."
                answers = {f"column={end}=HEADING": f"take the {end} from" for end in ("departure", "arrival")}
                unmarked = ("arrival", other) if column.in_utc else ("departure", column)
                answers[f"column={unmarked[0]}_utc={unmarked[1].name}"] = "both are in UTC"
                ask(f"Only one of {column.title!r} and {other.title!r} is in UTC.", answers, advice=remedy)

    def place_at(self, zone_at: ZoneAt | None) -> None:
        """Put each time on its own airport's clock from now on, or with None, on the table's one clock."""
        self.zone_at = zone_at
        self._instants.cache_clear()

    @property
    def converts(self) -> bool:
        """Whether times may be moved from the table's clock to another, and so to another date."""
        return self._marked if self.zone_at else self._converts

    @property
    def is_marked_utc(self) -> bool:
        """Whether the table says that its times are in UTC, as some trackers say even of local times."""
        return self._utc

    def require_a_zone(self) -> None:
        """Ask what to do about times or dates that are marked as UTC, unless that is settled."""
        column = self._table.first("departure")
        if self._utc and not (self.zone or self.zone_at):
            text = f"The times under {column.title!r} are marked as UTC, as some trackers mark even local times."
            answers = {"timezone=AREA/CITY": "they are in UTC", "timezone=UTC": "the airport's clock shows them"}
            ask(f"{text} What is the airport's time zone?", answers, column.title)
        for date in self._table.every("date"):
            if "utc" in date.senses and not (self._utc or column.stamped or date.chosen):
                answers = {f"column=departure_utc={column.name}": "both are", f"column=date={date.name}": "neither is"}
                ask(f"{date.title!r} is marked as UTC, and {column.title!r} is not. Are they in UTC?", answers)

    def leaving(self, row: Row) -> Moment:
        """Return what the row says of its departure. An actual time stands in for a scheduled one that is missing."""
        if self._is_actual(row):
            return self._table.read(row, "actual", self._actual)
        return self._table.read(row, "departure", self._moment)

    def minutes(self, row: Row) -> int:
        """Return how long after the midnight that begins the row's day its flight leaves, on the table's own clock."""
        leaving = self.leaving(row)
        if leaving.date and self._table.dated:
            return leaving.minutes + DAY * (self._days_after(row, "departure", leaving.date) == 1)
        return leaving.minutes + DAY * (leaving.days_later or 0)

    def departure(self, row: Row) -> datetime.datetime:
        """Return the instant at which the flight leaves on the row's day."""
        zone = self.zone_at("origin", row) if self.zone_at else self.zone
        return self._settled(self._instants(row.day, self.minutes(row), self.leaving(row).offset, zone), zone)

    def arrival(self, row: Row) -> datetime.datetime:
        """Return the instant at which the flight lands: on the day that the row says, or else the first that can be."""
        table, leaving = self._table, self.leaving(row)
        landing = table.read(row, "arrival", self._moment)
        zone = self.zone_at("destination", row) if self.zone_at else self.zone
        meaning, date = ("arrival", landing.date) if landing.date else ("arrival_date", table.text(row, "arrival_date"))
        if landing.days_later is not None:
            later = landing.days_later
        elif date and table.dated and self._says_days:
            if (later := self._days_after(row, meaning, date)) < -1:
                raise BadRow(f"It is {-later:,} days before the departure.", meaning)
        elif table.has("arrival_days") and self._says_days:
            later = table.read(row, "arrival_days", count_of_days)
        elif self.zone_at:
            return self._first_landing(self.departure(row), landing, zone)
        else:
            ahead = 0 if landing.offset is None or leaving.offset is None else landing.offset - leaving.offset
            flown = landing.minutes - ahead - leaving.minutes - DAY * (leaving.days_later or 0)
            exact = ahead or self._said_utc or self.converts
            later = -(flown // DAY) if exact else max(-((flown + _ZONES_AHEAD) // DAY), 0)
        return self._settled(self._instants(row.day, landing.minutes + DAY * later, landing.offset, zone), zone)

    def report(self) -> None:
        """Add notices of how the times of the table's remaining rows were read."""
        table, column, add = self._table, self._table.first("departure"), self._table.notices.append
        if self.zone and self.converts and not self.zone_at:
            add(notice("times_converted", f"Times were converted to {self.zone.key}.", name=self.zone.key))
        elif table.reading.timezone and not (self._utc or self.converts) and "local" not in column.senses:
            text = f"The times were read as local. If they are in UTC, add `column=departure_utc={column.name}`."
            add(notice("timezone_unused", text, column=column.title))
        if "actual" in column.senses or (table.guess.is_the_bureaus and column.heading.plain == "deptime"):
            text = f"No scheduled departure was found, so the actual times under {column.title!r} were taken."
            add(notice("actual_times_used", text, column=column.title))
        if table.has("actual") and (stand_ins := [row.number for row in table.rows if self._is_actual(row)]):
            text = f"Flights with no scheduled time were given their actual one: {rows(stand_ins)}."
            add(notice("actual_times_used", text, rows=stand_ins))

    def _first_landing(self, left: datetime.datetime, landing: Moment, zone: ZoneInfo | None) -> datetime.datetime:
        """Return the first instant from `left` on that has this time. The date line can put it a day earlier."""
        days = (self._instants(left.date(), landing.minutes + DAY * later, landing.offset, zone) for later in count(-2))
        possible = next(each for each in days if each.instants[-1] >= left)
        return self._settled(possible._replace(instants=[at for at in possible.instants if at >= left]), zone)

    def _possible(self, day: datetime.date, minutes: int, offset: int | None, zone: ZoneInfo | None) -> _Possible:
        shown = datetime.datetime.combine(day, datetime.time()) + datetime.timedelta(minutes=minutes)
        marked = shown.replace(tzinfo=_fixed(datetime.timedelta(minutes=offset or 0)))
        if self.converts and (offset is not None or self._utc):
            return _Possible(shown, [_local(marked, zone)])
        if not zone or (self._keeps_offsets and not self.zone_at):
            return _Possible(shown, [marked if self._keeps_offsets else shown.replace(tzinfo=datetime.UTC)])
        both = instants_shown_as(shown, zone)
        is_settled = offset is not None and not self._utc and marked in both
        return _Possible(shown, [_local(marked, zone)] if is_settled else both)

    def _settled(self, possible: _Possible, zone: ZoneInfo | None) -> datetime.datetime:
        return instant_meant(*possible, zone, self._table.reading.clock_change)

    @cached_property
    def _says_days(self) -> bool:
        """Whether arrivals' own dates are to be believed. Some tables only copy the departure's, even overnight."""
        table = self._table

        def day(row: Row, time: str, date: str) -> object:
            text = dates.split_stamp(table.text(row, time))[0] or table.text(row, date)
            return attempt(self.read_day, text or table.text(row, time)) or dates.Day.of(row.day)

        if table.has("arrival_date") or table.first("arrival").stamped:
            return any(day(row, "arrival", "arrival_date") != day(row, "departure", "date") for row in table.rows)
        return any(re.search("[1-3Pp]", text) for text in table.distinct("arrival_days"))

    def _days_after(self, row: Row, meaning: str, text: str) -> int:
        return (self._table.read(row, meaning, lambda _: self.read_day(text)).near(row.day) - row.day).days

    def _is_actual(self, row: Row) -> bool:
        return bool(self._table.text(row, "actual")) and not self._table.text(row, "departure")


def _local(at: datetime.datetime, zone: ZoneInfo | None) -> datetime.datetime:
    return at.astimezone(_fixed(at.astimezone(zone).utcoffset() or datetime.timedelta()))


def _order(table: Table, texts: dict[str, set[str]]) -> str | None:
    """Return the order of day and month that the column of dates shows, or else any other column, or a heading."""
    stamps = (dates.split_stamp(text)[0] or "" for name in ("departure", "arrival") for text in texts[name])
    ends = (end for text in texts["period"] for end in attempt(dates.ends_of, text) or ())
    others = (*stamps, *ends, *texts["arrival_date"], *texts["valid_from"], *texts["valid_to"])
    stated = (dates.order_in(each.heading.text) for each in table.every(*_DATED))
    return dates.order_of(texts["date"]) or dates.order_of(set(others)) or next(filter(None, stated), None)


def instants_shown_as(shown: datetime.datetime, zone: ZoneInfo) -> list[datetime.datetime]:
    """Return the instant that a local time means, or both that it may mean if the clocks skip or repeat it."""
    offsets = {zone.utcoffset(shown.replace(fold=fold)) or datetime.timedelta() for fold in (0, 1)}
    return [_local(each, zone) for each in sorted(shown.replace(tzinfo=_fixed(each)) for each in offsets)]


def instant_meant(
    shown: datetime.datetime, instants: list[datetime.datetime], zone: ZoneInfo | None, clock_change: str | None
) -> datetime.datetime:
    """Ask about a local time that the clocks skip or repeat, unless `clock_change` settles it."""
    if len(instants) > 1 and not clock_change:
        earlier, later = (f"it means {each:%H:%M%z}" for each in instants)
        text = f"A flight is at {shown:%H:%M} on {shown.date()}, which the clocks of {zone} skip or repeat."
        ask(f"{text} Which instant is meant?", {"clock_change=earlier": earlier, "clock_change=later": later})
    return instants[-1 if clock_change == "later" else 0]
