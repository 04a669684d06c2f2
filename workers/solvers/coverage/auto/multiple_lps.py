"""The strong Stackelberg equilibrium of a coverage game.

A bound on how much the attacker can be denied bounds every target's t-LP in closed form. Three searches
take turns on one pool of columns: the one that tightens that bound, the t-LP with the best bound, and
the t-LP that promises most at the denial reached so far.
"""

from collections.abc import Iterator

import numpy as np

from app.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.maximin import MaximinSolver, Step
from workers.solvers.coverage.game import CoverageGame
from workers.solvers.coverage.model.evaluator import Evaluator
from workers.solvers.coverage.model.master import ColumnPool
from workers.solvers.coverage.model.target_bounds import TargetBounds
from workers.solvers.coverage.model.target_lp import TargetLP
from workers.solvers.search import Search


class MultipleLPs:
    """Those searches, each a generator that yields after a step, and a bound for each target."""

    def __init__(self, game: CoverageGame, evaluator: Evaluator, pool: ColumnPool, search: Search[Timeline]) -> None:
        self._game, self._evaluator, self._search, self._pool = game, evaluator, search, pool
        self._bounds = TargetBounds(game.payoffs, search)
        self._open = np.ones(game.fleet.targets, bool)
        self._reached = -np.inf
        self._t_lps: dict[int, Iterator[None]] = {}
        self._decomposing = True

    def run(self) -> None:
        search, denying = self._search, self._deny()
        next(denying)
        while not search.closed:
            promising, hopeful = self._contenders()
            if hopeful is None:
                return
            for target in dict.fromkeys([hopeful, promising]):
                if target is not None and not search.closed:
                    if next(self._t_lps.setdefault(target, self._solve_t_lp(target)), True):
                        self._open[target] = False
                    self._bounds.prove()
            if not search.closed and (len(self._t_lps) > 1 or not self._decomposing or self._open[hopeful]):
                next(denying, None)

    def _contenders(self) -> tuple[int | None, int | None]:
        """The open target that promises most at the denial reached, and the one with the best bound."""
        bounds = np.where(self._open, self._bounds.values, -np.inf)
        likely = np.minimum(self._game.payoffs.attack_bounds(self._reached), bounds)
        first, second = (None if self._search.settles(each.max()) else int(each.argmax()) for each in (likely, bounds))
        return first, second

    def _deny(self) -> Iterator[None]:
        payoffs, search = self._game.payoffs, self._search
        maximin = MaximinSolver(self._game.fleet, self._evaluator.goal, search, self._pool)
        self._cap(maximin)
        # As exactly as the most promising target's bound needs it.
        best = int(self._bounds.values.argmax())
        slope = payoffs.defender.stake[best] / max(payoffs.denial.stake[best], tuning.SMALL_STAKE)
        tolerance = min(search.tolerance(search.bound) / max(2 * slope, 1), tolerances.LOOSEST_DENIAL)
        for number, step in enumerate(maximin.steps(tolerance)):
            self._note(step)
            self._cap(maximin)
            if number == 0:
                # A decomposition that cannot realise these marginals will not realise a t-LP's either.
                self._decomposing = self._reached > maximin.bound - tuning.DECOMPOSABLE
            yield
        self._cap(maximin)

    def _solve_t_lp(self, target: int) -> Iterator[None]:
        t_lp, search = TargetLP(self._game.payoffs, target), self._search
        for attempt, goal in enumerate(t_lp.goals(self._evaluator.goal)):
            maximin = MaximinSolver(self._game.fleet, goal, search, self._pool)
            hoped = self._bounds.values[target]
            self._bounds.hold(t_lp, goal, maximin.bound, maximin.error)
            if self._bounds.values[target] < hoped - search.tolerance(hoped):
                yield
            tolerance = t_lp.tolerance(goal, tolerances.ROUND_SHARE * search.tolerance(hoped))
            for step in maximin.steps(tolerance, decomposing=self._decomposing and not attempt):
                self._note(step)
                self._bounds.hold(t_lp, goal, maximin.bound, maximin.error)
                yield
            self._bounds.hold(t_lp, goal, maximin.bound, maximin.error)
            if t_lp.taken(goal, step.coverage) or search.settles(self._bounds.values[target]):
                return

    def _note(self, step: Step) -> None:
        self._evaluator.keep_if_better(step.coverage, step.timeline)
        if self._evaluator.goal.floors_met(step.coverage):
            self._reached = max(self._reached, self._evaluator.goal.worst(step.coverage))

    def _cap(self, maximin: MaximinSolver) -> None:
        self._pool.worst_bound = maximin.bound
        self._bounds.cap(maximin.bound, maximin.error)
        self._bounds.prove()
