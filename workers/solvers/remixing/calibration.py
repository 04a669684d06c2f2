"""Raking (Deville and Särndal 1992, not consulted): the least change of chances that gives an exact coverage.

    minimise    sum of chances[k] * log(chances[k] / prior[k]) - chances[k]
    subject to  sum of chances[k] over the deployments that cover t = coverage[t],   sum of chances[k] = 1

The answer is `prior * exp(table @ multipliers)`, and Newton's method finds the multipliers.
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


def calibrated(covered: Mask, prior: Floats, coverage: Floats) -> Floats | None:
    """(deployments,): chances, given what each deployment covers. None if the method does not converge."""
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
    return None
