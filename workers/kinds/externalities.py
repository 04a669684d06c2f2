"""Externalities games to arrays, and their strategies to plans."""

from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats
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


def fleet_of(game: ExternalitiesGame) -> Fleet:
    """Return the game's units, with an option for each post in the order of `game.posts()`."""
    posts = game.posts()
    covers = incidence(list(posts.values()), [target.id for target in game.targets])
    if strengths := game.partial_strengths():
        covers.data[:] = [strengths.get((post, name), 1) for post, names in posts.items() for name in names]
    counts = np.array([min(game.resource_count, len(posts))])
    return Fleet(covers=covers, type=np.zeros(len(posts), np.int64), counts=counts, exclusive=False)


def _full_where_required(fleet: Fleet, floors: Floats) -> Fleet:
    """Drop the partial strengths at targets whose floor is 1. They never count, and one near 1 could pass for full."""
    if not fleet.partial:
        return fleet
    covers = sp.csr_array(fleet.covers, copy=True)
    covers.data[(covers.data < 1) & (floors[covers.indices] == 1)] = 0
    covers.eliminate_zeros()
    return replace(fleet, covers=covers)


class ExternalitiesAdapter(GuardedAdapter):
    """A post is an option of the one resource type."""

    arrays: CoverageGame

    def __init__(self, game: ExternalitiesGame, options: Options, limit: float) -> None:
        super().__init__(game.targets, limit, game.attacker_error)
        self._game, self._options, self._fleet = game, options, fleet_of(game)
        self._posts = [*self.ids, *(site.id for site in game.sites or ())]
        fleet = _full_where_required(self._fleet, self.floors)
        self.refuse_floors_beyond(fleet.coverable)
        self.arrays = CoverageGame(fleet, self.payoffs, floors=self.floors, assured=np.zeros(fleet.targets, bool))

    def audited_plan(self, found: Timeline, search: Search[Any]) -> tuple[PostsPlan, Verdict]:
        fleet = self._fleet
        remix = remix_for(self._options, fleet, found, least_coverage(self.arrays, found, search.needs))
        used, timeline = renumbered(remix.timeline)
        plan = PostsPlan(
            timeline=timeline,
            posts=[self._posts[post] for post in used.tolist()],
            links=links_of(fleet, used, timeline) if self._options.draws == "shuffled" else None,
            pool=remix.pool,
        )
        return plan, with_pool_warning(audit_externalities(self._game, plan), remix)
