"""The best response of an attacker who has payoffs of his own.

Ties can hide real differences once the range of his payoffs is 1e9 times his best response or, where they go to the
defender, if that response ties with two attacks that do not tie with each other. The result then warns, its bound is no
better than that of full coverage, and a value that only ties lift to that bound is not `optimal`.
"""

import numpy as np

from app.base.arrays import Floats
from app.plans.evaluation.responses import BestResponse
from workers.audit import tolerances
from workers.audit.magnitudes import Magnitudes
from workers.audit.verdict import Reply


class Choice(BestResponse):
    """A best response that also says how far it can be trusted, and can value any other attack."""

    def __init__(
        self, payoffs: Floats, chances: Floats, own: Floats, *, favoured: bool = False, error: float = 0.0
    ) -> None:
        super().__init__(payoffs, chances, own, favoured=favoured, error=error)
        self._error = error
        self._payoffs, self._own, theirs, sizes = payoffs, own, self._theirs, np.abs(payoffs)
        smallest = sizes[sizes > 0].min(initial=self._spread)
        self.wide = bool(self._spread > tolerances.WIDE * smallest)
        # A best response with huge terms ties widely, even with two attacks that do not tie with each other.
        passed_over = (theirs > theirs[self.attack] + self._ties(self.attack)) & (own < own[self.attack])
        self.near_ties = bool(
            passed_over.any() or self._spread > tolerances.BLURRED * max(self._size[self.exact], smallest)
        )

    def reply(self, attack: int) -> Reply:
        """Value an attack.

        Twice the tie tolerance is allowed, as a strategy read from text differs in its last digits.
        """
        short = self._theirs[self.exact] - self._theirs[attack] - 2 * self._error
        return Reply(
            own=float(self._own[attack]),
            theirs=float(self._theirs[attack]) + self._offset,
            tied=bool(short <= 2 * self._ties(self.exact)[attack]),
            magnitudes=Magnitudes.of(self._payoffs),
        )
