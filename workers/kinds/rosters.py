"""Resource types and schedules to a fleet, and a fleet's timeline to a roster."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Ints
from app.games.schedules import ResourceType, Schedule
from app.plans.draw.rosters import RosterPlan
from workers.solvers.coverage.game import Fleet
from workers.solvers.remixing.links import links_of
from workers.solvers.remixing.mixer import Remix
from workers.solvers.timelines import renumbered


def incidence(sets: Sequence[Sequence[str]], members: Sequence[str]) -> sp.csr_array:
    """(sets, members): 1 where the set holds the member."""
    place = {name: number for number, name in enumerate(members)}
    columns = np.array([place[name] for each in sets for name in each], np.int64)
    starts = np.cumsum([0, *map(len, sets)])
    return sp.csr_array((np.ones(len(columns)), columns, starts), shape=(len(sets), len(members)))


class Tours:
    """Every pair of a resource type and a schedule that it may take, by name and by number."""

    def __init__(self, targets: list[str], schedules: list[Schedule], resources: Sequence[ResourceType]) -> None:
        self.resources, self.schedules = [each.id for each in resources], [schedule.id for schedule in schedules]
        allowed = incidence([self.schedules if r.schedules is None else r.schedules for r in resources], self.schedules)
        self.schedule = allowed.indices.astype(np.int64)
        """(options,), like the next."""
        self.type = np.repeat(np.arange(len(resources)), np.diff(allowed.indptr))
        self._covers = incidence([schedule.targets for schedule in schedules], targets)[self.schedule]

    def fleet(self, counts: list[int], *, exclusive: bool) -> Fleet:
        # Units beyond a type's options can never be used, and a huge count would spoil the programs' scale.
        usable = np.minimum(np.array(counts, np.int64), np.bincount(self.type, minlength=len(counts)))
        return Fleet(covers=self._covers, type=self.type, counts=usable, exclusive=exclusive)

    def options(self, taken: list[list[str]]) -> Ints:
        """The numbers of these schedules of each type."""
        if not any(taken):
            return np.zeros(0, np.int64)
        wanted = incidence(taken, self.schedules).tocoo()
        keys = np.ravel_multi_index((self.type, self.schedule), wanted.shape)
        return np.flatnonzero(np.isin(keys, np.ravel_multi_index(wanted.coords, wanted.shape)))

    def roster(self, remix: Remix, shuffled: Fleet | None) -> RosterPlan:
        """Holds only the options that the timeline uses. Given a fleet, its draws are shuffled within that."""
        used, timeline = renumbered(remix.timeline)
        return RosterPlan(
            timeline=timeline,
            links=None if shuffled is None else links_of(shuffled, used, timeline),
            pool=remix.pool,
            resources=self.resources,
            resource=self.type[used],
            schedules=[self.schedules[schedule] for schedule in self.schedule[used].tolist()],
        )
