"""Reads the text of an IATA bar-coded boarding pass (Resolution 792), in format M.

After `M`, the number of legs, the name and one flag come the legs. Each has 37 fixed characters, of which the last two
give the length of its optional part in hexadecimal. The first leg's optional part opens with `>`, a version and a block
that is about the whole pass. Then every leg has a block whose fourteenth character is the selectee indicator.

No message here quotes the pass, since it holds a name and a booking reference.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from app.sites.numbers import flight_number

_HEADING, _FIXED, _SELECTEE = 23, 37, 13
_LEG = re.compile(
    r"(.{7})(.{3}).{3}([A-Za-z0-9 ]{3})([0-9 ]{4}[0-9A-Za-z ])([0-9 ]{3}).{5}(.{5}).([0-9A-Fa-f]{2})", re.S
)
_SYMBOLOGY = re.compile(r"^\][A-Za-z][0-9A-Za-z]")
"""What some scanners type first, to say which kind of bar code they have read."""
_UNREADABLE = "This is not the text of an IATA boarding pass. Scan it again, or give the flight and risk level."


@dataclass(frozen=True)
class Leg:
    """One flight of a boarding pass."""

    origin: str
    flight: str
    day_of_year: int
    person: str
    """What tells this passenger from the flight's others, and stays the same on a reprint."""
    mark: str | None
    """The selectee indicator. It is empty if the pass has none, and None if that part of the pass is cut off."""

    def date_near(self, today: date) -> date:
        """Return the flight's date. A pass has no year, so the nearest one is taken."""
        dates = [date(today.year + step, 1, 1) + timedelta(self.day_of_year - 1) for step in (-1, 0, 1)]
        return min(
            (day for day in dates if day.timetuple().tm_yday == self.day_of_year),
            key=lambda day: abs(day - today),
            default=dates[1],
        )


def leg_from(barcode: str, airport: str | None) -> Leg:
    """Return the leg that departs from the airport, or else the first. Raises `ValueError`."""
    legs = list(_legs(_SYMBOLOGY.sub("", barcode.strip("\r\n\t\x02\x03").lstrip())))
    return next((leg for leg in legs if leg.origin == (airport or "").upper()), legs[0])


def _legs(text: str) -> Iterator[Leg]:
    if not re.match(r"[Mm][1-9]", text):
        raise ValueError(_UNREADABLE)
    at = _HEADING
    for number in range(int(text[1])):
        if not (fixed := _LEG.match(text, at)):
            raise ValueError(_UNREADABLE)
        booking, origin, carrier, flight, day, sequence, size = fixed.groups()
        if not (day.strip().isdigit() and 1 <= int(day) <= 366 and flight[:4].strip() and carrier.strip()):
            raise ValueError(_UNREADABLE)
        optional, at = text[at + _FIXED : at + _FIXED + int(size, 16)], at + _FIXED + int(size, 16)
        person = sequence.strip().upper().lstrip("0") or f"{text[2:22].strip()} {booking.strip()}".upper()
        name = flight_number(f"{carrier.strip()} {flight.replace(' ', '')}")
        yield Leg(origin.upper(), name, int(day), person, _mark(optional, int(size, 16), first=number == 0))


def _mark(optional: str, size: int, *, first: bool) -> str | None:
    """Return the selectee indicator in a leg's optional part, which should have `size` characters."""
    try:
        start = 0
        if first and optional.startswith(">"):
            start = 4 + int(optional[2:4], 16)
        elif first and (optional or not size):
            return ""  # All of it is the airline's own.
        if size < start + 2 or int(optional[start : start + 2], 16) <= _SELECTEE:
            return ""
        return optional[start + 2 + _SELECTEE].strip()
    except (ValueError, IndexError):
        return None
