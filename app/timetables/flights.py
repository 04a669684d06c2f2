"""A flight, as a table gives it, and what both kinds of game make of it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from app.messages.requests import LONGEST_NOTE
from app.timetables.faults import listed

DAY = 24 * 60
_SEATS_A_LOSS = 40


@dataclass(frozen=True, kw_only=True)
class Flight:
    """One row of a table, understood."""

    row: int
    name: str
    departs: int
    """Minutes after the day's first midnight, by the local clock, like `arrives`."""
    arrives: int
    origin: str
    destination: str
    seats: int | None
    passengers: int | None
    loss: float | None


@dataclass(frozen=True, kw_only=True)
class Timetable:
    """One day's flights."""

    flights: list[Flight]
    airport: str | None
    day: str | None
    aliases: dict[str, str]
    """The origins, by their other names."""
    note: str
    """How the table was read."""

    def about(self, warnings: list[str]) -> dict[str, Any]:
        """For the request."""
        title = ", ".join(filter(None, [f"Departures from {self.airport}" if self.airport else "Flights", self.day]))
        return {"title": title[:200], "notes": [note[:LONGEST_NOTE] for note in [*warnings, self.note]]}


@dataclass(frozen=True)
class Conversion:
    """A request, and what was invented, assumed or left out for it."""

    request: dict[str, Any]
    warnings: list[str]


def clock(minutes: int) -> str:
    """`05:15`; on the day before or after, `23:00-1` or `00:00+1`."""
    day, minutes = divmod(minutes, DAY)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f"{day:+}" if day else "")


def targets_of(flights: list[Flight], default_seats: int, warnings: list[str]) -> list[dict[str, Any]]:
    """One for each flight. The legs of one flight number are told apart by airport and time."""
    legs = Counter(flight.name for flight in flights)
    names = [
        flight.name
        if legs[flight.name] == 1
        else " ".join(filter(None, [flight.name, flight.origin, clock(flight.departs)]))
        for flight in flights
    ]
    taken: set[str] = set()
    twins = []
    for place, flight in enumerate(flights):
        if names[place] in taken:
            twins.append(flight.row)
        while names[place] in taken:
            names[place] += f" (row {flight.row})"
        taken.add(names[place])
    if twins:
        warnings.append(
            f"The same flight, airport and time as an earlier row, kept as flights of their own: {rows(twins)}."
        )
    if invented := sum(flight.loss is None for flight in flights):
        warnings.append(
            f"The loss of {invented:,} of {len(flights):,} flights is invented: one for every {_SEATS_A_LOSS} seats. "
            "Give real ones in a `loss` column."
        )
    return [{"id": name, "loss": _loss(flight, default_seats)} for name, flight in zip(names, flights, strict=True)]


def rows(numbers: list[int]) -> str:
    """A few row numbers, for a message."""
    return f"row{'s' * (len(numbers) > 1)} {listed(map(str, numbers), 5)}"


def apportion(people: int, shares: Sequence[float]) -> list[int]:
    """Whole numbers that sum to `people`, by largest remainder."""
    total = sum(shares)
    exact = [people * share / total for share in shares]
    counts = [int(each) for each in exact]
    for place in sorted(range(len(shares)), key=lambda place: counts[place] - exact[place])[: people - sum(counts)]:
        counts[place] += 1
    return counts


def _loss(flight: Flight, default_seats: int) -> float:
    if flight.loss is not None:
        return flight.loss
    size = next(each for each in (flight.seats, flight.passengers, default_seats) if each is not None)
    return max(1, round(size / _SEATS_A_LOSS))
