"""Raking (Deville and Särndal 1992, not consulted): the least change of chances that gives an exact coverage.

    minimise    sum of chances[k] * log(chances[k] / prior[k]) - chances[k]
    subject to  sum of chances[k] * deployment k's protection of t = coverage[t],   sum of chances[k] = 1

The answer is `prior * exp(table @ multipliers)`, and Newton's method finds the multipliers. With partial
strengths, the coverage often leaves some deployments no chance at all. The multipliers could only approach that, so a
deployment whose chance has all but vanished is given none.
"""

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from app.base.arrays import Floats, Mask

_STEPS = 100
_ERROR = 1e-13
"""By how much a coverage may be missed."""
_RIDGE = 1e-12
"""Targets that are always covered together make the Hessian singular."""
_LONGEST_STEP = 3.0
"""The most by which one step raises the logarithm of a chance."""
_ENOUGH_PROGRESS = 0.5
"""The Hessian is costly, and is used again for as long as each step leaves at most this share of the error."""
_VANISHED = 1e-4
"""The share of its prior chance under which a deployment is given none."""


def calibrated(covered: Floats | Mask, prior: Floats, coverage: Floats) -> Floats | None:
    """(deployments,): chances, given how each deployment protects each target. None if the method does not converge."""
    table = np.ones((len(covered), len(coverage) + 1))
    np.subtract(covered, coverage, out=table[:, 1:])
    wanted = np.r_[1, np.zeros(len(coverage))]
    chances, before, factor = prior, 0.0, None
    for _ in range(_STEPS):
        missing = wanted - chances @ table
        if (error := float(np.abs(missing).max())) <= _ERROR:
            return chances
        if error > _ENOUGH_PROGRESS * before:
            scaled = table * np.sqrt(chances)[:, None]
            factor = cho_factor(scaled.T @ scaled + _RIDGE * np.eye(len(wanted)))
        step = table @ cho_solve(factor, missing)
        chances, before = chances * np.exp(step / max(step.max() / _LONGEST_STEP, 1)), error
        if covered.dtype != bool:
            chances[chances < _VANISHED * prior] = 0
    return None
