"""Flights and the connections between them, from which the graph of any base's tours is cut."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from app.games.tour_graph import Connections, Layer, TourGraph


@dataclass(frozen=True, kw_only=True)
class Terms:
    """What a marshal may fly. Times are instants, and `duty` is in the same unit."""

    home: str
    legs: int
    duty: float = math.inf
    away_at: str | None = None
    """The airport at which he begins, if that is not his base."""
    earliest: float = -math.inf
    """The first departure may be no earlier than this, and no later than `latest`."""
    latest: float = math.inf
    deadline: float = math.inf
    """The last landing may be no later than this."""


class _Board:
    """Flights in the order of an airport and a time, like a departure board for each airport in turn."""

    def __init__(self, airport: Ints, times: Floats) -> None:
        self.order, self._moments = np.lexsort([times, airport]), np.unique(times)
        self._keys = self._key(airport, np.searchsorted(self._moments, times))[self.order]
        self.place = np.argsort(self.order)
        """(flights,): where each is on the board."""

    def between(self, airport: Ints, earliest: Floats, latest: Floats) -> tuple[Ints, Ints]:
        """Return the spans of the board that hold the flights of these airports and times."""
        ranks = np.searchsorted(self._moments, earliest, "left"), np.searchsorted(self._moments, latest, "right")
        first, last = (np.searchsorted(self._keys, self._key(airport, rank)) for rank in ranks)
        return first, last

    def connections(self, spans: tuple[Ints, Ints], flights: Ints, others: Ints) -> Connections:
        """Return the connections from `flights` to `others`, given every flight's span of this board."""
        order = np.argsort(self.place[others])
        first, last = (np.searchsorted(self.place[others[order]], each[flights]) for each in spans)
        return Connections(order, first, last)

    def any_within(self, spans: tuple[Ints, Ints], chosen: Mask) -> Mask:
        """Return, for each span, whether it holds a `chosen` flight."""
        before = np.zeros(len(chosen) + 1, np.int32)
        np.cumsum(chosen[self.order], out=before[1:])
        return np.asarray(before[spans[1]] > before[spans[0]])

    def _key(self, airport: Ints, rank: Ints) -> Ints:
        return airport * (len(self._moments) + 1) + rank


class Network:
    """A flight connects to those that leave its destination within the limits on the time on the ground."""

    def __init__(
        self,
        origins: Sequence[str],
        destinations: Sequence[str],
        departs: Sequence[float] | Floats,
        arrives: Sequence[float] | Floats,
        ground: tuple[float, float],
    ) -> None:
        """`ground` is the least and the most time between legs.

        If a flight lands before it leaves, as it may by local clocks, a path can repeat it.
        """
        self.airports = {name: number for number, name in enumerate(sorted({*origins, *destinations}))}
        self._origin, self._destination = (
            np.array([self.airports[name] for name in names], np.int64) for names in (origins, destinations)
        )
        self.departs, self.arrives = np.array(departs, float), np.array(arrives, float)
        self._departures, self._arrivals = _Board(self._origin, self.departs), _Board(self._destination, self.arrives)
        least, most = ground
        self._after = self._departures.between(self._destination, self.arrives + least, self.arrives + most)
        self._before = self._arrivals.between(self._origin, self.departs - most, self.departs - least)

    def tours(self, terms: Terms, usable: Mask | None = None) -> TourGraph:
        """Return the graph of the tours on these terms. With `usable`, they take only those flights."""
        lands = self._destination == self.airports.get(terms.home, -1)
        usable = (self.arrives <= terms.deadline) & (True if usable is None else usable)
        leaves = self._origin == self.airports.get(terms.away_at or terms.home, -1)
        reached = leaves & (terms.earliest <= self.departs) & (self.departs <= terms.latest)
        layers = []
        for homeward in self._homeward(lands, usable, terms.legs):
            if not (reached := reached & homeward).any():
                break
            layers.append(np.flatnonzero(reached))
            reached = self._arrivals.any_within(self._before, reached & ~lands)
        graph = self._graph(layers, lands, terms.duty)
        if terms.duty == math.inf:
            return graph
        began = graph.up_to(self.departs, np.zeros(len(lands)))
        fits = (home - start <= terms.duty for start, home in zip(began, graph.home_by(), strict=True))
        layers = [flights[kept] for flights, kept in zip(layers, fits, strict=True) if kept.any()]
        return self._graph(layers, lands, terms.duty)

    def _homeward(self, lands: Mask, usable: Mask, legs: int) -> list[Mask]:
        """Return, for the first leg and each later one, the flights from which the legs that are left can get home."""
        found = [lands & usable]
        for _ in range(legs - 1):
            found.insert(0, usable & (lands | self._departures.any_within(self._after, found[0])))
        return found[:legs]

    def _graph(self, layers: list[Ints], lands: Mask, duty: float) -> TourGraph:
        none = np.zeros(0, np.int64)
        padded, made = [none, *layers, none], []
        for before, flights, after in zip(padded, padded[1:], padded[2:], strict=False):
            # No later leg leaves the base, since no connection is made there, so a landing at it connects to nothing.
            made.append(
                Layer(
                    flights=flights,
                    ends=lands[flights],
                    before=self._arrivals.connections(self._before, flights, before),
                    after=self._departures.connections(self._after, flights, after),
                )
            )
        return TourGraph(layers=made, departs=self.departs, arrives=self.arrives, duty=duty)
