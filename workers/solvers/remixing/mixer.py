"""Varies a strategy whose options overlap so much that a shuffle finds little to exchange.

A shuffle keeps every target's coverage by linking all options that share a target. The value needs that only of the
*firm* targets, those with no coverage to spare. But a shuffle with fewer links changes the coverage of the others by
amounts that cannot be computed. So those exchanges are made beforehand, on lists whose coverage can be audited:

1. The mix is cut into equal slices, which exchange options with links at the firm targets alone. No other target may
   fall below what the value needs. The outcome is the mix that is published.
2. The same is done to that mix with far more slices and with secret coins. The chances of the resulting deployments
   are calibrated to the exact coverage of the published mix. They are the *pool* from which draws are shuffled.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Mask
from app.plans.draw.links import Links
from app.plans.draw.plan import generator
from app.plans.draw.pool import Pool
from app.plans.draw.timeline import Timeline
from workers.solvers.coverage.game import CoverageGame, Fleet
from workers.solvers.remixing.calibration import calibrated
from workers.solvers.remixing.exchanging import exchanged
from workers.solvers.remixing.links import idle_reach, links_of, sets_of
from workers.solvers.remixing.lottery import Lottery
from workers.solvers.timelines import always, mix, renumbered

_MARGIN = 1e-4
"""No target comes nearer than this to the worst case, in scaled payoffs, and one that is nearer keeps its coverage."""
_FIRM, _WATCHED = 0.002, 0.05
"""With less coverage to spare than the first a target is firm, and than the second it is watched in the pool."""
_MOST_SHORT = 32
"""If more targets would drift too low, they are made firm. Watching them all would reject nearly every exchange."""
_TRIAL_PAIRS, _WORTHWHILE, _LEAST_GAIN = 256, 1.25, 32
"""A strategy is remixed if, in a trial on so many pairs, it exchanges this factor and this many more options."""
_PROBE_EXCHANGES, _MIX_EXCHANGES, _POOL_EXCHANGES = 4, 20, 6
"""Of each slice: to see which targets drift too low, to get away from the solver's few deployments, and in the pool."""
_POOL_SLICES_AN_OPTION, _MOST_POOL_SLICES = 160, 16_384
"""An observer who has seen many draws knows a part of the pool, so it is made as large as is cheap."""
_POOL_SLICES_A_MIX_SLICE, _MIX_SLICES_AN_ITEM = 16, 3
"""The mix has fewer, but some for each of the solver's deployments: what is left of one exchanges nothing."""
_MOST_CELLS, _FEWEST_SLICES_A_TARGET = 2e7, 4
"""The most for a table of the pool's slices by targets or by options, and the fewest slices that can be calibrated."""
_MIX_SHARE = 0.002
"""The mix's own deployments join the pool with this chance, so that the calibration has a solution."""


@dataclass(frozen=True)
class Remix:
    """The mix to publish, and its pool. The pool's options are numbered as by `renumbered`."""

    timeline: Timeline
    pool: Pool | None = None
    failed: bool = False
    """Whether there is no pool though one would have helped."""


def least_coverage(game: CoverageGame, timeline: Timeline, needs: Floats | None) -> Floats:
    """Return the coverage that each target must keep for the worst case, the best response, the floors and `needs`."""
    denial, coverage = game.payoffs.denial, game.fleet.coverage(timeline)
    payoffs = denial.at(coverage)
    # In a zero-sum game, a target that could be no better off does not excuse the others.
    counted = game.fleet.coverable & (denial.stake > 0) & (coverage < 1) | bool(game.payoffs.general)
    level = float(payoffs[counted].min(initial=payoffs.max())) + _MARGIN
    least = np.where(payoffs <= level, coverage, np.maximum(denial.needs(level), game.floors))
    if game.payoffs.window:
        least = np.maximum(least, game.payoffs.guarantee_needs(coverage, _MARGIN))
    return least if needs is None else np.maximum(least, needs)


def remixed(fleet: Fleet, timeline: Timeline, least: Floats, seed: int | None) -> Remix:
    """Return a more varied mix and its pool, or the timeline as it is if that would gain little.

    Each target keeps its `least` coverage, or what it had if that was less, and each option keeps its chance.
    `seed` is for the pool, whose random choices must stay secret.
    """
    if fleet.exclusive or len(timeline.edges()) == 2:
        return Remix(timeline)
    mixer = _Mixer(fleet, timeline, least)
    # Partial strengths are compared one by one, so those of a deployment count as a row of the pool's table does.
    entries = float(fleet.sizes[timeline.option] @ (timeline.end - timeline.start)) if fleet.partial else 0
    while mixer.is_worthwhile():
        if not (slices := _slices(len(mixer.used), mixer.covers.shape[1], len(timeline.edges()) - 1, entries)):
            return Remix(timeline, failed=True)
        if listed := mixer.listed(slices[0]):
            if not (pool := mixer.pool(listed, slices[1], generator(seed))):
                return Remix(timeline, failed=True)
            return Remix(mix([always(mixer.used[taken]) for taken in listed.taken], listed.chances), pool)
    return Remix(timeline)


