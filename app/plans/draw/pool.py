"""A long list of deployments with the coverage of a job's mix. It is stored with the plan, and is never served.

The audit checks each of its deployments, and that it has the reported coverage to within 1e-12. The value, the attacked
target and every `min_coverage` are the same as without a pool. Only targets with coverage to spare may differ.
"""

from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Mask
from app.plans.draw.links import Sets


@dataclass(frozen=True, kw_only=True)
class Pool:
    """The deployments that draws are shuffled from. Unlike the published mix, an observer cannot look them up."""

    deployments: Sets
    """The options that each deployment takes."""
    probability: Floats
    """(deployments,)"""

    def at(self, points: Floats) -> Mask:
        """Return a (points, options) mask of the deployments at these points, when laid end to end on [0, 1)."""
        chosen = np.searchsorted(self.probability.cumsum()[:-1], points, "right")
        taken = np.zeros((len(points), self.deployments.members), bool)
        taken.ravel()[self.deployments.spots(np.arange(len(points)), chosen)[1]] = True
        return taken
