"""Comb sampling (Tsai, Yin, Kwak, Kempe, Kiekintveld and Tambe 2010, as Sinha 2018 describes it)."""

import numpy as np

from app.base.arrays import Ints, Mask
from app.plans.draw.rounding import ONE


def comb(fraction: Ints, row: Ints, rng: np.random.Generator) -> Mask:
    """Return which cells round up. Fractions lie end to end, and a tooth falls every whole unit from a random start.

    `row` is sorted, each row has a start of its own, and its fractions sum to a whole number.
    """
    ends = fraction.cumsum() + rng.integers(ONE, size=row.max(initial=0) + 1)[row]
    up: Mask = ends // ONE > (ends - fraction) // ONE
    return up
