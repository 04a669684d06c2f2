"""Column generation on whole totals, for the gap that one set of totals a window leaves.

Each round solves the hull of the totals found so far, and asks for each window's best reply to the
attack in its duals. The replies bound the game more tightly than the marginal LP can. Totals are
first sought near the LP's, so that one draw's staffing looks much like the next's.
"""

from collections.abc import Callable

import numpy as np

from app.arrays import Floats, Ints
from app.draw.tables import Tables
from workers.solvers.linear import solve_lp
from workers.solvers.screening.groups import Pooling
from workers.solvers.screening.hull import Hull
from workers.solvers.screening.layers import Layer
from workers.solvers.screening.needs import Attack
from workers.solvers.screening.realise import Realisation
from workers.solvers.screening.totals import Reply
from workers.solvers.search import Search

_SURROUNDING = 6
_PATIENCE = 4
"""Rounds for which unused totals stay in the hull."""


class Closing:
    def __init__(
        self,
        knots: Pooling,
        first: Realisation,
        ceiling: Floats,
        offer: Callable[[float, list[Layer]], None],
        search: Search[Tables],
    ) -> None:
        self._knots, self._origin, self._ceiling, self._offer, self._search = (
            knots,
            first.totals,
            ceiling,
            offer,
            search,
        )
        self._round, self._reach = 0, 1.0
        self._last_used: list[dict[tuple[int, ...], float]] = [{} for _ in first.totals]
        self._dropped: set[tuple[int, tuple[int, ...]]] = set()
        for window, prices in enumerate(first.prices):
            for totals in first.surround(window, _SURROUNDING if prices.any() or len(first.prices) == 1 else 0):
                self._add(window, totals)
        self._solve_hull()

    @property
    def worst(self) -> Floats:
        return self._solution.values[self._hull.needs.worst]

    def improve(self) -> bool:
        """Tightens the bound, and adds totals or knots. False when nothing more can be done."""
        search, needs = self._search, self._hull.needs
        attack, members = needs.attack(self._solution), needs.pools.members
        tolerance = search.tolerance(self._solution.objective)
        threatened = [window for window, span in enumerate(members) if attack.gain[span].any()]
        within = tolerance / (10 * max(len(threatened), 1))
        replies = {window: self._reply(attack, window, np.inf, within) for window in threatened}
        search.prove(attack.base + sum(reply.bound for reply in replies.values()))
        if search.closed:
            return False

        gained = np.zeros(len(members))
        for layer in self._layers:
            gained[layer.window] += layer.probability * (attack.gain[members[layer.window]] * layer.shares).sum()
        added = False
        for window, reply in replies.items():
            if reply.totals is not None and reply.gain > gained[window] + within:
                added |= self._add(window, self._nearer(attack, window, reply, gained[window], within) or reply.totals)
        blending = attack.base + gained.sum() - self._solution.objective
        refined = (blending > tolerance / 4 or not added) and needs.refine(self._knots, self._solution, tolerance / 4)
        if not (added or refined or any(reply.bound > reply.gain + 2 * within for reply in replies.values())):
            return False
        self._forget()
        self._solve_hull()
        return True

    @property
    def value(self) -> float:
        return self._solution.objective

    def thrifty_layers(self) -> list[Layer]:
        program = self._hull.needs.spend_spare(self._hull.program, self._solution)
        spent = solve_lp(program, self._search, start=self._solution.basis)
        return self._hull.layers(spent) if spent.found else self._layers

    def _solve_hull(self) -> None:
        self._round += 1
        choices = [[np.array(totals) for totals in known] for known in self._last_used]
        self._hull = Hull(self._knots.pools(), choices, self._ceiling)
        self._solution = solve_lp(self._hull.program, self._search).required()
        self._layers = self._hull.layers(self._solution)
        self._offer(self._solution.objective, self._layers)
        for layer in self._layers:
            self._add(layer.window, layer.totals)

    def _reply(self, attack: Attack, window: int, reach: float, within: float) -> Reply:
        pools = self._hull.pools
        span, room = pools.members[window], pools.part.rooms[window]
        return room.best_reply(
            attack.gain[span],
            pools.arrivals[span],
            self._origin[window],
            self._search,
            reach=reach,
            within=within,
            seconds=self._round,
        )

    def _nearer(self, attack: Attack, window: int, best: Reply, gained: float, within: float) -> list[int] | None:
        """Totals nearer the first ones that bring a fair part of what the best reply does."""
        while best.totals is not None and np.abs(best.totals - self._origin[window]).max() > self._reach:
            near = self._reply(attack, window, self._reach, within)
            if near.totals is not None and near.gain - gained > max((best.gain - gained) / 8, within):
                return list(near.totals.tolist())
            self._reach *= 2
        return None

    def _add(self, window: int, totals: Ints | list[int]) -> bool:
        key = tuple(map(int, totals))
        fresh = key not in self._last_used[window]
        # Totals that come back after being dropped stay for good, so the search cannot go in circles.
        self._last_used[window][key] = np.inf if (window, key) in self._dropped else self._round
        return fresh

    def _forget(self) -> None:
        for window, known in enumerate(self._last_used):
            for key in [key for key, used in known.items() if used <= self._round - _PATIENCE]:
                del known[key]
                self._dropped.add((window, key))
