"""A `tours` game's flights and rules as the audit reads them. Times are in milliseconds since 1970."""

import math
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints
from app.games.tours import ToursGame, milliseconds

_MINUTE = 60_000


@dataclass(frozen=True, kw_only=True)
class Flights:
    """The flights and the bases by column, in the game's order. Airports are given by number."""

    origin: Ints
    destination: Ints
    departure: Floats
    arrival: Floats
    home: Ints
    """(bases,), as are `free_from` and `free_until`."""
    free_from: Floats
    free_until: Floats
    begin_before: float
    legs: int
    least_ground: int
    most_ground: int
    duty: float

    @classmethod
    def of(cls, game: ToursGame) -> "Flights":
        flights, bases, rules = game.flights, game.bases, game.rules
        airports: dict[str, int] = {}

        def numbered(names: list[str]) -> Ints:
            return np.array([airports.setdefault(name, len(airports)) for name in names], np.int64)

        return cls(
            origin=numbered([flight.origin for flight in flights]),
            destination=numbered([flight.destination for flight in flights]),
            departure=np.array([milliseconds(flight.departure) for flight in flights], float),
            arrival=np.array([milliseconds(flight.arrival) for flight in flights], float),
            home=numbered([base.home for base in bases]),
            free_from=np.array([_instant(base.start, -math.inf) for base in bases], float),
            free_until=np.array([_instant(base.until, math.inf) for base in bases], float),
            begin_before=_instant(game.begin_before, math.inf),
            legs=rules.max_legs,
            least_ground=rules.min_ground_minutes * _MINUTE,
            most_ground=rules.max_ground_minutes * _MINUTE,
            duty=(rules.max_duty_minutes or math.inf) * _MINUTE,
        )


def _instant(time: str | None, otherwise: float) -> float:
    return otherwise if time is None else milliseconds(time)
