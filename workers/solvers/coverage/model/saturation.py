"""Rows that tighten the marginal LP where strengths are partial.

A load adds strengths up, though only the strongest counts. For any `level` from 0 to 1, every strategy keeps

    coverage[t] <= level + sum of shares[o] * max(strength[o, t] - level, 0)

At level 0 that is the load. It is tightest at the strength where the shares, from the strongest down, come to 1. Such a
row is added for a needy target, or one with a floor, whose need the LP's answer meets only by its load. The row's dual
adds to the target's attack or floor price, and `level` times what that averts adds to the target's price.
"""

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints, Mask
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.strengths import Ranking, beyond
from workers.solvers.linear import Builder


class Saturation:
    """Those rows of one program. `shares` and `worst` are its variables, and `covered_by` has a column for a share."""

    def __init__(self, builder: Builder, goal: Goal, covered_by: sp.csr_array, shares: Ints, worst: Ints) -> None:
        self._builder, self._goal, self._covered_by = builder, goal, covered_by
        self._shares, self._worst, self._ranking = shares, worst, Ranking.of(covered_by)
        self._rounds: list[tuple[Floats, Mask, Ints, Mask, Ints]] = []
        """Each one's levels, its needy targets and their rows, and its targets with floors and their rows."""

    def tighten(self, values: Floats) -> bool:
        """Add the rows that this answer breaks, and return whether there were any."""
        goal, builder, levels = self._goal, self._builder, self._levels(values[self._shares])
        excess, stake = beyond(self._covered_by, levels), goal.payoffs.stake
        most = np.where(levels > 0, levels + excess @ values[self._shares], np.inf) + tolerances.MET
        needy, floored = goal.active_targets & (most < goal.payoffs.needs(values[self._worst[0]])), most < goal.floors
        if len(self._rounds) == tuning.SATURATION_ROUNDS or not (needy | floored).any():
            return False
        rows = builder.rows(int(needy.sum()), upper=goal.payoffs.at(levels)[needy])
        builder.put(rows, self._worst)
        builder.put_matrix(rows, self._shares, excess[needy].multiply(-stake[needy, None]))
        floors = builder.rows(int(floored.sum()), lower=(goal.floors - levels)[floored])
        builder.put_matrix(floors, self._shares, excess[floored])
        self._rounds.append((levels, needy, rows, floored, floors))
        return True

    def proof(self, duals: Floats) -> Floats:
        """Return (3, targets): what these rows add to the attack, the prices and the floor prices."""
        added = np.zeros((3, len(self._goal.floors)))
        for levels, needy, rows, floored, floors in self._rounds:
            attack, floor_prices = np.zeros((2, len(levels)))
            attack[needy], floor_prices[floored] = np.maximum(duals[rows], 0), np.maximum(-duals[floors], 0)
            added += attack, levels * (attack * self._goal.payoffs.stake + floor_prices), floor_prices
        return added

    def _levels(self, shares: Floats) -> Floats:
        """(targets,): the strength at which its shares pass 1, or 0 if they do not."""
        ranking, levels = self._ranking, np.zeros(len(self._goal.floors))
        running = np.r_[0, shares[ranking.option].cumsum()]
        past = running[1:] - running[ranking.first] > 1
        np.maximum.at(levels, ranking.target[past], ranking.strength[past])
        return levels
