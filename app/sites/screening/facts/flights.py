"""A site's flights as its changes leave them, and how many of their people have come by any time."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import date

from app.plans.arrivals import apportion, people_on
from app.sites.clock import MINUTE, ONE_DAY, Clock
from app.sites.numbers import flight_id, number_and_date
from app.sites.screening.facts.stored import NOBODY, Arrived, Change, Flight
from app.sites.screening.schemas.settings import SiteSettings

Timetable = Callable[[date], Mapping[str, Flight]]
"""Returns the flights that were loaded for a date, by number."""

_DAYS_AROUND = range(-1, 3)
"""People come up to 26 hours before a flight, so a day has people of the next two. Yesterday's may still be late."""


class Flights:
    """The flights under one set of facts. A later change to a flight wins, field by field."""

    def __init__(
        self, settings: SiteSettings, timetable: Timetable, changes: Sequence[Change], arrived: Mapping[str, Arrived]
    ) -> None:
        self._settings, self._timetable, self._arrived = settings, timetable, arrived
        self._clock, self.curve = Clock(settings.timezone), settings.curve
        self._shares = dict(sorted((level.id, level.share) for level in settings.checkpoint.risk_levels))
        self._changes: defaultdict[str, list[Change]] = defaultdict(list)
        for change in changes:
            if change.flight:
                self._changes[change.flight].append(change)

    def get(self, flight: str) -> Flight | None:
        """Return the flight with this id, or None if neither a table nor a change has it."""
        number, day = number_and_date(flight)
        return self._changed(flight, self._timetable(day).get(number))

    def scheduled(self, flight: str) -> int | None:
        """Return the departure that the flight was loaded or added with."""
        number, day = number_and_date(flight)
        added = (change.details["departure"] for change in self._changes.get(flight, ()) if change.adds)
        return loaded.departure if (loaded := self._timetable(day).get(number)) else next(added, None)

    def loaded(self, day: date) -> list[Flight]:
        """Return the flights that were loaded for a date, with their changes."""
        return [self._changed(flight_id(number, day), each) or each for number, each in self._timetable(day).items()]

    def dated(self, day: date) -> dict[str, Flight]:
        """Return the flights that were loaded or added for a date, with their changes, by id."""
        names = [flight_id(number, day) for number in self._timetable(day)]
        names += [name for name in self._changes if name.endswith(str(day))]
        return {name: flight for name in names if (flight := self.get(name))}

    def around(self, day: date) -> dict[str, Flight]:
        """Return every flight that may have people at the checkpoint on this day, by id, in order of time."""
        dates = [day + step * ONE_DAY for step in _DAYS_AROUND]
        loaded = {flight_id(number, at): each for at in dates for number, each in self._timetable(at).items()}
        found = {flight: self._changed(flight, each) for flight, each in loaded.items()}
        start, end = self._clock.at(dates[0]), self._clock.at(dates[-1] + ONE_DAY)
        for flight, changes in self._changes.items():
            if flight not in found and any(start <= each.details.get("departure", end) < end for each in changes):
                found[flight] = self.get(flight)
        existing = ((flight, each) for flight, each in found.items() if each)
        return dict(sorted(existing, key=lambda pair: (pair[1].departure, pair[0])))

    def first_come(self, flight: Flight) -> int:
        """Return the instant before which none of the flight's people come."""
        return flight.departure - int(self.curve.earliest * MINUTE) - 1

    def booked(self, flight: Flight) -> dict[str, int]:
        """Return the flight's people by risk level, whether or not it is cancelled."""
        people = people_on(flight, self._settings.default_seats, self._settings.load_factor)
        return dict(zip(self._shares, apportion(people, list(self._shares.values())), strict=True))

    def come_by(self, flight_id: str, flight: Flight, instants: Sequence[int]) -> list[dict[str, int]]:
        """Return how many of the flight's people have come by each instant, by risk level.

        Those who had come when the flight was last changed count first. If its curve is now ahead of them, the people
        who are missing come evenly until the window ends or the flight leaves. So nobody is screened twice, and a
        change that is withdrawn leaves no trace in later windows.
        """
        since, come, until = self._arrived.get(flight_id, NOBODY)
        is_boarding = not flight.cancelled and flight.departure > since
        catching_up = min(until, flight.departure) - since

        def share_in(instant: int) -> float:
            return self.curve.share_in((flight.departure - max(instant, since)) / MINUTE) * is_boarding

        levels = [(level, total, come.get(level, 0)) for level, total in self.booked(flight).items()]
        missing = {level: max(total * share_in(since) - least, 0) for level, total, least in levels}
        counts = []
        for instant in instants:
            share, still = share_in(instant), min(max(1 - (instant - since) / max(catching_up, 1), 0), 1)
            counts.append(
                {level: max(least, round(total * share - missing[level] * still)) for level, total, least in levels}
            )
        return counts

    def _changed(self, flight_id: str, flight: Flight | None) -> Flight | None:
        for change in self._changes.get(flight_id, ()):
            if change.adds:
                flight = (flight or Flight(0))._replace(**change.details)
            elif flight:
                flight = flight._replace(**change.details)
        return flight
