"""All the tours of one base as the paths of a layered graph, which is far smaller than a list of them.

A *node* is a flight as the first, second or later leg, and each of those has a *layer*. Every node is in some legal
tour. A path from the first layer to a landing at the base keeps every rule but the limit on duty, which ties its two
ends together. So searches take a *window*: a first departure and a deadline that are one duty apart.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, Mask, ranges

_BATCH = 1_000_000
"""The most connections that are tried at once."""
_LONG_SPAN = 200
"""Past this many connections a node, their maxima are found by doubling, which does not read every connection."""


class Connections:
    """For each node of one layer, the nodes of a neighbouring layer that it connects to: `nodes[first:last]`."""

    def __init__(self, nodes: Ints, first: Ints, last: Ints) -> None:
        self.nodes, self.first, self.last = (each.astype(np.int32) for each in (nodes, first, last))
        filled = np.flatnonzero(last > first)
        # `reduceat` also reduces the gaps between spans. In this order those add up to one pass at most.
        self._filled = filled[np.argsort(first[filled])].astype(np.int32)
        self._cuts = np.stack([self.first[self._filled], self.last[self._filled]], axis=1).ravel()
        self._is_dense = (last - first).sum() > _LONG_SPAN * (len(first) + len(nodes))

    def most(self, amounts: Floats) -> Floats:
        """Return, for each node, the largest amount among those it connects to, or minus infinity."""
        most = np.full(len(self.first), -np.inf)
        if not self._is_dense:
            most[self._filled] = np.maximum.reduceat(np.append(amounts[self.nodes], 0), self._cuts)[::2]
            return most
        # Each entry of `runs` is the maximum of `width` amounts, and two such runs cover a span under twice as long.
        runs, width, lengths = amounts[self.nodes], 1, self.last - self.first
        while width <= lengths.max():
            own = np.flatnonzero((width <= lengths) & (lengths < 2 * width))
            most[own] = np.maximum(runs[self.first[own]], runs[self.last[own] - width])
            runs, width = np.maximum(runs[:-width], runs[width:]), 2 * width
        return most

    def best(self, amounts: Floats) -> Ints:
        """Return, for each node, the one with the largest amount among those it connects to, or -1."""
        order, rank = np.argsort(amounts), np.empty(len(amounts))
        rank[order] = np.arange(len(amounts))
        return np.append(order, -1)[np.maximum(self.most(rank), -1).astype(np.int64)]

    def of(self, node: int) -> Ints:
        return self.nodes[self.first[node] : self.last[node]].astype(np.int64)

    def among(self, own: Mask, others: Mask) -> "Connections":
        """Return the connections that are left when the two layers keep only these nodes."""
        kept = others[self.nodes]
        places = np.r_[0, kept.cumsum()]
        return Connections((others.cumsum() - 1)[self.nodes[kept]], places[self.first[own]], places[self.last[own]])


@dataclass(frozen=True, kw_only=True)
class Layer:
    """The flights that can be a tour's leg of one number."""

    flights: Ints
    ends: Mask
    """Those that land at the base. They connect to nothing."""
    before: Connections
    after: Connections


