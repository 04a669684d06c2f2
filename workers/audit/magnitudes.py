"""How large a game's payoffs are, and so how small a difference in its value still counts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workers.audit import tolerances


@dataclass(frozen=True)
class Magnitudes:
    """The sizes of one side's payoffs."""

    largest: float
    smallest: float
    """The smallest absolute payoff that is not 0."""
    scale: float
    """The largest payoff, or 20 times their range if that is less: an offset that all share adds no doubt."""

    @classmethod
    def of(cls, payoffs: ArrayLike, cost: float = 0.0) -> "Magnitudes":
        """Measure the payoffs. `cost` is an amount that is taken off the value, such as the penalty for a queue."""
        given = np.ravel(payoffs)
        sizes = np.abs(np.append(given, cost))
        largest, spread = float(sizes.max()) or 1.0, max(float(np.ptp(given)) if len(given) else 0.0, cost)
        return cls(largest, float(sizes[sizes > 0].min(initial=largest)), min(largest, 20 * spread or largest))

    def negligible(self, value: float) -> float:
        """Return the largest difference from `value` that counts as no gap. One huge payoff does not inflate it."""
        most = tolerances.NEGLIGIBLE_SHARE * max(abs(value), self.smallest)
        return max(min(tolerances.NEGLIGIBLE * self.scale, most), tolerances.ROUNDING * abs(value))

    def dwarf(self, value: float) -> bool:
        """Whether some payoffs are so far beyond `value` that a solver's tolerance is not negligible."""
        return self.negligible(value) < tolerances.NEGLIGIBLE * self.scale

    def gap(self, value: float, bound: float) -> float:
        difference = abs(bound - value)
        return 0.0 if difference < self.negligible(value) else difference / max(abs(bound), abs(value))
