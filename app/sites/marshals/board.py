"""The flights that a day's duties can take, and the search among them for one marshal's tour."""

import math
from collections import deque
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import pairwise

import numpy as np

from app.base.arrays import Floats, Mask
from app.games.network import Network, Terms
from app.sites.marshals.settings import DutyRules
from app.sites.marshals.stored import Flight, Leg


def is_legal(rules: DutyRules, base: str, legs: tuple[Leg, ...]) -> bool:
    """Whether the legs are a tour of the base by every rule."""
    least, most = rules.ground
    return (
        legs[0].origin == base == legs[-1].destination
        and len(legs) <= rules.max_legs
        and legs[-1].arrival - legs[0].departure <= rules.duty
        and all(
            a.destination == b.origin != base and least <= b.departure - a.arrival <= most for a, b in pairwise(legs)
        )
    )


class Board:
    """Flights in a fixed order, by which weights and masks are given."""

    def __init__(self, flights: Mapping[str, Flight], rules: DutyRules) -> None:
        self.flights, self._rules, self.ids = flights, rules, list(flights)
        self.places = {name: place for place, name in enumerate(self.ids)}

    @cached_property
    def network(self) -> Network:
        return self._network(self._rules.ground)

    @cached_property
    def _any_wait(self) -> Network:
        return self._network((self._rules.ground[0], math.inf))

    def mask(self, names: Iterable[str]) -> Mask:
        chosen = np.zeros(len(self.ids), bool)
        chosen[[self.places[name] for name in names if name in self.places]] = True
        return chosen

    def reached(self, every: Iterable[Terms]) -> Mask:
        """Return the flights that are in a tour on any of these terms."""
        found = np.zeros(len(self.ids), bool)
        for terms in every:
            found[self.network.tours(terms).flights()] = True
        return found

    def heaviest(self, terms: Terms, weight: Floats, *, any_wait: bool = False) -> tuple[Leg, ...]:
        """Return the legs of the heaviest tour, if there is one. A flight that weighs minus infinity is not taken."""
        graph = (self._any_wait if any_wait else self.network).tours(terms, weight > -np.inf)
        found = deque(graph.improvements(weight), maxlen=1)
        names = [self.ids[place] for place in found[0][1].tolist()] if found else []
        return tuple(Leg.of(name, self.flights[name]) for name in names)

    def _network(self, ground: tuple[float, float]) -> Network:
        flights = self.flights.values()
        origins, destinations = [each.origin for each in flights], [each.destination for each in flights]
        return Network(origins, destinations, [f.departure for f in flights], [f.arrival for f in flights], ground)
