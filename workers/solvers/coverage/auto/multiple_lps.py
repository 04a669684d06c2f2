"""The best strategy of a general-sum coverage game, against an attacker who breaks ties against the defender.

A bound on how much the attacker can be denied bounds every target's t-LP in closed form. Three searches
take turns on one pool of columns: the one that tightens that bound, the t-LP with the best bound, and
the t-LP that promises most at the denial reached so far. `inducing` solves each t-LP, with a margin.
"""

from collections.abc import Iterator

import numpy as np

from app.base.arrays import Floats
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.inducing import Inducement, Shared
from workers.solvers.coverage.auto.maximin import MaximinSolver, Step
from workers.solvers.coverage.auto.twins import find_twins
from workers.solvers.coverage.game import CoverageGame
from workers.solvers.coverage.model.evaluator import Evaluator
from workers.solvers.coverage.model.master import ColumnPool
from workers.solvers.coverage.model.target_bounds import TargetBounds
from workers.solvers.search import Search


class MultipleLPs:
    """Those searches, each a generator that yields after a step, and a bound for each target."""

    def __init__(self, game: CoverageGame, evaluator: Evaluator, pool: ColumnPool, search: Search[Timeline]) -> None:
        self._game, self._evaluator, self._search, self._pool = game, evaluator, search, pool
        self._bounds = TargetBounds(game.payoffs, search)
        self._labels, candidates = find_twins(game, search)
        self._bounds.tighten(~candidates, -np.inf, -np.inf)
        self._shared = Shared(
            game=game, denial=evaluator.goal, pool=pool, bounds=self._bounds, search=search, keep=self._note
        )
        self._open = np.ones(game.fleet.targets, bool)
        self._reached = -np.inf
        self._t_lps: dict[int, tuple[Inducement, Iterator[None]]] = {}

    def run(self) -> None:
        search, denying = self._search, self._deny()
        next(denying)
        while not search.closed:
            promising, hopeful = self._contenders()
            if hopeful is None:
                return
            for target in dict.fromkeys([hopeful, promising]):
                if target is not None and not search.closed:
                    if next(self._steps_for(target), True):
                        self._open[target] = False
                    self._bounds.prove()
            if not search.closed and (len(self._t_lps) > 1 or not self._shared.decomposing or self._open[hopeful]):
                next(denying, None)

    def _contenders(self) -> tuple[int | None, int | None]:
        """The open target that promises most at the denial reached, and the one with the best bound."""
        bounds = np.where(self._open, self._bounds.values, -np.inf)
        likely = np.minimum(self._game.payoffs.attack_bounds(self._reached), bounds)
        first, second = (None if self._search.exhausts(each.max()) else int(each.argmax()) for each in (likely, bounds))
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
            for inducement, _ in self._t_lps.values():
                inducement.offer(step)
            self._cap(maximin)
            if number == 0:
                # A decomposition that cannot realise these marginals will not realise a t-LP's either.
                self._shared.decomposing = self._reached > maximin.bound - tuning.DECOMPOSABLE
            yield
        self._cap(maximin)

    def _steps_for(self, target: int) -> Iterator[None]:
        if target not in self._t_lps:
            twins = self._labels == self._labels[target]
            inducement = Inducement(self._shared, target, twins)
            self._t_lps[target] = inducement, inducement.steps()
        return self._t_lps[target][1]

    def _note(self, step: Step) -> None:
        self._evaluator.keep_if_better(step.coverage, step.timeline)
        if self._evaluator.goal.floors_met(step.coverage):
            self._reached = max(self._reached, self._evaluator.goal.worst(step.coverage))

    def _cap(self, maximin: MaximinSolver) -> None:
        self._pool.worst_bound = maximin.bound
        self._bounds.cap(maximin.bound, maximin.error)
        self._bounds.tighten(slice(None), *map(self._worst_twin, (maximin.bound, maximin.bound + maximin.error)))
        self._bounds.prove()

    def _worst_twin(self, worst: float) -> Floats:
        """(targets,): the most that the worst of each one's twins can be worth, at this denial."""
        least = np.full(len(self._labels), np.inf)
        np.minimum.at(least, self._labels, self._game.payoffs.worth_at(worst))
        return least[self._labels]
