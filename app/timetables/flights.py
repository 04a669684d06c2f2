"""The dated flights that a table is read into, and what every kind of game makes of them."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from app.base import Json
from app.base.notices import LONGEST_TEXT, Notice, notice, with_notices
from app.games.reading import Reading
from app.plans.arrivals import SEATS_A_LOSS, loss_of

DAY = 24 * 60


@dataclass(frozen=True, kw_only=True, slots=True)
class Flight:
    """One flight on one date.

    Its times have a fixed offset from UTC, so they show the local clock and can be compared and subtracted. If neither
    the table nor the user names a zone, every local clock is given the offset 0.
    """

    row: int
    name: str
    departure: datetime.datetime
    arrival: datetime.datetime | None = None
    """It is read only where flights are to be joined into tours."""
    origin: str = ""
    destination: str = ""
    terminal: str = ""
    seats: int | None = None
    passengers: int | None = None
    loss: float | None = None

    @property
    def date(self) -> datetime.date:
        """The local date of the scheduled departure."""
        return self.departure.date()

    @property
    def length(self) -> datetime.timedelta:
        """The time from departure to arrival, of a flight that has one."""
        assert self.arrival
        return self.arrival - self.departure


@dataclass(frozen=True)
class Timetable:
    """The flights that were read from a table."""

    flights: list[Flight]
    dates: list[datetime.date]
    """The local dates that the table covers, in order, even those with no flight.

    A day's last flights may leave after its midnight, as one at `0:35+1` does. They do not make the next date covered.
    """
    undated: bool
    """Whether the one date is only a stand-in, because neither the table nor the user gave any."""
    airport: str | None
    zone: datetime.tzinfo | None
    reading: Reading
    """The reading that was given, with the order of dates that the table showed. It can be saved for the next table."""
    note: str
    """Which column was read as what."""

    def about(self, notices: list[Notice]) -> Json:
        """Return the request's `about`. Its notes are the warnings, and then how the columns were read."""
        title = f"Departures from {self.airport}" if self.airport else "Flights"
        title += "" if self.undated else f", {self.dates[0]}"
        about = with_notices({"title": title[:200]}, notices, texts="notes")
        about["notes"].append(self.note[:LONGEST_TEXT])
        return about


@dataclass(frozen=True)
class Conversion:
    """A request that was made from a table. Its `about` says what was invented, assumed or left out."""

    request: Json
    reading: Reading

    @property
    def warnings(self) -> list[str]:
        return [each["text"] for each in self.request["about"]["notices"]]


def clock(at: datetime.datetime, day: datetime.date) -> str:
    """Return a local time like `05:15`. On the day before or after `day` it is like `23:00-1` or `00:00+1`."""
    days = (at.date() - day).days
    return f"{at.hour:02}:{at.minute:02}" + (f"{days:+}" if days else "")


def targets_of(flights: list[Flight], day: datetime.date, default_seats: int, notices: list[Notice]) -> list[Json]:
    """Return a target for each flight. The legs of one flight number are told apart by airport and time."""
    legs = Counter(flight.name for flight in flights)
    names: dict[str, Flight] = {}
    for flight in flights:
        name = flight.name if legs[flight.name] == 1 else leg_name(flight, day)
        while name in names:
            name += f" (row {flight.row})"
        names[name] = flight
    if invented := sum(flight.loss is None for flight in flights):
        text = f"The loss of {invented:,} of {len(flights):,} flights is invented: one for every {SEATS_A_LOSS} seats. "
        text += "Give real ones in a `loss` column."
        notices.append(notice("invented_losses", text, count=invented, total=len(flights)))
    return [{"id": name, "loss": loss_of(flight, default_seats)} for name, flight in names.items()]


def leg_name(flight: Flight, day: datetime.date) -> str:
    """Return a name like `ZQ7 AAA 08:00`, for a flight whose number is not enough."""
    return " ".join(filter(None, [flight.name, flight.origin, clock(flight.departure, day)]))


def rows(numbers: list[int], names: Sequence[str] = ()) -> str:
    """Return a few row numbers for a message, each with the name of its flight if that is given."""
    shown = [f"{number} ({name[:20]})" if name else str(number) for number, name in zip_longest(numbers[:5], names[:5])]
    return f"row{'s' * (len(numbers) > 1)} {', '.join(shown)}" + f" and {len(numbers) - 5:,} more" * (len(numbers) > 5)


def named(flights: list[Flight]) -> str:
    """Return the rows and names of a few flights, for a message."""
    return rows([each.row for each in flights], [each.name for each in flights])
