"""The highest mean at which a Poisson count still fits a capacity."""

import numpy as np

from app.base.arrays import Floats, Ints


def highest_mean(capacity: Ints, confidence: float) -> Floats:
    """Return, for each capacity, the mean at which a Poisson count is within it with probability `confidence`."""
    from scipy.special import gammainccinv  # Importing it takes 0.2 s and 28 MB, and only headroom needs it.

    distinct, place = np.unique(capacity, return_inverse=True)
    return np.asarray(gammainccinv(distinct + 1, confidence)[place], np.float64).reshape(capacity.shape)