@dataclass(frozen=True, kw_only=True)
class TourGraph:
    """The layers, of which there are none if there is no tour. Times are instants, by flight."""

    layers: list[Layer]
    departs: Floats
    arrives: Floats
    duty: float

    def flights(self) -> Ints:
        """Return the flights that are in some tour."""
        return np.unique(np.concatenate([np.zeros(0, np.int64), *(layer.flights for layer in self.layers)]))

    def beginnings(self) -> Floats:
        """Return the times at which tours begin, in order."""
        return np.unique(self.departs[self.layers[0].flights]) if self.layers else np.zeros(0)

    def last_landing(self) -> float:
        return max(float(self.arrives[layer.flights[layer.ends]].max(initial=-np.inf)) for layer in self.layers)

    def back_from(self, at_the_end: Floats, weight: Floats) -> list[Floats]:
        """Return each node's greatest sum of `weight` from itself to the base, plus `at_the_end` of the last leg."""
        sums = [np.zeros(0)]
        for layer in reversed(self.layers):
            rest = np.where(layer.ends, at_the_end[layer.flights], layer.after.most(sums[0]))
            sums.insert(0, weight[layer.flights] + rest)
        return sums[:-1]

    def up_to(self, at_the_start: Floats, weight: Floats) -> list[Floats]:
        """Return each node's greatest sum of `weight` up to itself, plus the first leg's `at_the_start`."""
        sums: list[Floats] = []
        for layer in self.layers:
            sums.append(weight[layer.flights] + (layer.before.most(sums[-1]) if sums else at_the_start[layer.flights]))
        return sums

    def home_by(self) -> list[Floats]:
        """Return the earliest landing at the base from each node."""
        return [-each for each in self.back_from(-self.arrives, np.zeros(len(self.arrives)))]

    def landing_by(self, deadline: float) -> Floats:
        """Return an `at_the_end` that rules out the tours which land later."""
        return np.where(self.arrives <= deadline, 0, -np.inf)

    def improvements(self, weight: Floats, least: float = -np.inf) -> Iterator[tuple[float, Ints]]:
        """Yield ever heavier tours that weigh over `least`, each with its weight. The last is the heaviest of all.

        One pass settles the tours whose own deadline it has, and bounds those that begin earlier. So the next pass is
        for the latest beginning that could still do better.
        """
        if not self.layers:
            return
        deadlines = self.departs[self.layers[0].flights] + self.duty
        open_, last_landing = np.ones(len(deadlines), bool), self.last_landing()
        while open_.any():
            deadline = deadlines[open_].max()
            sums = self.back_from(self.landing_by(deadline), weight)
            in_time = deadlines >= min(deadline, last_landing)
            if (heaviest := float(sums[0][in_time].max())) > least:
                least = heaviest
                yield least, self._traced(sums, int(np.where(in_time, sums[0], -np.inf).argmax()))
            open_ &= ~in_time & (sums[0] > least)

    def listed(self, most: int, through: Mask | None = None) -> Ints | None:
        """Return every tour as a row of flights that is padded with -1, shorter ones first, or None if over `most`.

        With `through`, only tours that hold one of those flights are returned. Some others may count towards `most`.
        """
        depth, home_by = len(self.layers), self.home_by()
        held = np.ones(len(self.departs), bool) if through is None else through
        ahead = self.back_from(0 * self.departs, held.astype(float))
        found = [np.zeros((0, depth), np.int64)]
        paths = np.flatnonzero(ahead[0] > 0 if depth else [])[:, None]
        for leg, layer in enumerate(self.layers):
            if leg:
                paths = self._extended(paths, home_by[leg], most)
            if sum(map(len, found)) + len(paths) > most:
                return None
            paths = paths[held[self.flights_of(paths[:, :leg])].any(1) | (ahead[leg][paths[:, leg]] > 0)]
            ended = layer.ends[paths[:, -1]]
            found.append(np.pad(paths[ended], ((0, 0), (0, depth - leg - 1)), constant_values=-1))
            paths = paths[~ended]
        return self.flights_of(np.concatenate(found))

    def flights_of(self, nodes: Ints) -> Ints:
        """Turn rows of a node of each of the first layers, or -1, into rows of flights."""
        columns = [np.append(layer.flights, -1)[column] for column, layer in zip(nodes.T, self.layers, strict=False)]
        return np.stack(columns, axis=1) if columns else nodes

    def _extended(self, paths: Ints, home_by: Floats, most: int) -> Ints:
        """Return the paths with one more leg that can still get home in time. It stops once there are over `most`."""
        after, longer = self.layers[paths.shape[1] - 1].after, [np.zeros((0, paths.shape[1] + 1), np.int64)]
        first, last = (each[paths[:, -1]].astype(np.int64) for each in (after.first, after.last))
        deadline = self.departs[self.layers[0].flights[paths[:, 0]]] + self.duty
        for batch in np.split(np.arange(len(paths)), np.flatnonzero(np.diff((last - first).cumsum() // _BATCH)) + 1):
            owner, place = ranges(first[batch], last[batch])
            path, node = batch[owner], after.nodes[place]
            in_time = home_by[node] <= deadline[path]
            longer.append(np.c_[paths[path[in_time]], node[in_time]])
            if sum(map(len, longer)) > most:
                break
        return np.concatenate(longer)

    def _traced(self, sums: list[Floats], node: int) -> Ints:
        """Return the flights of the heaviest path from a node of the first layer."""
        flights = []
        for leg, layer in enumerate(self.layers):
            flights.append(layer.flights[node])
            if layer.ends[node]:
                break
            onward = layer.after.of(node)
            node = int(onward[sums[leg + 1][onward].argmax()])
        return np.array(flights, np.int64)
