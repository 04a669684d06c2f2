"""Coordinates for the defender's mix that are fewer than her actions, where the payoffs have a low rank.

Her actions may be the 56 ways to check three of eight roads, while payoffs depend only on each road's chance of a
check. Each action is then a point with a few coordinates, a mix is a point of their convex hull, and every payoff is
linear in that point. The first coordinate is 1. The others are columns of the payoffs themselves, scaled into [0, 1],
which keeps a program sparse where each payoff depends on few of them.

The integer program has the same optimum in these coordinates. Its relaxation is a little looser, since the types then
share only the point and not the whole mix, but each of its LPs is far quicker.

A bound rests on two facts, and both are checked on every action, to within `DUST`: that its point gives back its
payoffs, and that its point is inside every facet. Payoffs that are only near to a low rank are therefore not projected.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.linear import StopToken
from workers.solvers.matrix import tuning
from workers.solvers.matrix.game import Matrix
from workers.solvers.matrix.polytope import facets_of, spanning_rows


@dataclass(frozen=True)
class Projection:
    """A game's actions and payoffs in some coordinates, each of which lies in [0, 1]."""

    points: sp.csr_array
    """(actions, coordinates)"""
    total: Floats
    """(coordinates,): `total @ point` is 1 for every mix."""
    facets: Floats
    """(facets, coordinates): `facets @ point >= 0` for every mix. Those that no coordinates can break are left out."""
    defender: list[Floats]
    """For each type, (coordinates, replies), like the next."""
    attacker: list[Floats]

    @property
    def entries(self) -> int:
        """The most coefficients that the rows for pairs of replies and for facets can have."""
        facets = int(np.count_nonzero(self.facets))
        return sum((table.size + facets) * table.shape[1] for table in self.attacker)


def project(game: Matrix, stop: StopToken) -> Projection:
    """The game in fewer coordinates if that makes its program much smaller, and otherwise with one for each action."""
    plain = Projection(
        points=sp.eye_array(game.actions, format="csr"),
        total=np.ones(game.actions),
        facets=np.zeros((0, game.actions)),
        defender=[follower.defender for follower in game.followers],
        attacker=[follower.attacker for follower in game.followers],
    )
    smaller = _low_rank(plain.defender + plain.attacker, stop)
    return smaller if smaller and smaller.entries <= tuning.PROJECTED_SHARE * plain.entries else plain


def _low_rank(tables: list[Floats], stop: StopToken) -> Projection | None:
    """`tables` are the defender's for each type, and then the attacker's."""
    payoffs = np.hstack(tables)
    scaled = (payoffs - payoffs.min(0)) / np.maximum(np.ptp(payoffs, axis=0), tolerances.LOST_SIZES[1])
    columns = np.c_[np.ones(len(payoffs)), scaled]
    points = _without_small(columns[:, spanning_rows(columns.T, tuning.MOST_COORDINATES, stop)])
    weights = _without_small(np.asarray(np.linalg.lstsq(points, payoffs)[0], np.float64))
    if np.abs(points @ weights - payoffs).max() > tolerances.DUST:
        return None
    if (facets := facets_of(points, tuning.MOST_FACETS, stop)) is None:
        return None
    facets = _without_small(facets)
    needed = np.array([facet.min() < 0 and (points @ facet).min() >= -tolerances.DUST for facet in facets])
    each = np.hsplit(weights, np.cumsum([table.shape[1] for table in tables[:-1]]))
    total, types = np.eye(points.shape[1])[0], len(tables) // 2
    return Projection(sp.csr_array(points), total, facets[needed], each[:types], each[types:])


def _without_small(coefficients: Floats) -> Floats:
    """Without those that an integer program may lose, so that the checks are of what it will really see."""
    return np.where(np.abs(coefficients) < tolerances.LOST_SIZES[1], 0, coefficients)
