"""Chooses the queues together with the screening.

The marginal LP with queues gives the bound. Its queues are made whole in three ways: window by window (`rolling`), by
rounding, and by an integer program. The game that each choice leaves is solved as usual. Branch and bound then finds
the best single set of queues. What that proves says nothing of strategies that mix several, so it ends the search
and is never reported. In a large game no search could finish in time, so there the solver returns once it is near.
"""

import heapq
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from itertools import count

import numpy as np

from app.base.arrays import Floats, Ints
from app.plans.draw.tables import Tables
from workers.solvers import tolerances
from workers.solvers.linear import NumericalTrouble, Solution, StopToken, dive, solve_lp, solve_lp_or_milp, solve_milp
from workers.solvers.screening import tuning
from workers.solvers.screening.auto.day_bound import bound_by_mixing_days
from workers.solvers.screening.auto.fixed_queues import first_totals, queues_of, totals_near, with_fixed
from workers.solvers.screening.auto.rolling import RolledDay, roll
from workers.solvers.screening.auto.windows import solve_windows
from workers.solvers.screening.game import Queue
from workers.solvers.screening.model.initial import keep_even_strategy
from workers.solvers.screening.model.marginal import Marginal
from workers.solvers.screening.model.prices import publish_prices
from workers.solvers.screening.model.relaxation import Relaxation
from workers.solvers.screening.model.subgame import Subgame
from workers.solvers.screening.model.upgrades import Draft
from workers.solvers.search import Search


class _FixedQueuesSearch(Search[Tables]):
    """The search among the strategies that have one set of queues. It passes them on, less the penalty."""

    def __init__(self, outer: Search[Tables], penalty: float) -> None:
        super().__init__(seconds=outer.seconds_left, gap=outer.gap, finest=outer.finest)
        self.interrupter, self._outer, self._penalty = outer.interrupter, outer, penalty

    def settles(self, bound: float) -> bool:
        near = self.best is not None and bound - self.value <= self.tolerance(self.value) / 2
        return near or self._outer.settles(min(bound - self._penalty, self._outer.bound))

    def tolerance(self, value: float) -> float:
        return self._outer.tolerance(value - self._penalty) / 2

    def keep_if_better(self, value: float, build: Callable[[], Tables]) -> None:
        super().keep_if_better(value, build)
        self._outer.keep_if_better(value - self._penalty, build)

    def keep_unless_worse(self, value: float, build: Callable[[], Tables]) -> None:
        super().keep_unless_worse(value, build)
        self._outer.keep_unless_worse(value - self._penalty, build)


