"""Draws with the coverage of a mix that are not confined to its list, so that a part seen does not tell the rest.

Each draw takes one deployment from every equal stretch of the timeline, or of the plan's pool if it has one, and merges
them in pairs until one is left. Work is counted in *entries*: an entry is one target of one option that is taken.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, Mask, sum_by
from app.plans.draw.links import Links
from app.plans.draw.pool import Pool
from app.plans.draw.timeline import Timeline

MERGED = 32
"""Deployments merged into every draw. Twice as many take twice as long, and an observer gains no less."""
_BATCH_SIZE = 400_000
"""Draws are merged together up to this: fewer calls into NumPy against arrays that outgrow the cache."""
_MOST_AT_ONCE = 20_000_000
"""The deployments of a draw that is larger than this are merged a few at a time, which bounds its memory."""
_CELLS_AN_ENTRY, _ENTRIES_AN_OPTION = 24, 2
_OPENING_SIZE, _OPENING_WORK = 2, 0.4
"""These count a merge's other arrays in entries. A target of an opening takes more memory than one, and less time."""


@dataclass(frozen=True)
class Shuffle:
    """The shuffled draws of one plan. Seeded draws depend on the size of a batch, so that must never change."""

    timeline: Timeline
    links: Links
    pool: Pool | None

    def work(self) -> int:
        """Of one draw. A type's openings are searched only when one of the two sides has an idle unit of it."""
        links, timeline = self.links, self.timeline
        busy = sum_by(links.type[timeline.option], timeline.end - timeline.start, len(links.counts))
        searched = np.clip(2 * (links.counts - busy), 0, 1)[links.opening_type] @ np.diff(links.openings.start)
        return MERGED * self._entries(_OPENING_WORK * float(searched) + len(links.opening_type) / _CELLS_AN_ENTRY)

    def draws(self, rng: np.random.Generator, count: int) -> Iterator[Ints]:
        """The sorted options of each. They are independent."""
        size = self._entries(_OPENING_SIZE * len(self.links.openings.member))
        batch, at_once = max(_BATCH_SIZE // (MERGED * size), 1), 2 * max(_MOST_AT_ONCE // (2 * size), 1)
        for first in range(0, count, batch):
            points = (np.arange(MERGED) + rng.random((min(batch, count - first), MERGED))) / MERGED
            deployments = self._at(np.minimum(points.ravel(), np.nextafter(1, 0)))
            while len(deployments) > len(points):
                parts = (deployments[start : start + at_once] for start in range(0, len(deployments), at_once))
                deployments = np.vstack([self.links.merge(part[::2], part[1::2], rng) for part in parts])
            yield from map(np.flatnonzero, deployments)

    def _entries(self, openings: float) -> int:
        """Of merging in one deployment, given those of its `openings`."""
        links, timeline = self.links, self.timeline
        sizes: Ints = np.diff(links.targets.start)[timeline.option] + _ENTRIES_AN_OPTION
        cells = len(links.type) + links.targets.members + len(links.counts)
        return 1 + math.ceil(float(sizes @ (timeline.end - timeline.start)) + openings + cells / _CELLS_AN_ENTRY)

    def _at(self, points: Floats) -> Mask:
        """(points, options)"""
        return self.pool.at(points) if self.pool else self.timeline.taken(points, len(self.links.type))
