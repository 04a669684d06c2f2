"""Planned capacities that keep as much of a game's headroom as lets its people through.

A window keeps less only if its people do not fit otherwise, and then only at the resources that are short. Capacities
are lowered from the posted ones only as far as whole people have been placed within them, so no game is made
infeasible. They are placed by rounding the answer to

    maximise    sum of sent[g, t]
    subject to  sum over its allowed t of sent[g, t] <= people[g]        each group g of people with the same teams
                sum of uses[r, t] * sent[g, t] <= room[r]                each resource r

Every process must find the same capacities with NumPy alone, and certificates are checked against them. A change to
what this module returns is therefore a change to what is stored.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, sum_by

Crowd = Counter[frozenset[int]]
"""The number of people in a window, keyed by the set of team indices that they may go through."""

_STEPS = 64
"""Headroom is given up in this many steps."""
_EFFORT, _OVERHEAD = 500_000_000, 5000
"""The array entries that one game may touch (a few seconds' work), and the fixed cost of one step.

Windows that are reached after the budget is spent keep no headroom.
"""
_MOST_ENTRIES = 100_000
"""A window whose simplex tableau would be larger than this is only filled greedily."""
_NOISE = 1e-7


def as_much_as_fits(
    crowds: Iterable[Crowd], uses: Ints, posted: Ints, wanted: Ints, *, waiting: list[int] | None, must_clear: bool
) -> Ints:
    """Return the lowest (windows, resources) capacities found, from `wanted` up to `posted`, that fit the people.

    `uses` is (resources, teams). `waiting` is each resource's queue at the start, or None in a game with no queue.
    """
    planned, effort = wanted.copy(), _Effort()
    queue = np.array(waiting or [0] * len(uses), np.int64)
    # The last window that inherited no queue. With the posted capacities from there on, any queue that can clear does.
    unhindered = 0
    for window, crowd in enumerate(crowds):
        if not queue.any():
            unhindered = window
        least, most = np.maximum(wanted[window] - queue, 0), np.maximum(posted[window] - queue, 0)
        load = _Placer(crowd, uses, effort).tightest_load(least, most) if effort.spend(0) else None
        if load is None:
            planned[unhindered:] = posted[unhindered:]
            break
        if (load > most).any():
            planned[window] = posted[window]
        else:
            planned[window] = np.clip(queue + load, wanted[window], posted[window])
        if waiting is not None:
            queue = np.maximum(queue + load - posted[window], 0)
    if must_clear and queue.any():
        planned[unhindered:] = posted[unhindered:]
    return planned


@dataclass
class _Effort:
    """A budget of array entries to touch. Unlike a deadline, it runs out at the same point on every machine."""

    left: int = _EFFORT

    def spend(self, entries: int) -> bool:
        self.left -= entries + _OVERHEAD
        return self.left > 0


class _Placer:
    """Sends one window's people to teams. A *cell* is a group and one of its teams, those with fewest checks first."""

    def __init__(self, crowd: Crowd, uses: Ints, effort: _Effort) -> None:
        groups, checks = sorted(crowd, key=lambda teams: (len(teams), sorted(teams))), uses.sum(0).tolist()
        cells = [(g, team) for g, teams in enumerate(groups) for team in sorted(teams, key=lambda t: (checks[t], t))]
        self._group, self._team = np.array(cells, np.int64).reshape(-1, 2).T
        self._people = np.array([crowd[teams] for teams in groups], np.int64)
        self._uses, self._effort = uses, effort

    def tightest_load(self, least: Ints, most: Ints) -> Ints:
        """Return a load per resource that exceeds `least` by little. It exceeds `most` only if no fit was found."""
        if ((load := self._load(least)) <= least).all() or ((load := self._load(most)) > most).any():
            return load
        too_few, enough = 0, _STEPS
        while enough - too_few > 1:
            middle = (too_few + enough) // 2
            room = least + (most - least) * middle // _STEPS
            if ((tried := self._load(room)) <= room).all():
                enough, load = middle, tried
            else:
                too_few = middle
        # A resource that is not short gets its headroom back.
        for resource in np.flatnonzero(load > least).tolist():
            room = np.maximum(load, least)
            room[resource] = least[resource]
            if ((tried := self._load(room)) <= room).all():
                load = tried
        return load

    def _load(self, room: Ints) -> Ints:
        """Place everyone and return each resource's load. People who do not fit take their team with fewest checks."""
        load, limits = self._filled(np.zeros_like(self._team), room), np.r_[self._people, room]
        if (load > room).any() and len(limits) * (len(self._team) + len(limits)) <= _MOST_ENTRIES:
            rows = np.vstack([self._group == np.arange(len(self._people))[:, None], self._uses[:, self._team]])
            sent = np.floor(self._most_sent(rows, limits) + _NOISE).astype(np.int64)
            if (sent >= 0).all() and (rows @ sent <= limits).all():
                load = self._filled(sent, room)
        return load

    def _filled(self, sent: Ints, room: Ints) -> Ints:
        """Return the load after the people who are not yet in `sent` have been placed greedily, cell by cell."""
        group, team, uses = self._group, self._team, self._uses
        left = self._people - sum_by(group, sent, len(self._people)).astype(np.int64)
        load = uses @ sum_by(team, sent, uses.shape[1]).astype(np.int64)
        while self._effort.spend(len(team) + uses.size):
            blocked = (load >= room) @ uses > 0
            if not (is_open := (left[group] > 0) & ~blocked[team]).any():
                break
            cell = int(is_open.argmax())
            count = (room - load)[uses[:, team[cell]] > 0].min(initial=left[group[cell]])
            left[group[cell]] -= count
            load += count * uses[:, team[cell]]
        return np.asarray(load + uses[:, team[np.searchsorted(group, np.arange(len(left)))]] @ left, np.int64)

    def _most_sent(self, rows: Ints, limits: Ints) -> Floats:
        """Run the simplex method with Bland's rule from zero, until it is optimal or the budget is spent."""
        height, width = rows.shape
        table = np.block([[rows, np.eye(height), limits[:, None]], [-np.ones(width), np.zeros(height + 1)]])
        basis = np.arange(width, width + height)
        while (gaining := table[-1, :-1] < -_NOISE).any() and self._effort.spend(table.size):
            column = table[:, entering := int(gaining.argmax())].copy()
            limiting = np.flatnonzero(column[:-1] > _NOISE)
            row = limiting[np.lexsort([basis[limiting], table[limiting, -1] / column[limiting]])[0]]
            pivot = table[row] / column[row]
            table -= column[:, None] * pivot
            table[row], basis[row] = pivot, entering
        values = np.zeros(width + height)
        values[basis] = table[:-1, -1]
        return values[:width]
