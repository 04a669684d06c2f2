"""A long list of deployments with the coverage of a job's mix. It is stored with the plan, and is never served."""

from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Mask
from app.plans.draw.links import Sets


@dataclass(frozen=True, kw_only=True)
class Pool:
    """An observer can look up what he has seen in the published mix, but not in this list."""

    deployments: Sets
    """The options of each."""
    probability: Floats
    """(deployments,)"""

    def at(self, points: Floats) -> Mask:
        """(points, options): the deployments at these points of [0, 1), when they are laid end to end."""
        chosen = np.searchsorted(self.probability.cumsum()[:-1], points, "right")
        taken = np.zeros((len(points), self.deployments.members), bool)
        taken.ravel()[self.deployments.spots(np.arange(len(points)), chosen)[1]] = True
        return taken
