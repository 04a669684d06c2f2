"""Airports' time zones and positions by IATA or ICAO code, from the `airportsdata` package."""

import math
from functools import cache
from typing import NamedTuple

import airportsdata

_EARTH_RADIUS_KM = 6371


class _Airport(NamedTuple):
    zone: str
    latitude: float
    longitude: float


def zone_of(code: str) -> str | None:
    """Return the name of an airport's time zone, such as America/Chicago for DAL or KDAL, or None if it is unknown."""
    return (airport.zone or None) if (airport := _airports().get(code.upper())) else None


def kilometres_between(one: str, other: str) -> float | None:
    """Return the great-circle distance between two airports, or None if either is unknown."""
    here, there = _airports().get(one.upper()), _airports().get(other.upper())
    if not (here and there):
        return None
    along = math.sin(here.latitude) * math.sin(there.latitude)
    across = math.cos(here.latitude) * math.cos(there.latitude) * math.cos(here.longitude - there.longitude)
    return _EARTH_RADIUS_KM * math.acos(max(-1, min(1, along + across)))


@cache
def _airports() -> dict[str, _Airport]:
    """Load the package's list on first use, which takes a third of a second. Positions are in radians."""
    return {
        code: _Airport(each["tz"], math.radians(each["lat"]), math.radians(each["lon"]))
        for each in airportsdata.load("ICAO").values()
        for code in (each["icao"], each["iata"])
        if code
    }
