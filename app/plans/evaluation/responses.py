"""The attacker's best response."""

from collections.abc import Sequence

import numpy as np

from app.base.arrays import Floats
from app.games.payoffs import Target

TIE = 5e-8
"""Attacks tie within this share of the larger of their expected absolute payoffs, or of the smallest payoff."""
FAVOURED_TIE = 1e-6
"""The share for ties that go to the defender, as published. It is of the payoffs' size, or their range if less."""
LEAST_TIE = 1e-12
"""Attacks always tie within this share of the range of the attacker's payoffs."""


def payoffs_of(targets: Sequence[Target]) -> Floats:
    """Return the defender's covered and uncovered payoffs, with shape (2, targets)."""
    return np.array([target.payoffs() for target in targets]).T


def utilities(covered: Floats, uncovered: Floats, coverage: Floats) -> Floats:
    """Return the expected payoffs.

    Each is computed from the likelier outcome, so a huge other one costs no precision.
    """
    stake = covered - uncovered
    return np.where(coverage > 0.5, covered - (1 - coverage) * stake, uncovered + coverage * stake)


class BestResponse:
    """The choice of an attacker who has payoffs of his own.

    Of the attacks that tie for best, `attack` is the worst for the defender, or the best if she is `favoured`.
    `exact` is his best attack with no tolerance. If each of his expected payoffs may be off by an `error`, every attack
    within twice that of his best counts as tied with it.
    """

    def __init__(
        self, payoffs: Floats, chances: Floats, own: Floats, *, favoured: bool = False, error: float = 0.0
    ) -> None:
        """`payoffs` and `chances` are his (outcomes, attacks) arrays. `own` is the defender's utility by attack."""
        self._spread, self._favoured = float(np.ptp(payoffs)), favoured
        # An offset that all payoffs share is taken out first, since its rounding could outweigh a tie.
        self._offset = float(np.clip(0, payoffs.min(), payoffs.max()))
        self._theirs = theirs = (chances * (payoffs - self._offset)).sum(0)
        sizes = np.abs(payoffs if favoured else payoffs - self._offset)
        self._size, self._smallest = (chances * sizes).sum(0), float(sizes[sizes > 0].min(initial=self._spread))
        self.exact = int(theirs.argmax())
        tied = np.flatnonzero(theirs >= theirs[self.exact] - 2 * error - self._ties(self.exact))
        self.attack = int(tied[own[tied].argmax() if favoured else own[tied].argmin()])
        self.utility = float(theirs[self.attack]) + self._offset

    def _ties(self, attack: int) -> Floats:
        """Return how near to `attack` each attack's utility must be to tie with it."""
        size = np.maximum(self._size, self._size[attack])
        tie = FAVOURED_TIE * np.minimum(size, self._spread) if self._favoured else TIE * size.clip(self._smallest)
        ties: Floats = np.maximum(tie, LEAST_TIE * self._spread)
        return ties
