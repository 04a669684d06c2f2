"""Finds tours without listing them: the heaviest of each base, which proves a bound, and many good ones.

Against an attack and prices, a flight weighs `attack * stake + floor price - price`, and no strategy does better than

    sum of (attack * uncovered + price - floor price * floor) + sum over bases of count * max(0, heaviest tour)

A tour *gains* by as much as it outweighs the tours that its base flies now. One heaviest tour a base would take
hundreds of rounds, so each round brings the tour that gains most through every flight. Choices are blurred, or all
those tours would go on by the same few flights.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, ranges
from app.games.tour_graph import Connections, TourGraph
from workers.solvers.coverage import tuning
from workers.solvers.coverage.tours.game import TourGame
from workers.solvers.linear import StopToken


def heaviest(game: TourGame, weight: Floats, stop: StopToken) -> tuple[Floats, list[Ints]]:
    """Return the weight of each base's heaviest tour, or 0, and the rows of those tours and of some others."""
    weights, found = np.zeros(len(game.graphs)), []
    for base, graph in enumerate(game.graphs):
        for weights[base], tour in graph.improvements(weight, 0):
            stop.check()
            found.append(game.rows(base, tour[None]))
    return weights, found


def one_through_each(game: TourGame, rng: np.random.Generator) -> Ints:
    """Return rows with a tour through every flight that is in any. It is the shortest in time through some node."""
    (graph, bases), found, reached = game.joined, [], np.zeros(len(game.floors), bool)
    paths = _Paths(graph, graph.up_to(graph.departs, 0 * game.floors), [-each for each in graph.home_by()])
    for leg, layer in enumerate(graph.layers):
        nodes = rng.permutation(np.flatnonzero(~reached[layer.flights]))
        nodes = nodes[np.unique(layer.flights[nodes], return_index=True)[1]]
        tours = paths.through(leg, nodes, 0, rng)
        reached[tours[tours >= 0]] = True
        found.append(game.rows(bases[leg][nodes], tours))
    return np.concatenate(found)


def gaining(
    game: TourGame, weight: Floats, flown: Floats, wanted: Ints, blur: float, rng: np.random.Generator, stop: StopToken
) -> Ints:
    """Return rows with up to `wanted[f]` tours through each flight f, none of which loses over `blur`.

    `flown` is the weight of the tours that each base flies now. Each tour that is wanted has a *slot*, which goes to
    the node that gains most.
    """
    last_slot = wanted.cumsum()
    rows, best = np.full((last_slot[-1], 1 + game.legs), -1), np.full(last_slot[-1], -blur)
    windows = ((graph, bases, paths) for graph, bases in game.stretches for paths in _windows(graph, weight, rng))
    for graph, bases, paths in windows:
        for leg, layer in enumerate(graph.layers):
            stop.check()
            gain = paths.so_far[leg] + paths.onward[leg] - weight[layer.flights] - flown[bases[leg]]
            able = np.flatnonzero(gain > -blur)
            owner, slot = ranges((last_slot - wanted)[layer.flights[able]], last_slot[layer.flights[able]])
            blurred = gain[able][owner] - blur * rng.random(len(slot))
            np.maximum.at(best, slot, blurred)
            won = blurred == best[slot]
            nodes = able[owner[won]]
            rows[slot[won]] = game.rows(bases[leg][nodes], paths.through(leg, nodes, blur, rng))
    return np.asarray(rows[rows[:, 0] >= 0])


def _windows(graph: TourGraph, weight: Floats, rng: np.random.Generator) -> Iterator["_Paths"]:
    """Yield the heaviest paths within each of a few windows, which begin at the first tour and at even steps after."""
    beginnings = graph.beginnings()
    step = min(graph.duty, np.ptp(beginnings) + 1) * tuning.WINDOW_STEP
    steps = np.floor((beginnings - beginnings[0]) / step + rng.random())
    for start in beginnings[np.diff(steps, prepend=-1) > 0]:
        so_far = graph.up_to(np.where(graph.departs >= start, 0, -np.inf), weight)
        yield _Paths(graph, so_far, graph.back_from(graph.landing_by(start + graph.duty), weight))
        if start + graph.duty >= graph.last_landing():
            return


class _Paths:
    """The best path to each node and from it, by the sums `so_far` and `onward`. The two make a legal tour."""

    def __init__(self, graph: TourGraph, so_far: list[Floats], onward: list[Floats]) -> None:
        self._graph, self.so_far, self.onward, layers = graph, so_far, onward, graph.layers
        self._back = [_Step(layer.before, sums) for layer, sums in zip(layers[1:], so_far, strict=False)]
        self._on = [_Step(layer.after, sums) for layer, sums in zip(layers, onward[1:], strict=False)]

    def through(self, leg: int, nodes: Ints, blur: float, rng: np.random.Generator) -> Ints:
        """Return a tour through each of these nodes of a layer, as rows of flights."""
        path = np.full((len(nodes), len(self.onward)), -1)
        path[:, leg] = nodes
        for earlier in reversed(range(leg if len(nodes) else 0)):
            path[:, earlier] = self._back[earlier].taken_from(path[:, earlier + 1], blur, rng)
        away = np.arange(len(nodes))
        for later in range(leg, len(self._on)):
            if (away := away[~self._graph.layers[later].ends[path[away, later]]]).size:
                path[away, later + 1] = self._on[later].taken_from(path[away, later], blur, rng)
        return self._graph.flights_of(path)


@dataclass
class _Step:
    """From one layer to its neighbour, whose nodes have these `sums`."""

    connections: Connections
    sums: Floats
    _best: Ints | None = None

    def taken_from(self, nodes: Ints, blur: float, rng: np.random.Generator) -> Ints:
        """Return a connection from each node: a random one whose sum is within `blur` of the best, or the best."""
        connections = self.connections
        if self._best is None:
            self._best = connections.best(self.sums)
        best, first, last = self._best[nodes], connections.first[nodes], connections.last[nodes]
        tried = connections.nodes[first + (rng.random((tuning.RANDOM_LEGS, len(nodes))) * (last - first)).astype(int)]
        tried = np.vstack([tried, best])
        near = self.sums[tried] >= self.sums[best] - blur * rng.random(len(nodes))
        return np.asarray(tried[near.argmax(0), np.arange(len(nodes))], np.int64)
