"""Column generation on whole totals, for the gap that one set of totals a window leaves.

Each round solves the hull of the totals found so far, and asks for each window's best reply to the
attack in its duals. The replies bound the game more tightly than the marginal LP can. Totals are
first sought near the LP's, so that one draw's staffing looks much like the next's.
"""

from collections.abc import Callable

import numpy as np

from app.base.arrays import Floats, Ints
from app.plans.draw.tables import Tables
from workers.solvers import tolerances
from workers.solvers.linear import solve_lp
from workers.solvers.screening import tuning
from workers.solvers.screening.auto.hull import Hull
from workers.solvers.screening.auto.realise import Realisation
from workers.solvers.screening.model.allocations import WindowAllocation
from workers.solvers.screening.model.best_response import MixedAttack
from workers.solvers.screening.model.groups import Aggregator
from workers.solvers.screening.model.totals import Reply
from workers.solvers.search import Search, pricing_error


class TotalsColumnGeneration:
    """The totals found so far. Each solution of their hull is handed to `keep`."""

    def __init__(
        self,
        knots: Aggregator,
        first: Realisation,
        ceiling: Floats,
        keep: Callable[[float, list[WindowAllocation], set[int]], None],
        search: Search[Tables],
    ) -> None:
        self._knots, self._origin, self._ceiling = knots, first.totals, ceiling
        self._keep, self._search = keep, search
        self._round, self._reach = 0, 1.0
        self._last_used: list[dict[tuple[int, ...], float]] = [{} for _ in first.totals]
        self._dropped: set[tuple[int, tuple[int, ...]]] = set()
        for window, prices in enumerate(first.prices):
            for totals in first.surround(window, tuning.SURROUNDING if prices.any() or len(first.prices) == 1 else 0):
                self._add(window, totals)
        for window, totals in first.known.items():
            self._add(window, totals)
        if floor := first.subgame.floor:
            for window, number in enumerate(first.subgame.windows.tolist()):
                for totals in floor.totals[number]:
                    self._add(window, totals)
        self._solve_hull()

    @property
    def worst(self) -> Floats:
        return self._solution.values[self._hull.responses.worst]

    @property
    def deciding(self) -> set[int]:
        return self._hull.responses.deciding(self._solution)

    def improve(self) -> bool:
        """Tightens the bound, and adds totals or knots. False when nothing more can be done."""
        search, responses = self._search, self._hull.responses
        attack, members = responses.attack(self._solution), responses.aggregation.members
        tolerance = search.tolerance(self._solution.objective_value)
        threatened = [window for window, span in enumerate(members) if attack.gain[span].any()]
        within = tolerances.FINE_SHARE * tolerance / max(len(threatened), 1)
        replies = {window: self._reply(attack, window, np.inf, within) for window in threatened}
        search.prove(attack.base + sum(reply.bound for reply in replies.values()), error=pricing_error(attack.gain))
        if search.closed:
            return False

        gained = np.zeros(len(members))
        for allocation in self._allocations:
            gained[allocation.window] += allocation.probability * allocation.earns(attack.gain)
        added = False
        for window, reply in replies.items():
            if reply.totals is not None and reply.gain > gained[window] + within:
                added |= self._add(window, self._nearer(attack, window, reply, gained[window], within) or reply.totals)
        blending = attack.base + gained.sum() - self._solution.objective_value
        allowed = tolerances.PRICING_SHARE * tolerance
        refined = (blending > allowed or not added) and responses.refine(self._knots, self._solution, allowed)
        if not (added or refined or any(reply.bound > reply.gain + 2 * within for reply in replies.values())):
            return False
        self._forget()
        self._solve_hull()
        return True

    @property
    def value(self) -> float:
        return self._solution.objective_value

    def using_spare(self) -> list[WindowAllocation]:
        hull = self._hull
        return hull.allocations(hull.responses.spend_spare(hull.program, self._solution, self._search))

    def _solve_hull(self) -> None:
        self._round += 1
        choices = [[np.array(totals) for totals in known] for known in self._last_used]
        self._hull = Hull(self._knots.aggregation(), choices, self._ceiling)
        self._solution = solve_lp(self._hull.program, self._search).required()
        self._allocations = self._hull.allocations(self._solution)
        self._keep(self._solution.objective_value, self._allocations, self.deciding)
        for allocation in self._allocations:
            self._add(allocation.window, allocation.totals)

    def _reply(self, attack: MixedAttack, window: int, reach: float, within: float) -> Reply:
        aggregation = self._hull.aggregation
        span, capacity = aggregation.members[window], aggregation.subgame.capacities[window]
        return capacity.best_reply(
            attack.gain[span],
            aggregation.arrivals[span],
            aggregation.rule[span],
            self._origin[window],
            self._search,
            reach=reach,
            within=within,
            seconds=self._round,
        )

    def _nearer(self, attack: MixedAttack, window: int, best: Reply, gained: float, within: float) -> list[int] | None:
        """Totals nearer the first ones that bring a fair share of what the best reply does."""
        while best.totals is not None and np.abs(best.totals - self._origin[window]).max() > self._reach:
            near = self._reply(attack, window, self._reach, within)
            if near.totals is not None and near.gain - gained > max(
                (best.gain - gained) / tuning.NEAR_REPLY_SHARE, within
            ):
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
            for key in [key for key, used in known.items() if used <= self._round - tuning.UNUSED_ROUNDS]:
                del known[key]
                self._dropped.add((window, key))
