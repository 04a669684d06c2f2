"""A flight, as a table gives it, and what both kinds of game make of it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from app.base import Json
from app.base.notices import LONGEST_TEXT, Notice, notice, with_notices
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

    def about(self, notices: list[Notice]) -> Json:
        """Return the request's `about`. Its notes are the warnings, and then how the columns were read."""
        title = ", ".join(filter(None, [f"Departures from {self.airport}" if self.airport else "Flights", self.day]))
        about = with_notices({"title": title[:200]}, notices, texts="notes")
        about["notes"].append(self.note[:LONGEST_TEXT])
        return about


@dataclass(frozen=True)
class Conversion:
    """A request that was made from a table. Its `about` says what was invented, assumed or left out."""

    request: Json

    @property
    def warnings(self) -> list[str]:
        return [each["text"] for each in self.request["about"]["notices"]]


def clock(minutes: int) -> str:
    """`05:15`; on the day before or after, `23:00-1` or `00:00+1`."""
    day, minutes = divmod(minutes, DAY)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f"{day:+}" if day else "")


def targets_of(flights: list[Flight], default_seats: int, notices: list[Notice]) -> list[Json]:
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
        text = f"Rows that repeat an earlier flight, airport and time were kept as separate flights: {rows(twins)}."
        notices.append(notice("duplicate_flights", text, rows=twins))
    if invented := sum(flight.loss is None for flight in flights):
        text = (
            f"The loss of {invented:,} of {len(flights):,} flights is invented: one for every {_SEATS_A_LOSS} seats. "
            "Give real ones in a `loss` column."
        )
        notices.append(notice("invented_losses", text, count=invented, total=len(flights)))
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
