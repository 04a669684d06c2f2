"""A marshal site's flights as its changes leave them."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache

from app.plans.arrivals import loss_of
from app.sites.clock import DAY, ONE_DAY, Clock
from app.sites.marshals.stored import Change, Flight
from app.sites.numbers import flight_id, number_and_date

DEFAULT_SEATS = 120
_DATES_APART = DAY + DAY // 12
"""No two places' clocks differ by more than this."""


def loss(flight: Flight) -> float:
    return loss_of(flight, DEFAULT_SEATS)


def changed(flight: Flight, details: Mapping[str, object]) -> Flight:
    """Return the flight with a change's details. It keeps its length unless they give it an arrival that can be."""
    moved = flight._replace(**details)  # type: ignore[arg-type]
    if "arrival" in details and moved.arrival > moved.departure:
        return moved
    return moved._replace(arrival=moved.departure + flight.arrival - flight.departure)


class Flights:
    """The flights under one set of facts. A later change to a flight wins, field by field."""

    def __init__(
        self, clock: Clock, timetable: Callable[[date], Mapping[str, Flight]], changes: Sequence[Change]
    ) -> None:
        self._clock, self._timetable = clock, timetable
        self._changes: defaultdict[date, list[Change]] = defaultdict(list)
        for change in changes:
            if change.flight:
                self._changes[number_and_date(change.flight)[1]].append(change)
        self.dated = cache(self._dated)

    def get(self, flight: str) -> Flight | None:
        """Return the flight with this id, or None if neither a table nor a change has it."""
        return self.dated(date.fromisoformat(flight[-10:])).get(flight)

    def flying(self, flight: str) -> Flight | None:
        """Return the flight, or None if it is cancelled or gone."""
        return None if (found := self.get(flight)) is None or found.cancelled else found

    def scheduled(self, flight: str) -> int | None:
        """Return the departure that the flight was loaded or added with."""
        name, day = number_and_date(flight)
        added = (
            each.details["departure"] for each in self._changes.get(day, ()) if each.adds and each.flight == flight
        )
        return loaded.departure if (loaded := self._timetable(day).get(name)) else next(added, None)

    def between(self, start: int, end: int) -> dict[str, Flight]:
        """Return the flights that leave in a span and are not cancelled, by id, in order of time."""
        first, last = (self._clock.date_of(each) for each in (start - _DATES_APART, end + _DATES_APART))
        dates = {first + step * ONE_DAY for step in range((last - first).days + 1)}
        for day, changes in self._changes.items():
            if any(start <= each.details.get("departure", end) < end for each in changes):
                dates.add(day)
        found = (pair for day in dates for pair in self.dated(day).items() if start <= pair[1].departure < end)
        return dict(sorted((pair for pair in found if not pair[1].cancelled), key=lambda p: (p[1].departure, p[0])))

    def _dated(self, day: date) -> dict[str, Flight]:
        """Return the flights that are scheduled for a date, by id."""
        suffix = flight_id("", day)
        found = {name + suffix: flight for name, flight in self._timetable(day).items()}
        for change in self._changes.get(day, ()):
            assert change.flight is not None
            if flight := found.get(change.flight):
                found[change.flight] = changed(flight, change.details)
            elif change.adds:
                found[change.flight] = Flight(origin=change.origin, **change.details)
        return found
