"""The choice of an attacker who has payoffs of his own, and the margin that makes it strict.

The published algorithms give ties to the defender. `auto` assumes that they go against her, so it makes the intended
attack beat its *rivals* by a margin. The rivals are all other attacks but its *twins*, which tie with it under every
strategy. The worst of the twins then sets the value, which is the inducible equilibrium of Guo et al. 2018.

The best value is usually a supremum: it lies where the intended attack only ties with a rival. A strategy near it is
a blend of that one and an *anchor*, which is any strategy under which the attack is strictly best.

The intended attack's *lead* is by how much the attacker does prefer it to its rivals. If even the least margin costs
more than the gap allows, the result is `feasible`, and a warning gives that cost.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from app.base.arrays import Floats, Ints, Mask
from workers.solvers import tolerances


def favoured_ties(size: Floats | float) -> Floats:
    """How close attacks of this expected absolute payoff must be to tie, where ties go to the defender."""
    return np.asarray(np.clip(tolerances.TIE_SHARE * size, tolerances.LEAST_TIE, tolerances.TIE), np.float64)


def finest(payoffs: ArrayLike) -> float:
    """The size of the smallest payoff that is not 0."""
    sizes = np.abs(payoffs)
    return float(sizes[sizes > 0].min(initial=1))


def twin_labels(table: Floats, within: float = 0.0) -> Ints:
    """(attacks,): a number that is the same for columns of `table` that are equal but for rounding, or `within`."""
    order = np.argsort(np.random.default_rng(0).random(len(table)) @ table)
    apart = np.abs(np.diff(table[:, order])).max(0) > max(within, tolerances.ALIKE)
    labels = np.zeros(len(order), np.int64)
    labels[order[1:]] = apart.cumsum()
    return labels


@dataclass(frozen=True)
class Outcomes:
    """What each attack on one strategy is worth. Every array is (attacks,)."""

    own: Floats
    theirs: Floats
    size: Floats
    """The attacker's expected absolute payoff."""
    finest: float
    """The size of his smallest payoff that is not 0."""
    window: float = 0.0
    """He may take any attack that is within this of his best."""

    def reply(self, favoured: bool = False) -> int:
        """His best attack. Of those that tie it is the worst for the defender, or the best if she is `favoured`."""
        tied = np.flatnonzero(self.possible(favoured))
        return int(tied[self.own[tied].argmax() if favoured else self.own[tied].argmin()])

    def possible(self, favoured: bool = False) -> Mask:
        """The attacks that tie with his best, or are within the window of it."""
        best = int(self.theirs.argmax())
        ties = favoured_ties(np.maximum(self.size, self.size[best])) if favoured else self.ties(best)
        return self.leads(best) <= self.window + ties

    def ties(self, attack: int) -> Floats:
        """How near to this attack each must be to count against the defender as a tie."""
        size = np.maximum(self.size, max(self.size[attack], self.finest))
        return np.asarray(np.maximum(tolerances.STRICT_SHARE * size, tolerances.LEAST_STRICT), np.float64)

    def leads(self, attack: int) -> Floats:
        """By how much the attacker prefers this attack to each."""
        return np.asarray(self.theirs[attack] - self.theirs, np.float64)

    def lead(self, attack: int, rivals: Mask) -> float:
        return float(self.leads(attack)[rivals].min(initial=np.inf))

    def excess(self, attack: int) -> Floats:
        """(2, attacks): by how much the attack's leads exceed the least margin, and the usual one."""
        least = tolerances.LEAST_MARGIN * self.ties(attack)
        return np.array([self.leads(attack) - margin for margin in (least, np.maximum(least, tolerances.MARGIN))])


def anchor_share(best: Floats, anchor: Floats, cost: float, tolerance: float) -> float:
    """The anchor's share in a blend with the best strategy for an attack.

    `best` and `anchor` are their `excess` over the attack's rivals. The share gives the usual margin if the gap's
    `tolerance` can pay for that, else what it can pay for, and never less than the least margin. `cost` is how much
    less the anchor is worth to the defender.
    """
    short = np.maximum(-best, 0)
    least, usual = (short / (short + np.maximum(anchor, tolerances.TINY))).max(1, initial=0).tolist()
    return float(max(least, min(usual, tolerances.MARGIN_SHARE * tolerance / max(cost, tolerances.FREE))))
