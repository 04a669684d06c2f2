"""Staffing games to arrays, and their strategies to plans."""

from dataclasses import replace
from typing import Any

import numpy as np

from app.base.problems import Problem
from app.games.base import some_of
from app.games.staffing import StaffingGame
from app.messages.requests import Options
from app.plans.draw.rosters import LotteryPlan, RosterPlan
from app.plans.draw.timeline import Timeline
from workers.audit.staffing import audit
from workers.audit.verdict import Verdict
from workers.kinds.adapter import GameAdapter
from workers.kinds.remixing import remix_for, with_pool_warning
from workers.kinds.rosters import Tours
from workers.kinds.scale import Scale
from workers.solvers import tolerances
from workers.solvers.search import Search
from workers.solvers.staffing.game import Lotteries, Staffing


class StaffingAdapter(GameAdapter):
    """Costs are negative payoffs, so that these solvers maximise too."""

    arrays: Staffing

    def __init__(self, game: StaffingGame, options: Options, limit: float) -> None:
        self._game, self._options = game, options
        self._tours = Tours([target.id for target in game.targets], game.schedules, game.resources)
        fleet = self._tours.fleet([len(game.targets)] * len(game.resources), exclusive=False)
        required = np.array(
            [
                target.required_coverage and max(target.required_coverage, tolerances.LEAST_REQUIREMENT)
                for target in game.targets
            ],
            float,
        )
        if bare := [game.targets[target].id for target in np.flatnonzero((required > 0) & ~fleet.coverable).tolist()]:
            detail = f"No schedule that a resource can take covers target {some_of(bare)}."
            raise Problem("infeasible", detail, {"targets": bare})
        payoffs = [0.0, *(-resource.cost for resource in game.resources)]
        self.scale = Scale(payoffs, limit)
        costs = 0.0 - self.scale.apply(payoffs[1:])
        # Staffing makes no promise about idle units, so for the shuffle none is.
        self._unmanned = replace(fleet, counts=0 * fleet.counts)
        self.arrays = Staffing(fleet=fleet, schedule=self._tours.schedule, costs=costs, required=required)

    def in_game_units(self, objective: float) -> float:
        return 0.0 - super().in_game_units(objective)

    def audited_plan(
        self, found: Timeline | Lotteries, search: Search[Any]
    ) -> tuple[RosterPlan | LotteryPlan, Verdict]:
        tours = self._tours
        if isinstance(found, Timeline):
            remix = remix_for(self._options, self._unmanned, found, self.arrays.required)
            plan = tours.roster(remix, self._unmanned if self._options.draws == "shuffled" else None)
            bought, resource = np.unique(plan.resource, return_inverse=True)
            plan = replace(plan, resources=[tours.resources[type_] for type_ in bought.tolist()], resource=resource)
            return plan, with_pool_warning(audit(self._game, plan), remix)
        lotteries = LotteryPlan(
            resources=[tours.resources[tours.type[next(iter(unit))]] for unit in found],
            chances=[{tours.schedules[tours.schedule[option]]: p for option, p in unit.items()} for unit in found],
        )
        return lotteries, audit(self._game, lotteries)
