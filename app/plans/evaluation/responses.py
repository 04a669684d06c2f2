"""The attacker's best response."""

from collections.abc import Sequence

import numpy as np

from app.base.arrays import Floats
from app.games.payoffs import Target

TIE = 5e-8
"""Attacks tie within this share of the larger of their expected absolute payoffs, or of the smallest payoff."""
FAVOURED_TIE = 1e-6
"""The share where ties go to the defender, as in the published algorithms, and at most this share of the range."""
LEAST_TIE = 1e-12
"""Attacks always tie within this share of the range of the attacker's payoffs."""


def payoffs_of(targets: Sequence[Target]) -> Floats:
    """(2, targets): the defender's, covered and uncovered."""
    return np.array([target.payoffs() for target in targets]).T


def utilities(covered: Floats, uncovered: Floats, coverage: Floats) -> Floats:
    """From the nearer end, so that a huge payoff at the other costs no precision."""
    stake = covered - uncovered
    return np.where(coverage > 0.5, covered - (1 - coverage) * stake, uncovered + coverage * stake)


class BestResponse:
    """The choice of an attacker who has payoffs of his own.

    Of the attacks that tie for best, `attack` is the worst for the defender, or the best if she is `favoured`.
    `exact` is his best attack with no tolerance.
    """

    def __init__(self, payoffs: Floats, chances: Floats, own: Floats, *, favoured: bool = False) -> None:
        """`payoffs` and `chances` are (outcomes, attacks): what he may get, and how often. `own` is the defender's."""
        self._spread, self._favoured = float(np.ptp(payoffs)), favoured
        # An offset that all payoffs share is taken out first, since its rounding could outweigh a tie.
        self._offset = float(np.clip(0, payoffs.min(), payoffs.max()))
        self._theirs = theirs = (chances * (payoffs - self._offset)).sum(0)
        sizes = np.abs(payoffs if favoured else payoffs - self._offset)
        self._size, self._smallest = (chances * sizes).sum(0), float(sizes[sizes > 0].min(initial=self._spread))
        self.exact = int(theirs.argmax())
        tied = np.flatnonzero(theirs >= theirs[self.exact] - self._ties(self.exact))
        self.attack = int(tied[own[tied].argmax() if favoured else own[tied].argmin()])
        self.utility = float(theirs[self.attack]) + self._offset

    def _ties(self, attack: int) -> Floats:
        """How near to this one each attack must be to tie with it."""
        size = np.maximum(self._size, self._size[attack])
        tie = FAVOURED_TIE * np.minimum(size, self._spread) if self._favoured else TIE * size.clip(self._smallest)
        ties: Floats = np.maximum(tie, LEAST_TIE * self._spread)
        return ties
