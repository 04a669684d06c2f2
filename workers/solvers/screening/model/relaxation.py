"""The marginal LP of a subgame, kept warm while its knots are refined and its totals fixed."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.linear import Basis, Solution, solve_lp
from workers.solvers.linear.backend import Method
from workers.solvers.screening import tuning
from workers.solvers.screening.model.groups import aggregator
from workers.solvers.screening.model.knots import Knots
from workers.solvers.screening.model.marginal import Marginal
from workers.solvers.screening.model.subgame import Subgame
from workers.solvers.screening.model.tangents import certify_by_tangents
from workers.solvers.search import Search


class Relaxation:
    """Solves it and adds knots, in turn, until they cost little enough. A knot gets only its likely teams, and the
    others are priced in."""

    def __init__(self, subgame: Subgame, search: Search[Any], earlier: Sequence["Relaxation"] = ()) -> None:
        """It starts from the knots and the answers of `earlier` ones, which between them have all its windows."""
        self.subgame, self._search = subgame, search
        self.knots = aggregator(subgame, [each.marginal.aggregation for each in earlier])
        self.marginal: Marginal = Marginal(self.knots.aggregation())
        self._start: Basis | None = None
        models = {window: (each, own) for each in earlier for own, window in enumerate(each.subgame.windows.tolist())}
        if models:
            self._start_like([models[window] for window in subgame.windows.tolist()])
        self.solution: Solution
        """Set by `maximise` and by `reach`."""
        self.bound = np.inf
        """What `maximise` proved."""
        self.spent = False
        """Whether the solution already makes the most of spare capacity."""

    @property
    def worst(self) -> Floats:
        return self.solution.values[self.marginal.responses.worst]

    def maximise(self, *, by_tangents: bool = False) -> None:
        """Solves the subgame. Leaving windows out only helps the defender, so its bound holds for the game.

        With `by_tangents` it also tries a tighter bound, and so may stop with fewer knots. `Marginal.bound` can then be
        far above `self.bound`, so callers that rely on the former must not ask for it.
        """
        self._refine(self.subgame.cap, lambda: self._certify(by_tangents), tuning.BLENDING_SHARE)

    def reach(self, ceiling: Floats, like: "Relaxation | None") -> None:
        """Gets every worst case of one window up to `ceiling`, or as near as it can. It starts `like` another."""
        responses, prior = self.marginal.responses, self.subgame.game.prior
        if like and not self._start:
            self._start_like([(like, 0)])
        program = responses.under(self.marginal.program, ceiling)
        self.solution, reached = responses.reach_and_spend(program, self._start, self._search)
        self._start, self.spent = self.solution.basis, reached and not self.subgame.game.limits_spare
        if not reached:
            self._refine(ceiling, lambda: float(prior @ ceiling), tuning.SLACK_BLENDING_SHARE)

    def _certify(self, by_tangents: bool) -> float:
        """Prove a bound and return it. The tighter one is worked out only where it might end the refinement."""
        bound, value = self.marginal.certify(self.solution, self._search), self.solution.objective_value
        apart = (bound - value) / self._search.tolerance(value)
        if by_tangents and isinstance(self.knots, Knots) and tuning.BLENDING_SHARE < apart < tuning.TANGENTS_WITHIN:
            bound = min(bound, certify_by_tangents(self.marginal, self.solution, self._search))
        self.bound = bound
        return bound

    def _start_like(self, models: Sequence[tuple["Relaxation", int]]) -> None:
        """Each window starts like that window of that relaxation."""
        starts = [(each.marginal.layout, each._start, window) for each, window in models if each._start]
        if isinstance(self.knots, Knots) and len(starts) == len(models):
            self._start = self.marginal.layout.start_like(starts)

    def _refine(self, ceiling: Floats, bound: Callable[[], float], share: float) -> None:
        left_out = np.zeros(0, np.int64)
        while True:
            program = self.marginal.responses.under(self.marginal.program, ceiling)
            method: Method = "dual" if self._start else "primal"
            solution = solve_lp(program.without(left_out), self._search, method=method, start=self._start)
            self.solution, self._start = solution.required(), solution.basis
            tolerance = share * self._search.tolerance(solution.objective_value)
            near = bound() - solution.objective_value <= tolerance
            if not near and self.marginal.responses.refine(self.knots, solution, tolerance):
                coarser, self.marginal = self.marginal, Marginal(self.knots.aggregation())
                self._start = self._start and self.marginal.layout.start_from(coarser.layout, self._start)
                left_out = self.marginal.unlikely(coarser, solution)
            elif (gaining := program.reduced_costs(solution.duals)[left_out] > tolerances.FEASIBILITY).any():
                left_out = left_out[~gaining]
            else:
                return
