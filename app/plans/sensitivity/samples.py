"""Samples of the true inputs. With every u uniform on [-1, 1] and independent:

    factor[t] = loss_factor ** u        shift[rate] = detection * u        weight[k] = prior[k] * prior_factor ** u

The seed is fixed and is used for nothing else, so figures repeat and say nothing about any deployment.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats
from app.games.trust import Uncertainty
from app.plans.sensitivity.exposure import Exposure

_SEED = 20131127
_BATCH_WORK, _LARGEST_BATCH = 600_000, 20_000
"""A batch is small enough to stay in the processor's cache."""


@dataclass(frozen=True, kw_only=True)
class Batch:
    """Some samples, one in each row. Inputs that are certain are None."""

    noise: Floats
    """Each u, for the targets, then the rates and then the types."""
    factors: Floats | None
    shifts: Floats | None
    weights: Floats

    def values(self, exposure: Exposure) -> Floats:
        return exposure.values(exposure.own_after(self.shifts), self.factors, self.weights)


def columns(exposure: Exposure) -> tuple[slice, slice, slice]:
    """Return the parts of `Batch.noise` that belong to the targets, the rates and the types."""
    targets = len(exposure.targets)
    rates = targets + (exposure.detection.rates.size if exposure.detection else 0)
    return slice(0, targets), slice(targets, rates), slice(rates, rates + len(exposure.types))


def batches(exposure: Exposure, sizes: Uncertainty, total: int) -> Iterator[Batch]:
    """Yield `total` samples, which suit every plan of the exposure's game."""
    rng, (targets, rates, types) = np.random.default_rng(_SEED), columns(exposure)
    size = min(max(_BATCH_WORK // exposure.work, 1), _LARGEST_BATCH)
    for done in range(0, total, size):
        noise = rng.uniform(-1, 1, (min(size, total - done), types.stop))
        yield Batch(
            noise=noise,
            factors=np.exp(math.log(sizes.loss_factor) * noise[:, targets]) if sizes.loss_factor > 1 else None,
            shifts=sizes.detection * noise[:, rates] if sizes.detection and exposure.detection else None,
            weights=exposure.prior * np.exp(math.log(sizes.prior_factor) * noise[:, types]),
        )
