"""Externalities games to arrays, and their strategies to plans."""

from typing import Any

import numpy as np

from app.games.externalities import ExternalitiesGame
from app.messages.requests import Options
from app.plans.draw.posts import PostsPlan
from app.plans.draw.timeline import Timeline
from workers.audit.posts import audit_externalities
from workers.audit.verdict import Verdict
from workers.kinds.guarded import GuardedAdapter
from workers.kinds.remixing import remix_for, with_pool_warning
from workers.kinds.rosters import incidence
from workers.solvers.coverage.game import CoverageGame, Fleet
from workers.solvers.remixing.links import links_of
from workers.solvers.remixing.mixer import least_coverage
from workers.solvers.search import Search
from workers.solvers.timelines import renumbered


class ExternalitiesAdapter(GuardedAdapter):
    """A post is an option of the one resource type."""

    arrays: CoverageGame

    def __init__(self, game: ExternalitiesGame, options: Options, limit: float) -> None:
        super().__init__(game.targets, limit)
        posts = game.posts()
        self._game, self._posts, self._options = game, list(posts), options
        fleet = Fleet(
            covers=incidence(list(posts.values()), self.ids),
            type=np.zeros(len(posts), np.int64),
            counts=np.array([min(game.resource_count, len(posts))]),
            exclusive=False,
        )
        self.refuse_floors_beyond(fleet.coverable)
        self.arrays = CoverageGame(fleet, self.payoffs, floors=self.floors, assured=np.zeros(fleet.targets, bool))

    def audited_plan(self, found: Timeline, search: Search[Any]) -> tuple[PostsPlan, Verdict]:
        fleet = self.arrays.fleet
        remix = remix_for(self._options, fleet, found, least_coverage(self.arrays, found, search.needs))
        used, timeline = renumbered(remix.timeline)
        plan = PostsPlan(
            timeline=timeline,
            posts=[self._posts[post] for post in used.tolist()],
            links=links_of(fleet, used, timeline) if self._options.draws == "shuffled" else None,
            pool=remix.pool,
        )
        return plan, with_pool_warning(audit_externalities(self._game, plan), remix)
