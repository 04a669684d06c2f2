"""A plan, reduced to what its value depends on.

    value = sum over types k of weight[k] * factor[t] * own[k, t] - cost        where t is the target that k attacks

In a zero-sum game he attacks where `factor * own` is least. With `motives` he may take any attack for which

    factor[t] * theirs[k, t] >= his greatest such utility - 2 * error - tie[k, t]

and the defender gets the worst of those, or the best if she is `favoured`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from app.plans.sensitivity.detection import Detection


@dataclass(frozen=True, kw_only=True)
class Motives:
    """The payoffs of attackers who have their own."""

    theirs: Floats
    """(attacks,), as is `tie`."""
    tie: Floats
    """How far below his best an attack may be and still tie with it."""
    span: Floats
    """(types,): the range of each type's payoffs."""
    error: float = 0.0
    favoured: bool = False


@dataclass(frozen=True, kw_only=True)
class Exposure:
    """An attack is a type of attacker at a target. With `motives`, no two types share a target."""

    targets: Sequence[str]
    types: Sequence[str | None]
    prior: Floats
    """(types,). A type with no attack adds 0 to the value."""
    attacker: Ints
    """(attacks,), in rising order. `target` and `own` have the same shape."""
    target: Ints
    own: Floats
    """The defender's expected utility, with the inputs as stated."""
    motives: Motives | None = None
    replies: Floats | None = None
    """With `motives`, the defender's utility against each type with the inputs as stated."""
    detection: Detection | None = None
    cost: float = 0.0
    coverable: Mask | None = None
    """(attacks,), in a zero-sum game whose result sets some targets aside."""
    names_types: bool = False
    """Whether a target's name needs its attacker type beside it."""

    @cached_property
    def starts(self) -> Ints:
        """Where the attacks of each type that has any begin."""
        return np.flatnonzero(np.diff(self.attacker, prepend=-1))

    @cached_property
    def stated(self) -> Floats:
        """The defender's utility against each type, with the inputs as stated."""
        return self.least(self.own) if self.replies is None else self.replies

    @property
    def value(self) -> float:
        return float(self.values(self.own, None, self.prior))

    @property
    def work(self) -> int:
        """About how many numbers one sample takes."""
        return len(self.targets) + len(self.types) + len(self.own) + (self.detection.work if self.detection else 0)

    def among_coverable(self) -> "Exposure | None":
        """Return the exposure without the targets that nothing can protect, if the result sets any aside."""
        if (kept := self.coverable) is None:
            return None
        return replace(self, attacker=self.attacker[kept], target=self.target[kept], own=self.own[kept], coverable=None)

    def least(self, amounts: Floats) -> Floats:
        """Turn (..., attacks) amounts into the least of each type's, with shape (..., types)."""
        found = np.zeros((*amounts.shape[:-1], len(self.types)))
        if len(self.own):
            found[..., self.attacker[self.starts]] = np.minimum.reduceat(amounts, self.starts, axis=-1)
        return found

    def greatest(self, amounts: Floats) -> Floats:
        """Replace each of the (..., attacks) amounts with the greatest of its type's, in a shape that broadcasts."""
        most = -self.least(-amounts)
        return most if len(self.types) == 1 else most.take(self.attacker, axis=-1)

    def possible(self, theirs: Floats, error: Floats | float) -> Mask:
        """Return which attacks may be taken, given the attackers' (..., attacks) utilities and the error in them."""
        assert self.motives is not None
        return theirs + (self.motives.tie + 2 * error) >= self.greatest(theirs)

    def own_after(self, shifts: Floats | None) -> Floats:
        """Return `own` for each of the (samples, rates) shifts of the detection rates."""
        return self.own if shifts is None or self.detection is None else self.detection.utilities(shifts)

    def responses(self, own: Floats, factors: Floats | None) -> Floats:
        """Return the defender's (..., types) utilities, under the (..., targets) factors if there are any."""
        if factors is None:
            return self.stated if own is self.own else self.least(own)
        factors = factors.take(self.target, axis=-1)
        own = own * factors
        if (motives := self.motives) is None:
            return self.least(own)
        tied = self.possible(motives.theirs * factors, motives.error)
        if motives.favoured:
            return -self.least(np.where(tied, -own, np.inf))
        return self.least(np.where(tied, own, np.inf))

    def values(self, own: Floats, factors: Floats | None, weights: Floats) -> Floats:
        """Return the value in each sample. The (..., types) `weights` need not sum to 1."""
        return np.asarray(
            (self.responses(own, factors) * (weights / weights.sum(-1, keepdims=True))).sum(-1) - self.cost
        )
