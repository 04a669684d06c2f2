"""The time zone of each airport in a table, and whether its flights' lengths bear those zones out."""

import datetime
import re
from collections.abc import Collection, Mapping
from functools import cache

from app.base.airports import kilometres_between, zone_of
from app.base.zones import ZoneInfo
from app.games.reading import Reading
from app.timetables.flights import Flight
from app.timetables.values.airports import names

_HOUR = datetime.timedelta(hours=1)
_FASTEST, _SLOWEST = 1100, 500
"""Kilometres an hour, from gate to gate."""
_HOURS_FOR_STOPS = 5


class AirportZones:
    """An airport's zone is the one that was given for it, or else that of its code."""

    def __init__(self, airports: Collection[str], given: Mapping[str, str], otherwise: str | None = None) -> None:
        """`airports` are all that the table names. `otherwise` is the zone of those that have no other."""
        self._given = {name: zone for airport, zone in given.items() for name in names(airport)[:1]}
        # In a table of cities, Lima and Goa are not the Italian airfields that have those codes.
        coded = 2 * sum(bool(re.fullmatch(r"[A-Z0-9]{3,4}", each)) for each in airports) > len(airports)
        self._listed = {each: zone for each in airports if coded and (zone := zone_of(each))}
        self._known, self._otherwise = self._listed | self._given, otherwise or "UTC"
        self._kilometres = cache(self._distance)

    def of(self, airport: str) -> ZoneInfo:
        """Return an airport's zone, or a stand-in if it is `unknown`."""
        return ZoneInfo(self._known.get(airport, self._otherwise))

    def unknown(self, flights: list[Flight]) -> list[str]:
        """Return the airports of these flights that have no zone of their own."""
        return sorted({end for each in flights for end in (each.origin, each.destination)} - self._known.keys())

    def fits(self, flight: Flight) -> bool | None:
        """Return whether an airliner could take this long between the two airports, or None if that is not known."""
        if (distance := self._kilometres(flight.origin, flight.destination)) is None:
            return None
        return distance / _FASTEST <= flight.length / _HOUR <= _HOURS_FOR_STOPS + distance / _SLOWEST

    def fault(self, flight: Flight) -> str | None:
        """Return what is wrong with the length of a flight, if anything."""
        if self.fits(flight) is not False:
            return lands_too_soon(flight)
        distance = self._kilometres(flight.origin, flight.destination)
        ends = " to ".join(f"{each} ({self.of(each)})" for each in (flight.origin, flight.destination))
        return f"The flight would take {flight.length / _HOUR:.1f} hours for the {distance:,.0f} km from {ends}."

    def _distance(self, *ends: str) -> float | None:
        """Return None where both zones were given, since the codes may then be invented."""
        real = all(each in self._listed for each in ends) and not all(each in self._given for each in ends)
        return kilometres_between(*ends) if real else None


def zones_in(reading: Reading) -> dict[str, str]:
    """Return the zones that the option `airport_zone` gives, by airport. Of two for one airport, the later counts."""
    return {airport: zone for airport, _, zone in (entry.rpartition("=") for entry in reading.airport_zone)}


def lands_too_soon(flight: Flight) -> str | None:
    """Return the fault of a flight that does not land after it leaves, or None for any other."""
    if flight.length > datetime.timedelta():
        return None
    return f"The flight would land at {flight.destination} no later than it leaves {flight.origin}."