class QueueSearch:
    """The search over sets of whole queues. A *box* gives each queue a shortest and a longest length."""

    def __init__(self, full: Subgame, queue: Queue, search: Search[Tables], closing: StopToken) -> None:
        """`closing` may stop the search for the last of the gap before `search` does."""
        self._full, self._game, self._queue, self._search = full, full.game, queue, search
        self._closing = closing
        self._tried: dict[bytes, float] = {}
        """The bound on each set of queues that has been solved."""
        self._binding: list[int] = []

    def solve(self) -> None:
        search, game = self._search, self._game
        self._start()
        if not len(game.level):
            return
        search.stage = "relax"
        relaxation = Relaxation(self._full, search.aside(search.gap / 2))
        relaxation.maximise()
        marginal, relaxed = relaxation.marginal, relaxation.solution
        marginal.certify(relaxed, search)
        self._binding = np.flatnonzero(marginal.prices(relaxed).any(1)).tolist()
        queues = np.count_nonzero(marginal.queues(relaxed) > tolerances.NEARLY_WHOLE)
        small = game.total_arrivals.sum() <= tuning.FEW_PEOPLE or queues <= tuning.FEW_QUEUES
        search.stage = "realise"
        # Each takes seconds on a long day, and a time limit should find both a good strategy and its prices.
        with ThreadPoolExecutor(1) as thread:
            priced = thread.submit(publish_prices, marginal, relaxed, game.windows, search)
            rolled = None if small else self._dive_by_windows(relaxation)
            priced.result()
        if rolled:
            self._improve(relaxation, *rolled)
        if small or not self._near_enough:
            self._try(marginal, relaxed)
        search.stage = "close"
        self._try_integer_programs(marginal, relaxed)
        bound_by_mixing_days(self._full, self._queue, search)
        self._branch(relaxation, 0 if small else tuning.NEAR_ENOUGH)

    def _start(self) -> None:
        """Keeps a first legal strategy, and proves the bound that ignores capacity."""
        search, game = self._search, self._game
        totals = first_totals(self._full, self._queue, search)
        unavoidable = self._queue.penalty * queues_of(game, self._queue, 0 * totals).sum()
        self._full.best_case.certify(search)
        search.prove(float(game.prior @ self._full.cap - unavoidable))
        fixed, inner = self._fix(queues_of(game, self._queue, totals))
        keep_even_strategy(fixed, totals, inner)

    def _dive_by_windows(self, relaxation: Relaxation) -> tuple[RolledDay, float] | None:
        """Aims ever lower while that could gain. Returns the best day, and the share by which it aimed under the LP."""
        search, best = self._search, None
        for share in tuning.BACKING_OFF:
            if search.gap_to(search.bound) > 2 * share and (day := self._keep_rolled(relaxation, share, dive)):
                best = day, share
        return best

    def _improve(self, relaxation: Relaxation, day: RolledDay, share: float) -> None:
        """Integer programs lose less than dives do, so they need not aim as low."""
        self._solve_fixed(day.totals)
        if not self._near_enough and (better := self._keep_rolled(relaxation, share / 2, solve_lp_or_milp)):
            self._solve_fixed(better.totals)

    @property
    def _near_enough(self) -> bool:
        return self._search.closed or self._search.gap_to(self._search.bound) <= tuning.NEAR_ENOUGH

    def _keep_rolled(self, relaxation: Relaxation, share: float, solve: Callable[..., Solution]) -> RolledDay | None:
        """Returns the day if it is the best strategy so far."""
        before, day = self._search.best, None
        aim = np.maximum(relaxation.worst - share * np.abs(relaxation.worst), -tolerances.BEYOND_PAYOFFS)
        with suppress(NumericalTrouble):
            day = roll(relaxation, self._queue, aim, solve, self._search)
        if day:
            fixed, inner = self._fix(queues_of(self._game, self._queue, day.totals))
            # It makes little use of spare capacity, so it gives way to one that does and is about as good.
            value = float(self._game.prior @ day.worst)
            inner.keep_if_better(value - inner.tolerance(value), Draft(lambda: day.allocations(fixed)))
        return None if self._search.best is before else day

    def _try_integer_programs(self, marginal: Marginal, relaxed: Solution) -> None:
        search, first = self._search, tuning.FIRST_SECONDS
        longer = tuning.LONGER_SHARE * search.seconds_left
        for seconds in [first, longer] if longer > 2 * first else [first]:
            if search.closed:
                return
            self._closing.check()
            program, scale = marginal.with_whole_queues(relaxed, tuning.DEAR_SHARE * self._queue.penalty)
            within = tolerances.PRICING_SHARE * search.tolerance(relaxed.objective_value)
            found = solve_milp(program, search, seconds=seconds, within=within)
            if found.found:
                self._try(marginal, replace(found, values=found.values / scale))

    def _fix(self, queues: Ints) -> tuple[Subgame, _FixedQueuesSearch]:
        penalty = float(self._queue.penalty * queues.sum())
        return with_fixed(self._full, self._queue, queues), _FixedQueuesSearch(self._search, penalty)

    def _try(self, marginal: Marginal, solution: Solution) -> None:
        queues = marginal.queues(solution).round().astype(np.int64)
        totals = totals_near(self._full, self._queue, marginal.totals(solution), queues, self._search)
        if totals is not None:
            self._solve_fixed(totals)

    def _solve_fixed(self, totals: Ints) -> float:
        """Returns the bound on the strategies with the queues that these totals give."""
        queues = queues_of(self._game, self._queue, totals)
        if (key := queues.tobytes()) not in self._tried:
            fixed, inner = self._fix(queues)
            solve_windows(fixed, totals, inner, self._closing, known=self._binding)
            self._tried[key] = inner.bound - self._queue.penalty * queues.sum()
        return self._tried[key]

    def _branch(self, root: Relaxation, near_enough: float) -> None:
        """Best bound first, over boxes of queues."""
        search, order = self._search, count()
        boxes, settled = [(-search.bound, next(order), self._queue)], -np.inf
        while boxes:
            most = max(settled, -boxes[0][0])
            if search.settles(most) or search.gap_to(most) <= near_enough:
                return
            self._closing.check()
            inherited, _, box = heapq.heappop(boxes)
            bound, queues = self._explore(box, root)
            bound = min(bound, -inherited)
            if queues is None or search.settles(bound):
                settled = max(settled, bound)
            else:
                for half in _halves(box, queues):
                    heapq.heappush(boxes, (-bound, next(order), half))

    def _explore(self, box: Queue, root: Relaxation) -> tuple[float, Floats | None]:
        """A box's bound, and the LP's queues if it can be split further."""
        search = self._search
        if (box.shortest == box.longest).all():
            capacities, none = with_fixed(self._full, box, box.shortest).capacities, np.zeros(self._game.teams)
            found = [capacity.nearest(none, none, search) for capacity in capacities]
            return -np.inf if any(each is None for each in found) else self._solve_fixed(np.array(found)), None
        subgame = replace(self._full, game=replace(self._game, queue=box))
        marginal = Marginal(root.knots.within(subgame).aggregation())
        solution = solve_lp(marginal.program, search, method="dual", start=root.solution.basis)
        if not solution.found:
            return -np.inf, None
        bound, queues = marginal.bound(solution), marginal.queues(solution)
        if not np.isfinite(bound):
            raise NumericalTrouble("a box of queues has no finite bound")
        if np.abs(queues - queues.round()).max() < tolerances.NEARLY_WHOLE and not search.settles(bound):
            self._try(marginal, solution)
        return bound, queues


def _halves(box: Queue, queues: Floats) -> list[Queue]:
    """Splits at the most fractional queue or, if all are whole, next to the first that is not yet fixed."""
    doubt = np.where(box.shortest < box.longest, np.abs(queues - queues.round()).round(tolerances.RANKING_DIGITS), -1)
    place = np.unravel_index(doubt.argmax(), doubt.shape)
    cut = min(int(queues[place] + tolerances.NEARLY_WHOLE), box.longest[place] - 1)
    longest, shortest = box.longest.copy(), box.shortest.copy()
    longest[place], shortest[place] = cut, cut + 1
    return [replace(box, longest=longest), replace(box, shortest=shortest)]
