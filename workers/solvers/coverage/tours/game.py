"""A tours game as arrays, and the lists of tours that the coverage engine is given."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints
from app.games.tour_graph import TourGraph
from app.plans.draw.timeline import Timeline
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

    def rows(self, base: int, tours: Ints) -> Ints:
        """Return a base's tours as the rows of a `TourList`."""
        rows = np.full((len(tours), 1 + self.legs), -1)
        rows[:, 0], rows[:, 1 : 1 + tours.shape[1]] = base, tours
        return rows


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
