"""Presents a deployment of a `tours` game for those who fly it, with each leg's airports and local times."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from app.base import Json
from app.games.tours import TourFlight, ToursGame, milliseconds
from app.report.parts import Table

_HEADINGS = ["Tour", "Flight", "Leaves", "Lands"]


def tour_tables(game: ToursGame, deployment: Json) -> list[Table]:
    """Return a table for each base that has a tour, with a row for each leg."""
    tables = []
    for base, tours in _by_base(game, deployment).items():
        rows = [
            [
                f"{number:,}",
                flight.label or flight.id,
                _stop(flight.origin, flight.departure),
                _stop(flight.destination, flight.arrival),
            ]
            for number, legs in enumerate(tours, 1)
            for flight in legs
        ]
        tables.append(Table(base, f"Marshals deployed: {len(tours):,}", _HEADINGS, rows))
    return tables


def tour_rows(game: ToursGame, deployment: Json) -> Iterator[list[Any]]:
    """Yield a CSV row for each leg. The `label` column is added only if some flight has a label."""
    labelled = any(flight.label for flight in game.flights)
    yield ["base", "tour", "leg", "flight", "origin", "destination", "departure", "arrival", *["label"] * labelled]
    for base, tours in _by_base(game, deployment).items():
        for number, legs in enumerate(tours, 1):
            for leg, flight in enumerate(legs, 1):
                route = flight.origin, flight.destination, _local(flight.departure), _local(flight.arrival)
                yield [base, number, leg, flight.id, *route, *[flight.label or ""] * labelled]


def _by_base(game: ToursGame, deployment: Json) -> dict[str, list[list[TourFlight]]]:
    """Return the tours of each base that has any, in the order in which they begin."""
    flights = {flight.id: flight for flight in game.flights}
    tours: dict[str, list[list[TourFlight]]] = {base.id: [] for base in game.bases}
    for tour in deployment["tours"]:
        tours[tour["base"]].append([flights[name] for name in tour["flights"]])
    return {base: sorted(own, key=lambda legs: milliseconds(legs[0].departure)) for base, own in tours.items() if own}


def _stop(airport: str, instant: str) -> str:
    """Write a table's cell. The offset has a line of its own, since `07:00-06:00` would read as a span of time."""
    time = datetime.fromisoformat(instant)
    zone = time.tzname() or ""
    return f"{airport} {time.time().isoformat(_precision(time))}\n{time.date()}\n{zone.replace('-', '−')}"


def _local(instant: str) -> str:
    """Write a time in the offset that the game gave it."""
    time = datetime.fromisoformat(instant)
    return time.isoformat(" ", _precision(time))


def _precision(time: datetime) -> str:
    return "auto" if time.second or time.microsecond else "minutes"
