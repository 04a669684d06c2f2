"""What a screening plan's attacks are worth when the detection rates move.

    missed[team, m] = product over the team's sources s of (1 - clip(rate[s, m] + shift[s, m], 0, 1))
    own[attack]     = covered - stake * (the greatest, over its windows' mixes and the methods m, of mix @ missed[:, m])

A team's sources are its resources, or the team itself if it gives its own rates.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.base.arrays import Floats, Ints


@dataclass(frozen=True, kw_only=True)
class Detection:
    """Rates are numbered by source, and then by method."""

    sources: list[tuple[str, str]]
    """`resource` or `team`, and its id."""
    methods: list[str]
    rates: Floats
    """(sources, methods)"""
    members: list[list[int]]
    """Each team's sources."""
    mixes: Floats
    """(mixes, teams): the distinct chances with which categories go through the teams."""
    mix: Ints
    """(categories,), sorted by attack. `attack` has the same shape."""
    attack: Ints
    covered: Floats
    """(attacks,), as is `stake`."""
    stake: Floats

    @property
    def work(self) -> int:
        return len(self.mix) + len(self.methods) * (len(self.mixes) + sum(map(len, self.members)) + len(self.sources))

    def name(self, rate: int) -> dict[str, str]:
        source, method = divmod(rate, len(self.methods))
        return dict([self.sources[source]], method=self.methods[method])

    def utilities(self, shifts: Floats) -> Floats:
        """Return the defender's (samples, attacks) utilities under the (samples, rates) shifts."""
        passes = 1 - np.clip(self.rates[..., None] + shifts.T.reshape(*self.rates.shape, -1), 0, 1)
        missed = np.stack([passes[own].prod(0) for own in self.members], axis=1)
        by_mix = self.mixes @ missed[0]
        for by_team in missed[1:]:
            np.maximum(by_mix, self.mixes @ by_team, out=by_mix)
        order, layers = self._layers
        most = by_mix[layers[0]]
        for mixes in layers[1:]:
            np.maximum(most[: len(mixes)], by_mix[mixes], out=most[: len(mixes)])
        return np.asarray(self.covered - self.stake * most[order].T)

    @cached_property
    def _layers(self) -> tuple[Ints, list[Ints]]:
        """Each attack's place when those with the most windows come first, and in that order their nth mixes."""
        counts = np.bincount(self.attack)
        busiest, first = np.argsort(-counts, kind="stable"), counts.cumsum() - counts
        layers = [self.mix[first[busiest[: (counts > n).sum()]] + n] for n in range(counts.max())]
        return np.argsort(busiest), layers
