"""Watchbill's own staffing solver.

An integer program proposes purchases, and the coverage engine realises each or refutes it. Two are on
trial at a time: the cheapest not yet refuted, which is the bound, and one that undercuts the best so far
with the widest margin, which is the likeliest to work.
"""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from app.arrays import Ints
from app.draw.timeline import Timeline
from workers.solvers.coverage.ascent import Ascent
from workers.solvers.coverage.goal import Goal
from workers.solvers.linear import solve_milp
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import Search
from workers.solvers.staffing.game import Staffing
from workers.solvers.staffing.purchases import purchases
from workers.solvers.staffing.set_cover import solve_cover

_MET = 2e-9
_MILP_SECONDS = 2
_PATIENCE = 1.5
"""Seconds after which a bold undercut gives way to a more modest one."""


def solve(game: Staffing, search: Search[Timeline]) -> None:
    cover = game.open_search(search)
    if search.closed:
        return
    if np.isin(game.required, (0, 1)).all():
        solve_cover(game, cover, search)
    else:
        _Trials(game, search).run()


class _Trials:
    def __init__(self, game: Staffing, search: Search[Timeline]) -> None:
        self._game, self._search = game, search
        self._refuted: list[Ints] = []
        # Falling short counts for more the nearer a requirement is to 1, where there is no time to make it up.
        stake = 0.1 / (1.1 - game.required)
        self._goal = Goal(
            payoffs=Payoffs(stake * (1 - game.required), -stake * game.required), counts=game.required > 0
        )

    def run(self) -> None:
        """The undercuts get three quarters of the time."""
        spent = {self._from_below(): 0.0, self._from_above(): 1e-9}
        shares = dict(zip(spent, (1, 3), strict=True))
        while spent and not self._search.closed:
            turn, began = min(spent, key=spent.__getitem__), time.monotonic()
            if next(turn, True):
                del spent[turn]
            else:
                spent[turn] += (time.monotonic() - began) / shares[turn]

    def _from_below(self) -> Iterator[None]:
        search, seconds = self._search, _MILP_SECONDS
        while True:
            search.stage = "relax"
            solution = solve_milp(purchases(self._game, self._refuted), search, seconds=seconds, engine="highs")
            search.prove(max(solution.bound, search.value))
            known = len(self._refuted)
            if solution.objective > search.value:
                yield from self._trial(solution.values[: len(self._game.costs)].astype(np.int64))
            if solution.bound > solution.objective + 1e-9:
                seconds *= 2
            elif len(self._refuted) == known:
                return
            yield

    def _from_above(self) -> Iterator[None]:
        search, boldness = self._search, 0.8
        while True:
            before = search.value
            below = -before - max(boldness * (search.bound - before), 1e-6)
            program = purchases(self._game, self._refuted, below=below)
            solution, known = (
                solve_milp(program, search, seconds=_MILP_SECONDS, within=2e-3, engine="highs"),
                len(self._refuted),
            )
            give_up = time.monotonic() + _PATIENCE if boldness else np.inf
            for _ in self._trial(solution.values[: len(self._game.costs)].astype(np.int64)) if solution.found else ():
                yield
                if search.value > before or time.monotonic() > give_up:
                    break
            if search.value == before and not boldness and len(self._refuted) == known:
                return
            boldness = min(boldness, 0.4) if search.value > before else boldness / 2 * (boldness > 0.2)
            yield

    def _trial(self, purchase: Ints) -> Iterator[None]:
        """Ends when the purchase has been offered or refuted, or when nothing more can be learnt of it."""
        search, cost = self._search, float(self._game.costs @ purchase)
        ascent = Ascent(replace(self._game.fleet, counts=purchase), self._goal, search)
        for step in ascent.steps(_MET / 20) if ascent.bound > -_MET / 10 else ():
            if (step.coverage >= self._game.required - _MET).all():
                search.offer(-cost, step.timeline)
                return
            if ascent.bound < -_MET / 10:
                break
            yield
        if ascent.bound < -_MET / 10:
            self._refuted.append(purchase)
