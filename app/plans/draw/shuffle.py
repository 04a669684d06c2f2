"""Shuffled draws keep a mix's coverage but are not confined to its list, so seeing part does not reveal the rest.

Each draw takes one deployment from every equal stretch of the timeline, or of the plan's pool if it has one, and merges
them in pairs until one is left. Work is counted in *entries*: an entry is one target of one option that is taken.

A merge is swap rounding (Chekuri et al. 2010). Where two deployments differ, options are linked if they share a target,
or together keep an idle unit from a schedule, and the rest are paired off within each type. A coin then picks a side
for each linked group. Every target ends up as one side has it, each with chance one half, so coverage is exact also
where overlap is allowed.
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
"""The number of deployments that are merged into each draw. Twice as many take twice as long, and hide no more."""
_BATCH_SIZE = 400_000
"""The most entries in a batch of draws. A larger batch needs fewer NumPy calls, but outgrows the CPU cache."""
_MOST_AT_ONCE = 20_000_000
"""The deployments of a draw that is larger than this are merged a few at a time, which bounds its memory."""
_CELLS_AN_ENTRY, _ENTRIES_AN_OPTION = 24, 2
_OPENING_SIZE, _OPENING_WORK = 2, 0.4
"""Weights that count a merge's other arrays in entries. An opening's target takes more memory, but less time."""


@dataclass(frozen=True)
class Shuffle:
    """The shuffled draws of one plan. Seeded draws depend on the size of a batch, so that must never change."""

    timeline: Timeline
    links: Links
    pool: Pool | None

    def work(self) -> int:
        """Return one draw's work in entries. A type's openings are searched only when a side has an idle unit of it."""
        links, timeline = self.links, self.timeline
        busy = sum_by(links.type[timeline.option], timeline.end - timeline.start, len(links.counts))
        searched = np.clip(2 * (links.counts - busy), 0, 1)[links.opening_type] @ np.diff(links.openings.start)
        return MERGED * self._entries(_OPENING_WORK * float(searched) + len(links.opening_type) / _CELLS_AN_ENTRY)

    def draws(self, rng: np.random.Generator, count: int) -> Iterator[Ints]:
        """Yield the sorted options of each of `count` independent draws."""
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
        """Return the entries that it takes to merge in one deployment, given the entries of its `openings`."""
        links, timeline = self.links, self.timeline
        sizes: Ints = np.diff(links.targets.start)[timeline.option] + _ENTRIES_AN_OPTION
        cells = len(links.type) + links.targets.members + len(links.counts)
        return 1 + math.ceil(float(sizes @ (timeline.end - timeline.start)) + openings + cells / _CELLS_AN_ENTRY)

    def _at(self, points: Floats) -> Mask:
        """Return a (points, options) mask of the deployments at these points."""
        return self.pool.at(points) if self.pool else self.timeline.taken(points, len(self.links.type))
