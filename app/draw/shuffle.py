"""Draws with the coverage of a mix that are not confined to its list, so that a part seen does not tell the rest.

Each draw takes one deployment from every equal stretch of the timeline, and merges them in pairs until one is left.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.arrays import Floats, Ints, Mask, ranges
from app.draw.links import Links
from app.draw.timeline import Timeline

_MOST_MERGED = 32
"""Deployments merged into one draw. Twice as many take twice as long, and an observer gains no less."""
_MOST_WORK = 400_000_000
"""Of one call, in entries, about 20 s. A call for more merges fewer, so that any that is admitted is answered."""
_FEWEST_DRAWS = 20
"""A call counts as one for at least this many, so that a single draw of any game takes under a second."""
_BATCH_WORK = 400_000
"""Draws are merged together up to this: fewer calls into NumPy against arrays that outgrow the cache."""
_CELLS_AN_ENTRY, _ENTRIES_AN_OPTION = 24, 2
"""An *entry* is one target of one option that is taken. These count a merge's other work in entries."""


@dataclass(frozen=True)
class Shuffle:
    """The shuffled draws of one timeline."""

    timeline: Timeline
    links: Links

    @cached_property
    def work(self) -> int:
        """Of merging in one deployment, in entries."""
        links, timeline = self.links, self.timeline
        sizes: Ints = np.diff(links.targets.start)[timeline.option] + _ENTRIES_AN_OPTION
        cells = len(links.type) + links.targets.members + len(links.counts)
        taken = float(sizes @ (timeline.end - timeline.start))
        return 1 + math.ceil(taken + 2 * len(links.openings.member) + cells / _CELLS_AN_ENTRY)

    def merged(self, count: int) -> int:
        """How many deployments go into each of `count` draws: a power of 2."""
        affordable = min(_MOST_WORK // max(count, _FEWEST_DRAWS) // self.work, _MOST_MERGED)
        return 1 << max(affordable.bit_length() - 1, 0)

    def draws(self, rng: np.random.Generator, count: int) -> Iterator[Ints]:
        """The sorted options of each. They are independent."""
        merged = self.merged(count)
        batch = max(_BATCH_WORK // (merged * self.work), 1)
        for first in range(0, count, batch):
            points = (np.arange(merged) + rng.random((min(batch, count - first), merged))) / merged
            deployments = self._at(np.minimum(points.ravel(), np.nextafter(1, 0)))
            while len(deployments) > len(points):
                deployments = self.links.merge(deployments[::2], deployments[1::2], rng)
            yield from map(np.flatnonzero, deployments)

    def _at(self, points: Floats) -> Mask:
        """(points, options)"""
        order = np.argsort(points)
        stint, place = ranges(
            *(np.searchsorted(points[order], each) for each in (self.timeline.start, self.timeline.end))
        )
        taken = np.zeros((len(points), len(self.links.type)), bool)
        taken[order[place], self.timeline.option[stint]] = True
        return taken
