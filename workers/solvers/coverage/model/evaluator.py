"""Starts a search on a coverage game, and values the strategies that solvers find for it.

In a zero-sum game, a target that nothing can cover would pin the value and leave every strategy optimal.
Such targets are set aside, and the others are defended as well as they could be without them.
"""

from collections.abc import Callable

import numpy as np

from app.base.arrays import Floats
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage.game import CoverageGame
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.lapses import without_lapses
from workers.solvers.coverage.model.marginal import Marginals
from workers.solvers.coverage.model.spare import use_spare
from workers.solvers.search import Certificate, Search
from workers.solvers.timelines import always


def goal_of(game: CoverageGame) -> Goal:
    """Return the goal of denying the attacker as much as possible."""
    active = game.coverable & (game.payoffs.defender.stake > 0)
    if not active.any():
        active = game.coverable
    if game.payoffs.general or not active.any():
        active = np.ones(len(active), bool)
    return Goal(payoffs=game.payoffs.denial, active_targets=active, floors=game.floors)


class Evaluator:
    """Stands between the solvers of one game and its search."""

    def __init__(self, game: CoverageGame, search: Search[Timeline]) -> None:
        """Keeps the strategy in which every unit is spare, unless there are floors."""
        self._game, self._search = game, search
        payoffs, reach = game.payoffs, game.coverable
        self.goal = goal_of(game)
        active = self.goal.active_targets
        self.best: tuple[Floats, Callable[[], Timeline]]
        """The coverage and the timeline of the best strategy that was handed in, before any use of spare units."""
        search.uncoverable = float(payoffs.defender.uncovered[~active].min(initial=np.inf))
        best_case = payoffs.attack_bounds(self.goal.worst(reach.astype(float)))[active].max()
        search.prove(float(best_case), error=tolerances.FORMULA_ERROR)
        if not payoffs.general:
            self._certify_best_case()
        self.keep_if_better(np.zeros(len(active)), lambda: always(np.zeros(0, np.int64)))

    def certify(self, marginals: Marginals) -> None:
        """`marginals` are for this evaluator's goal. Only in a zero-sum game does their bound bound the value."""
        if not self._game.payoffs.general:
            self._search.certify(marginals.bound, marginals.certificate)

    def _certify_best_case(self) -> None:
        """The attacker can always strike the coverable target that is worst even when it is covered."""
        own, reach = self._game.payoffs.defender, self._game.coverable
        best = np.where(reach, own.covered, np.inf if reach.any() else own.uncovered)
        attack = (np.arange(len(best)) == best.argmin()).astype(float)
        self._search.keep_certificate(float(best.min()), lambda: Certificate(attack, attack * own.stake * reach))

    def keep_if_better(self, coverage: Floats, timeline: Callable[[], Timeline]) -> None:
        value, build = self.valued(coverage, timeline)
        if self.goal.floors_met(coverage) and value > self._search.value:
            self._search.keep_if_better(value, build)
            self.best = coverage, timeline

    def keep_unless_worse(self, timeline: Timeline) -> bool:
        """For a strategy that is better in some way other than its value. Returns whether it was kept."""
        coverage, before = self._game.fleet.coverage(timeline), self._search.best
        if self.goal.floors_met(coverage):
            self._search.keep_unless_worse(*self.valued(coverage, lambda: timeline))
        return self._search.best is not before

    def valued(self, coverage: Floats, timeline: Callable[[], Timeline]) -> tuple[float, Callable[[], Timeline]]:
        """The value, and the strategy with its spare units put to use: never on the one that draws the attack."""
        fleet, payoffs, floors = self._game.fleet, self._game.payoffs, self._game.floors
        favoured = self._search.favoured
        value = payoffs.reply(coverage, favoured)[1] if payoffs.general else self.goal.worst(coverage)
        drawing = payoffs.draw(coverage, favoured) if payoffs.general else None
        return value, lambda: use_spare(fleet, payoffs.defender, without_lapses(fleet, floors, timeline()), drawing)
