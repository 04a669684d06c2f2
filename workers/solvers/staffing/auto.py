"""Watchbill's own staffing solver.

The LP over purchases gives a first bound and, with a margin, a first force. Then an integer program proposes
purchases, and the coverage engine realises each or refutes it. Two are on trial at a time: the cheapest not yet
refuted, which is the bound, and one that undercuts the best so far with the widest margin, which is the likeliest to
work.
"""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from app.base.arrays import Ints
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage.auto.maximin import MaximinSolver
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.linear import solve_milp
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import Search
from workers.solvers.staffing import tuning
from workers.solvers.staffing.game import Staffing
from workers.solvers.staffing.purchases import purchases, relax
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
                give_up = time.monotonic() + tuning.BOLD_SECONDS
                for _ in self._trial(purchase):
                    if time.monotonic() > give_up:
                        break

    def _from_below(self) -> Iterator[None]:
        search, seconds = self._search, tuning.MILP_SECONDS
        while True:
            search.stage = "relax"
            solution = solve_milp(purchases(self._game, self._refuted), search, seconds=seconds, engine="highs")
            search.prove(max(solution.bound, search.value))
            known = len(self._refuted)
            if solution.objective_value > search.value:
                yield from self._trial(solution.values[: len(self._game.costs)].astype(np.int64))
            if solution.bound > solution.objective_value + tolerances.NEGLIGIBLE:
                seconds *= 2
            elif len(self._refuted) == known:
                return
            yield

    def _from_above(self) -> Iterator[None]:
        search, boldness = self._search, tuning.BOLDNESS
        while True:
            before = search.value
            below = -before - max(boldness * (search.bound - before), tuning.LEAST_UNDERCUT)
            program = purchases(self._game, self._refuted, below=below)
            seconds, within, known = tuning.MILP_SECONDS, tolerances.LOOSEST_MARGIN, len(self._refuted)
            solution = solve_milp(program, search, seconds=seconds, within=within, engine="highs")
            give_up = time.monotonic() + tuning.BOLD_SECONDS if boldness else np.inf
            for _ in self._trial(solution.values[: len(self._game.costs)].astype(np.int64)) if solution.found else ():
                yield
                if search.value > before or time.monotonic() > give_up:
                    break
            if search.value == before and not boldness and len(self._refuted) == known:
                return
            if search.value > before:
                boldness = min(boldness, tuning.BOLDNESS_AFTER_SUCCESS)
            else:
                boldness = boldness / 2 if boldness > tuning.LEAST_BOLDNESS else 0
            yield

    def _trial(self, purchase: Ints) -> Iterator[None]:
        """Ends when the purchase has been kept or refuted, or when nothing more can be learnt of it."""
        search, cost = self._search, float(self._game.costs @ purchase)
        maximin = MaximinSolver(replace(self._game.fleet, counts=purchase), self._goal, search)
        refuting = -tolerances.FINE_SHARE * tolerances.MET
        for step in maximin.steps(-refuting / 2) if maximin.bound > refuting else ():
            if (step.coverage >= self._game.required - tolerances.MET).all():
                search.keep_if_better(-cost, step.timeline)
                return
            if maximin.bound < refuting:
                break
            yield
        if maximin.bound < refuting:
            self._refuted.append(purchase)
