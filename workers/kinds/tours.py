"""Tours games to arrays, and their strategies to plans."""

from typing import Any

import numpy as np

from app.games.tours import ToursGame
from app.messages.requests import Options
from app.plans.draw.links import Sets
from app.plans.draw.tours import TourPlan
from workers.audit.tours import audit
from workers.audit.verdict import Verdict
from workers.kinds.guarded import GuardedAdapter
from workers.solvers.coverage.tours.game import TourGame, TourStrategy
from workers.solvers.remixing.links import links_of
from workers.solvers.search import Search
from workers.solvers.timelines import renumbered


class ToursAdapter(GuardedAdapter):
    """The solver gets the graph of each base's tours, and its strategy says which tours it takes."""

    arrays: TourGame

    def __init__(self, game: ToursGame, options: Options, limit: float) -> None:
        super().__init__(game.flights, limit)
        self._game, self._options = game, options
        self.refuse_floors_beyond(~np.isin(self.ids, game.uncoverable()))
        counts = np.array([base.count for base in game.bases], np.int64)
        self.arrays = TourGame(
            graphs=game.graphs, counts=counts, legs=game.rules.max_legs, payoffs=self.payoffs, floors=self.floors
        )

    def audited_plan(self, found: TourStrategy, search: Search[Any]) -> tuple[TourPlan, Verdict]:
        used, timeline = renumbered(found.timeline)
        base, legs = found.tours.rows[used, 0], found.tours.rows[used, 1:]
        flights, member = np.unique(legs[legs >= 0], return_inverse=True)
        plan = TourPlan(
            timeline=timeline,
            links=links_of(found.tours.fleet, used, timeline) if self._options.draws == "shuffled" else None,
            bases=[each.id for each in self._game.bases],
            base=base,
            flights=[self.ids[flight] for flight in flights.tolist()],
            legs=Sets(start=np.r_[0, (legs >= 0).sum(1).cumsum()], member=member, members=len(flights)),
        )
        return plan, audit(self._game, plan)
