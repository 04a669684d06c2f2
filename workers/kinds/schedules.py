"""Schedules games to arrays, and their strategies to plans."""

from dataclasses import replace
from typing import Any

import numpy as np

from app.games.schedules import SchedulesGame
from app.messages.requests import Options
from app.plans.draw.rosters import RosterPlan
from app.plans.draw.timeline import Timeline
from workers.audit.schedules import audit
from workers.audit.verdict import Verdict
from workers.kinds.adapter import Entries
from workers.kinds.guarded import GuardedAdapter
from workers.kinds.remixing import remix_for, with_pool_warning
from workers.kinds.rosters import Tours
from workers.solvers.coverage.game import CoverageGame
from workers.solvers.remixing.mixer import least_coverage
from workers.solvers.search import Certificate, Search
from workers.solvers.timelines import always, together


class SchedulesAdapter(GuardedAdapter):
    """A tour is an option of each resource type that may take it.

    The solvers get the game that the fixed tours leave: without their units and the options that clash with them, and
    with their targets always covered.
    """

    arrays: CoverageGame

    def __init__(self, game: SchedulesGame, options: Options, limit: float) -> None:
        super().__init__(game.targets, limit, game.attacker_error)
        self._game, self._options = game, options
        self._tours = Tours(self.ids, game.schedules, game.resources)
        self._fleet = self._tours.fleet([each.count for each in game.resources], exclusive=game.overlap == "forbidden")
        self._fixed = self._tours.options([each.fixed or [] for each in game.resources])
        fleet, self._free, self._assured = self._fleet.beside(self._fixed)
        self.refuse_floors_beyond(fleet.coverable | self._assured)
        self.arrays = CoverageGame(
            fleet, self.payoffs.assuring(self._assured), floors=self.floors * ~self._assured, assured=self._assured
        )

    def audited_plan(self, found: Timeline, search: Search[Any]) -> tuple[RosterPlan, Verdict]:
        timeline = together(always(self._fixed), replace(found, option=self._free[found.option]))
        remix = remix_for(self._options, self._fleet, timeline, least_coverage(self.arrays, found, search.needs))
        plan = self._tours.roster(remix, self._fleet if self._options.draws == "shuffled" else None)
        return plan, with_pool_warning(audit(self._game, plan), remix)

    def name(self, certificate: Certificate) -> dict[str, Entries]:
        """An assured target is priced so that no other tour gains by it and, if it would clash, gains at all."""
        averted, floors = certificate.attack * self.payoffs.defender.stake, certificate.floor_prices
        clash = (averted.sum() + (0 if floors is None else floors.sum())) * self._fleet.exclusive
        prices = np.where(self._assured, averted + clash, certificate.prices)
        return super().name(replace(certificate, prices=prices))
