"""The names by which a site knows its flights."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date
from itertools import count
from typing import Protocol, TypeVar


class Listed(Protocol):
    """What the flights of every kind of site have. They are named tuples."""

    @property
    def departure(self) -> int: ...

    @property
    def cancelled(self) -> bool: ...


FlightT = TypeVar("FlightT", bound=Listed)

_DESIGNATOR = re.compile(r"([A-Z]{3}|[A-Z][A-Z0-9]|[0-9][A-Z])[ -]?0*([0-9]{1,4}[A-Z]?)(/[0-9]+)?")
_LEG = re.compile(r"/[0-9]+$")


def flight_number(text: str) -> str:
    """Return the one way of writing a flight's number: `xa 0214` is `XA214`. Other names only lose spare spaces."""
    text = " ".join(text.split())
    return "".join(parts.groups("")) if (parts := _DESIGNATOR.fullmatch(text.upper())) else text


def flight_id(number: str, day: date) -> str:
    """Return the id by which a site knows a flight. It is also the flight's id in a game."""
    return f"{number} {day}"


def number_and_date(flight: str) -> tuple[str, date]:
    """Take a flight's id apart."""
    number, _, day = flight.rpartition(" ")
    return number, date.fromisoformat(day)


def numbered(flights: Iterable[tuple[str, FlightT]]) -> dict[str, FlightT]:
    """Return one date's flights by number, in order of time. A number's second departure becomes `XA214/2`."""
    found: dict[str, FlightT] = {}
    legs = Counter[str]()
    for number, flight in sorted(flights, key=lambda pair: (pair[1].departure, pair[0])):
        written = number
        while written in found:
            legs[number] += 1
            written = f"{number}/{legs[number] + 1}"
        found[written] = flight
    return found


def renumbered(flights: dict[str, FlightT], earlier: dict[str, FlightT]) -> dict[str, FlightT]:
    """Return a date's new flights. Each leg of a repeated number takes the name of the earlier leg nearest to it."""
    repeated = {name.rpartition("/")[0] for name in (*flights, *earlier) if _LEG.search(name)}
    found = {name: flight for name, flight in flights.items() if _LEG.sub("", name) not in repeated}
    for number in sorted(repeated):
        new, old = ({name: f for name, f in own.items() if _LEG.sub("", name) == number} for own in (flights, earlier))
        taken = set(old)
        for _, name, was in sorted((abs(new[a].departure - old[b].departure), a, b) for a in new for b in old):
            if name in new and was not in found:
                found[was] = new.pop(name)
        free = (name for leg in count(1) if (name := f"{number}/{leg}" if leg > 1 else number) not in taken)
        found |= {next(free): flight for flight in new.values()}
    return found
