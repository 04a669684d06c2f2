"""Which flights connect. With flights in order of airport and time, those that one connects with are a range."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.base.arrays import Floats, Ints
from workers.audit.flights import Flights


@dataclass(frozen=True)
class Connections:
    """Flight `n` connects with the flights `order[first[n] : last[n]]`."""

    order: Ints
    first: Ints
    last: Ints

    @classmethod
    def inbound(cls, flights: Flights) -> "Connections":
        """Connect each flight with those that may be the leg before it."""
        earliest, latest = flights.departure - flights.most_ground, flights.departure - flights.least_ground
        return cls._between(flights.destination, flights.arrival, flights.origin, earliest, latest)

    @classmethod
    def onward(cls, flights: Flights) -> "Connections":
        """Connect each flight with those that may be the leg after it."""
        earliest, latest = flights.arrival + flights.least_ground, flights.arrival + flights.most_ground
        return cls._between(flights.origin, flights.departure, flights.destination, earliest, latest)

    @classmethod
    def _between(cls, airport: Ints, time: Floats, wanted: Ints, earliest: Floats, latest: Floats) -> "Connections":
        """Connect each flight with those whose `airport` is its `wanted`, at a `time` from `earliest` to `latest`."""
        times, stride = np.sort(time), len(time) + 1
        key = airport * stride + times.searchsorted(time)
        order = key.argsort(kind="stable")
        first = key[order].searchsorted(wanted * stride + times.searchsorted(earliest))
        return cls(order, first, key[order].searchsorted(wanted * stride + times.searchsorted(latest, "right")))

    @cached_property
    def rank(self) -> Ints:
        """Each flight's place in `order`."""
        return self.order.argsort()

    @cached_property
    def _ranges(self) -> "RangeMaxima":
        return RangeMaxima(self.first, self.last, len(self.order))

    def best(self, values: Floats) -> Floats:
        """Return, for each flight, the greatest of `values` over those that it connects with."""
        return self._ranges.of(values[self.order])

    def among(self, flights: Ints, others: Ints) -> "RangeMaxima":
        """Return the ranges of `others`, which must be sorted by `rank`, that each of `flights` connects with."""
        ahead = np.zeros(len(self.order) + 1, np.int64)
        ahead[self.rank[others] + 1] = 1
        ahead = ahead.cumsum()
        return RangeMaxima(ahead[self.first[flights]], ahead[self.last[flights]], len(others))


class RangeMaxima:
    """Finds the greatest value in each of some fixed ranges, with a sparse table. An empty range has minus infinity.

    Row `r` of the table has the maxima of all runs of `2 ** r` values, and two such runs cover a range.
    """

    def __init__(self, first: Ints, last: Ints, values: int) -> None:
        empty = last == first
        row = np.frexp(last - first + empty)[1].astype(np.int64) - 1
        self._table = np.full((int(row.max(initial=0)) + 1, values + 1), -np.inf)
        self._left = np.where(empty, values, row * (values + 1) + first)
        self._right = np.where(empty, values, row * (values + 1) + last - (1 << row))

    def of(self, values: Floats) -> Floats:
        table = self._table
        table[0, :-1] = values
        for row in range(len(table) - 1):
            run = 1 << row
            np.maximum(table[row, :-run], table[row, run:], out=table[row + 1, :-run])
        greatest: Floats = np.maximum(table.take(self._left), table.take(self._right))
        return greatest
