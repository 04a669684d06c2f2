"""A mixed strategy as stints on the interval [0, 1): a draw picks a point and takes what spans it.

Neighbouring deployments share most of their assignments, so this is far smaller than listing them.
"""

from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, Mask, ranges, sum_by


@dataclass(frozen=True, kw_only=True)
class Timeline:
    """Stints, each from its `start` up to but not including its `end`."""

    option: Ints
    """(stints,): what is done, for instance one resource type on one schedule."""
    start: Floats
    end: Floats

    def shares(self, options: int) -> Floats:
        """Return the probability with which each of the `options` is taken."""
        return sum_by(self.option, self.end - self.start, options)

    def edges(self) -> Floats:
        """Return the points at which the deployment changes, together with 0 and 1."""
        return np.unique(np.r_[0.0, self.start, self.end, 1.0])

    def at(self, point: float) -> Ints:
        return np.sort(self.option[(self.start <= point) & (point < self.end)])

    def taken(self, points: Floats, options: int) -> Mask:
        """Return a (points, options) mask of the deployments at many points at once."""
        order = np.argsort(points)
        stint, place = ranges(np.searchsorted(points[order], self.start), np.searchsorted(points[order], self.end))
        taken = np.zeros((len(points), options), bool)
        taken[order[place], self.option[stint]] = True
        return taken
