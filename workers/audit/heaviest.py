"""Finds the weight of a base's heaviest tour, out of all its legal tours, without listing them.

With no limit on duty, this is a longest path through one layer of flights for each leg. The limit is kept by a sweep.
One pass gives the heaviest way to each landing at the base, from the first departures at or after `start`. Those that
land by `start + duty` are legal. If the earliest landing that beats the best legal tour so far is at `T`, no tour that
begins before `T - duty` is both legal and better, so `start` moves on to there.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from workers.audit.connections import Connections
from workers.audit.flights import Flights

_DUTIES_A_SWEEP = 2
"""One sweep takes the tours that begin within this many duties, so that a pass need not read a whole month."""


@dataclass(frozen=True)
class _Layer:
    """The flights that may be one leg of a tour, sorted by their rank among inbound connections."""

    flight: Ints
    rest: Floats
    """No legal tour gains more than this after the flight."""

    def only(self, kept: Mask) -> "_Layer":
        return _Layer(self.flight[kept], self.rest[kept])


class TourSearch:
    """Searches the tours of a game's bases, which are given by number."""

    def __init__(self, flights: Flights) -> None:
        self._flights, self._inbound, self._onward = flights, Connections.inbound(flights), Connections.onward(flights)

    def legs(self, base: int) -> list[Mask]:
        """Return, for each leg, the flights that are that leg of some legal tour.

        The way to a flight and the way home from it are independent, so the latest of one and the earliest of the
        other decide whether it fits in a duty.
        """
        flights = self._flights
        leaves, lands = flights.origin == flights.home[base], flights.destination == flights.home[base]
        begins = leaves & (flights.departure >= flights.free_from[base]) & (flights.departure < flights.begin_before)
        latest_start = [np.where(begins, flights.departure, -np.inf)]
        # Landings are negated, so that the earliest is the greatest.
        landing = np.where(lands & (flights.arrival <= flights.free_until[base]), -flights.arrival, -np.inf)
        earliest_end = [landing]
        for _ in range(flights.legs - 1):
            latest_start.append(np.where(leaves, -np.inf, self._inbound.best(latest_start[-1])))
            earliest_end.insert(0, np.where(lands, landing, self._onward.best(earliest_end[0])))
        shortest = (-(start + end) for start, end in zip(latest_start, earliest_end, strict=True))
        return [np.isfinite(length) & (length <= flights.duty) for length in shortest]

    def heaviest(self, base: int, legs: list[Mask], weight: Floats) -> float:
        """Return the weight of the base's heaviest tour, or 0 if none weighs more. `legs` is `self.legs(base)`."""
        flights, best = self._flights, 0.0
        layers, span = self._layers(base, legs, weight), _DUTIES_A_SWEEP * flights.duty
        starts = np.sort(flights.departure[layers[0].flight])
        while len(starts):
            start, end = starts[0], starts[0] + span
            within = (flights.departure >= start) & (flights.arrival <= end + flights.duty)
            near = [layer.only(within[layer.flight]) for layer in layers]
            near[0] = near[0].only(flights.departure[near[0].flight] < end)
            best = self._sweep(base, near, weight, best)
            starts = starts[starts >= end]
        return best

    def _layers(self, base: int, legs: list[Mask], weight: Floats) -> list[_Layer]:
        lands, order = self._flights.destination == self._flights.home[base], self._inbound.order
        rests = [np.zeros(len(weight))]
        for allowed in legs[:0:-1]:
            rests.insert(0, np.where(lands, 0, self._onward.best(np.where(allowed, weight + rests[0], -np.inf))))
        members = (order[allowed[order]] for allowed in legs)
        return [_Layer(flight, rest[flight]) for flight, rest in zip(members, rests, strict=True)]

    def _sweep(self, base: int, layers: list[_Layer], weight: Floats, best: float) -> float:
        """Return the greater of `best` and the weight of the heaviest legal tour through the layers."""
        flights, start, paths = self._flights, -np.inf, None
        while True:
            first = layers[0].flight
            begins = flights.departure[first]
            hopeful = (begins >= start) & (weight[first] + layers[0].rest > best)
            if not hopeful.any():
                return best
            paths = paths or _Paths(flights, self._inbound, layers, weight, base)
            so_far = paths.from_first_legs(hopeful)
            tours = np.concatenate(so_far)[paths.ends]
            best = float(tours.max(initial=best, where=paths.landing <= begins[hopeful].min() + flights.duty))
            if not (better := tours > best).any():
                return best
            start = paths.landing[better].min() - flights.duty
            # Later passes only lower `so_far` and raise `best`, so a flight that cannot beat it now never will.
            kept = [gained + layer.rest > best for gained, layer in zip(so_far, layers, strict=True)]
            if 2 * sum(map(np.count_nonzero, kept)) < sum(map(len, kept)):
                layers, paths = [layer.only(own) for layer, own in zip(layers, kept, strict=True)], None


class _Paths:
    """The longest paths through fixed layers, from any choice of first legs."""

    def __init__(self, flights: Flights, inbound: Connections, layers: list[_Layer], weight: Floats, base: int) -> None:
        self._weights = [weight[layer.flight] for layer in layers]
        self._steps = [inbound.among(layer.flight, before.flight) for before, layer in pairwise(layers)]
        every = np.concatenate([layer.flight for layer in layers])
        self.ends = np.flatnonzero(flights.destination[every] == flights.home[base])
        """The places of the flights that land at the base, with the layers laid end to end."""
        self.landing = flights.arrival[every[self.ends]]

    def from_first_legs(self, allowed: Mask) -> list[Floats]:
        """Return, by layer, the weight of the heaviest path to each flight from an `allowed` one of the first layer."""
        so_far = [np.where(allowed, self._weights[0], -np.inf)]
        for step, weight in zip(self._steps, self._weights[1:], strict=True):
            so_far.append(step.of(so_far[-1]) + weight)
        return so_far
