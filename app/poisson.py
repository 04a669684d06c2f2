"""The highest mean at which a Poisson count still fits a capacity. With NumPy alone, since the audit needs it too.

A count of mean `m` passes `c` exactly when the first `c + 1` gaps between arrivals sum to less than `m`. That sum is
gamma distributed with shape `c + 1`, so the mean that is sought is one of its quantiles.
"""

import math
from statistics import NormalDist

import numpy as np

from app.arrays import Floats, Ints

_LARGE = 2000
"""From this shape on, the Cornish-Fisher series errs by under 1e-5 of a person, and mostly by under 1e-8."""
_NEWTON_STEPS = 60


def highest_mean(capacity: Ints, confidence: float) -> Floats:
    """`confidence` is from 0.5 to under 1."""
    distinct, place = np.unique(capacity, return_inverse=True)
    shape = (distinct + 1).astype(np.float64)
    mean = _by_series(shape, NormalDist().inv_cdf(1 - confidence))
    mean[shape < _LARGE] = [_by_newton(each, 1 - confidence) for each in shape[shape < _LARGE].tolist()]
    return mean[place].reshape(capacity.shape)


def _by_series(shape: Floats, z: float) -> Floats:
    coefficients = (
        (9 * z**5 + 256 * z**3 - 433 * z) / 38880,
        (16 - 7 * z**2 - 3 * z**4) / 810,
        (z**3 - 7 * z) / 36,
        (z**2 - 1) / 3,
    )
    return np.asarray(shape + z * np.sqrt(shape) + np.polyval(coefficients, shape**-0.5), np.float64)


def _by_newton(shape: float, risk: float) -> float:
    """The logarithm of the risk is concave in that of the mean, so every step after the first comes nearer."""
    later, mean = shape + np.arange(1, 40 + 10 * math.isqrt(int(shape))), shape
    for _ in range(_NEWTON_STEPS):
        tail = 1 + float(np.cumprod(mean / later).sum())
        log_risk = shape * math.log(mean) - mean - math.lgamma(shape + 1) + math.log(tail)
        step = (math.log(risk) - log_risk) * tail / shape
        mean *= math.exp(step)
        if abs(step) < 1e-12:
            break
    return mean
