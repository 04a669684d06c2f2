"""Aggregates stand in for categories, so that the programs stay small however many flights there are."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints, Mask, runs, sum_by
from workers.solvers.screening import tuning
from workers.solvers.screening.game import Screening
from workers.solvers.screening.model.subgame import Subgame


@dataclass(frozen=True, kw_only=True)
class Aggregation:
    """A subgame's aggregates, sorted by window. Each has one mix of teams, and every category takes a blend of those.

    A *representative* is a category that has rows in the programs. If they all reach a worst case, so do the rest.
    """

    subgame: Subgame
    blend: sp.csr_array
    """(categories, aggregates): each row sums to 1."""
    window: Ints
    """(aggregates,), like the next two."""
    rule: Ints
    arrivals: Floats
    representative: Ints
    """(representatives,): the category."""
    represented: Ints
    """(representatives,): the aggregate whose mix it takes."""
    spread: Callable[[Floats], Floats]
    """From an attack on the (representatives, methods) to one on the (categories, methods) that they stand for."""
    mass: Floats
    """(representatives,): how much attack on the categories comes of 1 on this one."""
    offset: Floats
    """(representatives,): what that attack leaves the defender if nobody is caught."""

    @property
    def game(self) -> Screening:
        return self.subgame.game

    def between(self, categories: Ints) -> tuple[Ints, Ints, Floats]:
        """Return the two knots that each category blends, and its weight on the second. A knot gets itself twice."""
        first, last = self.blend.indptr[categories], self.blend.indptr[categories + 1] - 1
        return self.blend.indices[first], self.blend.indices[last], 1 - self.blend.data[first]

    @cached_property
    def allowed(self) -> Mask:
        """(aggregates, teams)"""
        return self.game.allowed[self.rule]

    @cached_property
    def exposure(self) -> Floats:
        """(aggregates,): what is at stake if the attacker is one of the level's arrivals, taken at random."""
        game = self.game
        in_level = sum_by(game.level, game.arrivals, len(game.prior))[game.level]
        chance = (game.prior[game.level] + tuning.UNLIKELY) * game.arrivals / in_level
        return np.asarray(self.blend.T @ (chance * game.stake), np.float64)

    @cached_property
    def unit(self) -> Floats:
        """(windows,): the mean size of an aggregate. Programs count people in it, to keep numbers near 1."""
        aggregates = np.maximum(np.bincount(self.window, minlength=self.game.windows), 1)
        return np.maximum(self.game.total_arrivals / aggregates, 1)

    @cached_property
    def members(self) -> list[slice]:
        """Each window's aggregates."""
        return list(runs(self.window, self.game.windows))
