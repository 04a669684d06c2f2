"""Finding a date's flights by number, airport or route."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from app.sites.numbers import flight_number

_WORD = re.compile(r"[^\s,>*→–-]+")


class Searchable(NamedTuple):
    """What a search knows of a flight. `route` is its origin and its destination, or nothing at a checkpoint."""

    id: str
    number: str
    scheduled: int
    departure: int
    route: tuple[str, ...] = ()


def found(flights: Sequence[Searchable], search: str, now: int) -> list[str]:
    """Return the ids of the flights that match the text.

    With no text, that is all of them in their scheduled order, which neither time nor a delay alters between pages.
    Otherwise the next to leave is first, and those whose time has passed are last.
    """
    if not search.strip():
        return [each.id for each in sorted(flights, key=lambda each: (each.scheduled, each.id))]
    number = flight_number(search).upper()
    exact = [each for each in flights if number in (each.number.upper(), each.number.upper().partition("/")[0])]
    matches = exact or _by_words(flights, [word for word in _WORD.findall(search.upper()) if word != "TO"])
    matches.sort(key=lambda each: (each.departure <= now, abs(each.departure - now), each.id))
    return [each.id for each in matches]


def _by_words(flights: Sequence[Searchable], words: list[str]) -> list[Searchable]:
    """Two airports are a route, in that direction. Otherwise each word is in the number, or begins an airport."""
    airports = {airport for each in flights for airport in each.route}
    if len(words) == 2 and words[0] in airports and any(each.startswith(words[1]) for each in airports):
        return [each for each in flights if each.route[0] == words[0] and each.route[1].startswith(words[1])]

    def has(flight: Searchable, word: str) -> bool:
        is_in_number = (flight_number(word).lstrip("0") or word) in flight.number.upper()
        return is_in_number or any(airport.startswith(word) for airport in flight.route)

    return [each for each in flights if all(has(each, word) for word in words)]