def _slices(options: int, targets: int, items: int, entries: float) -> tuple[int, int] | None:
    """Return the numbers of slices for the mix and the pool, both powers of 2, or None if the pool is too large."""
    affordable = min(_MOST_CELLS / max(targets, options, entries), _MOST_POOL_SLICES)
    needed = _FEWEST_SLICES_A_TARGET * max(targets, items)
    if affordable < needed:
        return None
    many = 1 << int(np.log2(min(max(_POOL_SLICES_AN_OPTION * options, 2 * needed), affordable)))
    few = 1 << int(np.ceil(np.log2(_MIX_SLICES_AN_ITEM * items)))
    return min(max(few, many // _POOL_SLICES_A_MIX_SLICE), many), many


class _Mixer:
    """The two steps for one timeline, on the options that it uses and the targets that those cover."""

    def __init__(self, fleet: Fleet, timeline: Timeline, least: Floats) -> None:
        self.used, self._timeline = renumbered(timeline)
        reached = np.unique(fleet.covers[self.used].indices)
        self._fleet, self._least = replace(fleet, covers=fleet.covers[:, reached]), least[reached]
        self.covers, self._rng = self._fleet.covers[self.used], np.random.default_rng(0)
        self._trial = self._timeline.taken(self._rng.random(2 * _TRIAL_PAIRS), len(self.used))
        self._enough = _WORTHWHILE * self._exchange(np.ones(len(reached), bool)) + _LEAST_GAIN
        # The targets that an idle unit could cover are firm too, so that no unit ends up idle beside a free one.
        self._firm = self._within(_FIRM, self._fleet.coverage(timeline))
        self._firm |= idle_reach(self._fleet, self.used, self._timeline)

    def is_worthwhile(self) -> bool:
        return self._exchange(self._firm) > self._enough

    def listed(self, slices: int) -> Lottery | None:
        """Return the mix to publish, or None after making more targets firm, in which case the caller tries again."""
        edges = self._timeline.edges()
        whole, rest = Lottery(self._timeline.taken(edges[:-1], len(self.used)), np.diff(edges)).split(slices)
        lacking, links = self._least - rest.coverage(self.covers), self._links(self._firm)
        exchange = partial(exchanged, whole, slices, links, self._rng)
        drifted = exchange(_PROBE_EXCHANGES, self.covers[:, :0], lacking[:0]).coverage(self.covers)
        if np.count_nonzero(short := (drifted < lacking) & ~self._firm) > _MOST_SHORT:
            self._firm |= short
            return None
        watched = (lacking > 0) & ~self._firm
        return exchange(_MIX_EXCHANGES, self.covers[:, watched], lacking[watched]) + rest

    def pool(self, listed: Lottery, slices: int, rng: np.random.Generator) -> Pool | None:
        """Only whole slices are calibrated, so a chance far smaller than a slice stays exactly as it is."""
        covers, (whole, rest) = self.covers, listed.split(slices)
        protection, share = whole.covered(covers), whole.chances.sum()
        steady = protection.all(0) & (protection == protection[:1]).all(0)
        # Calibration could not undo a change to a target that the mix always protects alike, or never covers twice.
        firm = self._firm | steady | (whole.guards(covers).max(0).toarray() <= 1)
        watched = self._within(_WATCHED, listed.coverage(covers)) & ~firm
        lacking = (self._least - rest.coverage(covers))[watched]
        prior = exchanged(whole, slices, self._links(firm), rng, _POOL_EXCHANGES, covers[:, watched], lacking)
        prior += Lottery(whole.taken, _MIX_SHARE * whole.chances)
        covers = covers[:, ~steady]
        chances = calibrated(prior.covered(covers), prior.chances / prior.chances.sum(), whole.coverage(covers) / share)
        if chances is None:
            return None
        pooled = Lottery(prior.taken, share * chances) + rest
        return Pool(deployments=sets_of(sp.csr_array(pooled.taken[:, listed.taken.any(0)])), probability=pooled.chances)

    def _within(self, spare: float, coverage: Floats) -> Mask:
        return np.asarray((self._least > 0) & (coverage < self._least + spare))

    def _links(self, linked: Mask) -> Links:
        return links_of(replace(self._fleet, covers=self._fleet.covers[:, linked]), self.used, self._timeline)

    def _exchange(self, linked: Mask) -> int:
        """Merge the trial pairs with these targets linked, and count the options that differ from the nearer parent."""
        sides = self._trial[::2], self._trial[1::2]
        return int((self._links(linked).merge(*sides, self._rng) ^ sides).sum(2).min(0).sum())
