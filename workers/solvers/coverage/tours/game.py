"""A tours game as arrays, and the lists of tours that the coverage engine is given."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints, Mask
from app.games.tour_graph import Connections, Layer, TourGraph
from app.plans.draw.timeline import Timeline
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import CoverageGame, Fleet
from workers.solvers.payoffs import GamePayoffs


@dataclass(frozen=True, kw_only=True)
class TourGame:
    """Each base is a type of unit, and each flight is a target."""

    graphs: list[TourGraph]
    counts: Ints
    legs: int
    payoffs: GamePayoffs
    floors: Floats

    @cached_property
    def joined(self) -> tuple[TourGraph, list[Ints]]:
        """All bases' graphs side by side as one, and the base of each node by layer. There must be some tour."""
        graphs, layers, bases = self.graphs, [], []
        sizes = np.zeros((self.legs + 2, len(graphs)), np.int64)
        for base, graph in enumerate(graphs):
            sizes[1 : 1 + len(graph.layers), base] = [len(layer.flights) for layer in graph.layers]
        offsets = sizes.cumsum(1) - sizes
        for leg in range(max(len(graph.layers) for graph in graphs)):
            own = np.flatnonzero(sizes[leg + 1])
            parts = [graphs[base].layers[leg] for base in own.tolist()]
            layers.append(
                Layer(
                    flights=np.concatenate([part.flights for part in parts]),
                    ends=np.concatenate([part.ends for part in parts]),
                    before=_side_by_side([part.before for part in parts], offsets[leg, own]),
                    after=_side_by_side([part.after for part in parts], offsets[leg + 2, own]),
                )
            )
            bases.append(np.repeat(own, sizes[leg + 1, own]))
        return replace(graphs[0], layers=layers), bases

    @cached_property
    def stretches(self) -> list[tuple[TourGraph, list[Ints]]]:
        """`joined`, cut up by when tours begin, so that a search of one duty need not read a whole month.

        Some nodes of a stretch may be in none of its tours.
        """
        (graph, bases), found = self.joined, []
        beginnings = graph.beginnings()
        length = max(tuning.DUTIES_A_STRETCH * graph.duty, np.ptp(beginnings) / tuning.MOST_STRETCHES)
        if np.ptp(beginnings) < length:
            return [self.joined]
        for own in np.split(beginnings, np.flatnonzero(np.diff((beginnings - beginnings[0]) // length)) + 1):
            within = (graph.departs >= own[0]) & (graph.arrives <= own[-1] + graph.duty)
            kept = [within[layer.flights] for layer in graph.layers]
            kept[0] &= graph.departs[graph.layers[0].flights] <= own[-1]
            found.append((_only(graph, kept), [each[nodes] for each, nodes in zip(bases, kept, strict=True)]))
        return found

    def listed(self, most: int, through: Mask | None = None) -> "TourList | None":
        """Return all the tours, or all `through` some flights, or None if that takes over `most`."""
        parts = []
        for base, graph in enumerate(self.graphs):
            if (tours := graph.listed(most, through)) is None:
                return None
            parts.append(self.rows(base, tours))
            most -= len(tours)
        return TourList.of(self, parts)

    def rows(self, base: int | Ints, tours: Ints) -> Ints:
        """Return tours as the rows of a `TourList`, given their base or each one's."""
        rows = np.full((len(tours), 1 + self.legs), -1)
        rows[:, 0], rows[:, 1 : 1 + tours.shape[1]] = base, tours
        return rows


def _only(graph: TourGraph, kept: list[Mask]) -> TourGraph:
    """Return the graph with only these nodes of each layer."""
    padded = [np.zeros(0, bool), *kept, np.zeros(0, bool)]
    layers = [
        Layer(
            flights=layer.flights[own],
            ends=layer.ends[own],
            before=layer.before.among(own, before),
            after=layer.after.among(own, after),
        )
        for layer, before, own, after in zip(graph.layers, padded, kept, padded[2:], strict=False)
    ]
    return replace(graph, layers=layers)


def _side_by_side(parts: list[Connections], offsets: Ints) -> Connections:
    """Join connections whose neighbouring layers are laid end to end, each from its offset on."""
    shifted = list(zip(parts, offsets.tolist(), strict=True))
    nodes = np.concatenate([part.nodes + offset for part, offset in shifted])
    # A base with no such layer of its own has no entry in `nodes`, so places there are counted apart from the offsets.
    places = list(zip(parts, np.cumsum([0, *(len(part.nodes) for part in parts)]).tolist(), strict=False))
    first, last = (np.concatenate([getattr(part, end) + place for part, place in places]) for end in ("first", "last"))
    return Connections(nodes, first, last)


@dataclass(frozen=True)
class TourList:
    """Some of a game's tours, sorted by base."""

    game: TourGame
    rows: Ints
    """(options, 1 + legs): the base and then the flights in order, padded with -1."""

    @classmethod
    def of(cls, game: TourGame, parts: Sequence[Ints]) -> "TourList":
        """List each tour of the `parts` once."""
        rows = np.concatenate([np.zeros((0, 1 + game.legs), np.int64), *parts])
        rows = rows[np.lexsort(rows.T[::-1])]
        return cls(game, rows[np.diff(rows, axis=0, prepend=-2).any(1)])

    @cached_property
    def fleet(self) -> Fleet:
        base, legs, counts = self.rows[:, 0], self.rows[:, 1:], self.game.counts
        flown = legs[legs >= 0]
        starts = np.r_[0, (legs >= 0).sum(1).cumsum()]
        covers = sp.csr_array((np.ones(len(flown)), flown, starts), shape=(len(legs), len(self.game.floors)))
        usable = np.minimum(counts, np.bincount(base, minlength=len(counts)))
        return Fleet(covers=covers, type=base, counts=usable, exclusive=True)

    def as_game(self) -> CoverageGame:
        """Return the game in which there are only these tours."""
        floors = self.game.floors
        return CoverageGame(self.fleet, self.game.payoffs, floors, assured=np.zeros(len(floors), bool))


@dataclass(frozen=True)
class TourStrategy:
    """A timeline whose options are the tours of a list."""

    tours: TourList
    timeline: Timeline
