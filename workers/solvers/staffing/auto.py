"""Watchbill's own staffing solver.

The LP over purchases gives a first bound and, with a margin, a first force. Then an integer program proposes
purchases, and the coverage engine realises each or refutes it. Two are on trial at a time: the cheapest not yet
refuted, which is the bound, and one that undercuts the best so far with the widest margin, which is the likeliest to
work.

An undercut is *bold* if it tries to close a share of the gap at once. Its trial uses only the options that the integer
program used, among which column generation is quicker, and it lasts while its shortfall keeps halving. Each failure
halves the share. In the end undercuts take the least step, with every option and no limit on time.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from app.base.arrays import Ints
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage.auto.maximin import MaximinSolver, Step
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.linear import solve_milp
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import Search
from workers.solvers.staffing import tuning
from workers.solvers.staffing.game import Staffing
from workers.solvers.staffing.purchases import options_used, purchases, relax
from workers.solvers.staffing.set_cover import SetCover


def solve(game: Staffing, search: Search[Timeline]) -> None:
    cover = game.start_search(search)
    if search.closed:
        return
    if np.isin(game.required, (0, 1)).all():
        SetCover(game, cover, search).solve()
    else:
        _Trials(game, search).run()


class _Trials:
    """The two trials, each a generator that yields after a step, and the purchases refuted so far."""

    def __init__(self, game: Staffing, search: Search[Timeline]) -> None:
        self._game, self._search = game, search
        self._refuted: list[Ints] = []
        # Falling short counts for more the nearer a requirement is to 1, where there is no time to make it up.
        stake = tuning.URGENCY_FLOOR / (tuning.URGENCY_POLE - game.required)
        self._goal = Goal(
            payoffs=Payoffs(stake * (1 - game.required), -stake * game.required),
            active_targets=game.required > 0,
            floors=0 * game.required,
        )

    def run(self) -> None:
        """Whichever has had least of its share of the time goes next."""
        self._from_the_lp()
        spent = {self._from_below(): 0.0, self._from_above(): tolerances.TINY}
        shares = dict(zip(spent, (1, tuning.UNDERCUT_TIME_SHARE), strict=True))
        while spent and not self._search.closed:
            turn, began = min(spent, key=spent.__getitem__), time.monotonic()
            if next(turn, True):
                del spent[turn]
            else:
                spent[turn] += (time.monotonic() - began) / shares[turn]

    def _from_the_lp(self) -> None:
        search, game = self._search, self._game
        search.stage = "relax"
        relaxed = relax(game, search)
        for margin in tuning.FIRST_MARGINS:
            purchase = np.minimum(np.ceil(relaxed * (1 + margin) - tolerances.MET), game.fleet.counts).astype(np.int64)
            if not search.closed and -(game.costs @ purchase) > search.value:
                list(while_halving(self._trial(purchase), time.monotonic))

    def _from_below(self) -> Iterator[None]:
        search, seconds = self._search, tuning.MILP_SECONDS
        while True:
            search.stage = "relax"
            solution = solve_milp(purchases(self._game, self._refuted), search, seconds=seconds, engine="highs")
            search.prove(max(solution.bound, search.value))
            known = len(self._refuted)
            if solution.objective_value > search.value:
                for _ in self._trial(solution.values[: len(self._game.costs)].astype(np.int64)):
                    yield
            if solution.bound > solution.objective_value + tolerances.NEGLIGIBLE:
                seconds *= 2
            elif len(self._refuted) == known:
                return
            yield

    def _from_above(self) -> Iterator[None]:
        search, boldness, tried = self._search, tuning.BOLDNESS, set[bytes]()
        while True:
            before = search.value
            below = -before - max(boldness * (search.bound - before), tuning.LEAST_UNDERCUT)
            program = purchases(self._game, self._refuted, below=below)
            seconds, within, known = tuning.MILP_SECONDS, tolerances.LOOSEST_MARGIN, len(self._refuted)
            solution = solve_milp(program, search, seconds=seconds, within=within, engine="highs")
            purchase, trial = solution.values[: len(self._game.costs)].astype(np.int64), iter(list[float]())
            if solution.found and not boldness:
                trial = self._trial(purchase)
            elif solution.found and purchase.tobytes() not in tried:
                tried.add(purchase.tobytes())
                trial = while_halving(self._trial(purchase, options_used(self._game, solution)), time.monotonic)
            for _ in trial:
                yield
                if search.value > before:
                    break
            if search.value == before:
                if not boldness and len(self._refuted) == known:
                    return
                boldness = boldness / 2 if boldness > tuning.LEAST_BOLDNESS else 0
            yield

    def _trial(self, purchase: Ints, options: Ints | None = None) -> Iterator[float]:
        """Yield the shortfall after each step, until the purchase is kept or refuted or no more can be learnt of it.

        A trial that is limited to some `options` refutes nothing, since the purchase might work with the others.
        """
        search, fleet, cost = self._search, self._game.fleet, float(self._game.costs @ purchase)
        numbers = np.arange(fleet.options) if options is None else options
        maximin = MaximinSolver(replace(fleet.only(numbers), counts=purchase), self._goal, search)
        refuting = -tolerances.FINE_SHARE * tolerances.MET
        for step in maximin.steps(-refuting / 2) if maximin.bound > refuting else ():
            if (step.coverage >= self._game.required - tolerances.MET).all():
                search.keep_if_better(-cost, partial(_timeline, step, numbers))
                return
            if maximin.bound < refuting:
                break
            yield -self._goal.worst(step.coverage)
        if maximin.bound < refuting and options is None:
            self._refuted.append(purchase)


def while_halving(shortfalls: Iterable[float], clock: Callable[[], float]) -> Iterator[float]:
    """Pass a trial's shortfalls on. To halve them again, it gets as long as it has had so far, and `BOLD_SECONDS`."""
    began, mark, give_up = clock(), np.inf, np.inf
    for shortfall in shortfalls:
        if shortfall < mark / 2:
            mark, give_up = shortfall, 2 * clock() - began + tuning.BOLD_SECONDS
        elif clock() > give_up:
            return
        yield shortfall


def _timeline(step: Step, options: Ints) -> Timeline:
    """Build the timeline of a step that was limited to these options, with their numbers in the game."""
    timeline = step.timeline()
    return replace(timeline, option=options[timeline.option])
