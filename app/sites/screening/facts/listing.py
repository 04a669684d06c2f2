"""A checkpoint's flights as the API lists them."""

from collections.abc import Sequence
from datetime import date

from app.base import Json
from app.sites.numbers import number_and_date
from app.sites.screening.site import ScreeningSite
from app.sites.search import Searchable, found


def find(site: ScreeningSite, day: date, search: str) -> list[str]:
    """Return the ids of the date's flights that match the text."""
    flights = site.flights()
    every = [
        Searchable(name, number_and_date(name)[0], flights.scheduled(name) or each.departure, each.departure)
        for name, each in flights.dated(day).items()
    ]
    return found(every, search, site.now)


def shown(site: ScreeningSite, ids: Sequence[str]) -> list[Json]:
    """Return each of the flights as a `ListedFlight`."""
    flights, clock = site.flights(), site.clock
    return [
        {
            "flight": number_and_date(name)[0],
            "date": str(number_and_date(name)[1]),
            "scheduled_departure": clock.shown(flights.scheduled(name) or flight.departure),
            "departure": clock.shown(flight.departure),
            "cancelled": flight.cancelled,
            "left": flight.departure <= site.now and not flight.cancelled,
            "passengers": sum(flights.booked(flight).values()),
            "terminal": flight.terminal,
        }
        for name in ids
        if (flight := flights.get(name))
    ]
