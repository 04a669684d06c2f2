"""Coverage games as arrays: what may be deployed, and what it is worth."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints, Mask, ranges, runs
from app.plans.draw.timeline import Timeline
from workers.solvers.coverage.strengths import expected_strength, is_partial
from workers.solvers.payoffs import GamePayoffs
from workers.solvers.sparse import columns_in_row


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """The units and what they may do. An *option* is one resource type on one schedule. Options are sorted by type."""

    covers: sp.csr_array
    """(options, targets): the strength with which the option protects the target.

    It is 1, except in a `partial` fleet. That has one type and allows overlap, and some option protects each coverable
    target fully.
    """
    type: Ints
    """(options,)"""
    counts: Ints
    """(types,): units, each of which takes one option or none."""
    exclusive: bool
    """Whether a deployment may cover a target only once."""

    @property
    def options(self) -> int:
        return len(self.type)

    @property
    def targets(self) -> int:
        return int(self.covers.shape[1])

    @cached_property
    def covered_by(self) -> sp.csr_array:
        """(targets, options)"""
        return self.covers.T.tocsr()

    @cached_property
    def partial(self) -> bool:
        return is_partial(self.covers)

    @cached_property
    def in_full(self) -> "Fleet":
        """The same options, each with only the targets that it protects fully."""
        return replace(self, covers=(self.covers == 1).astype(float)) if self.partial else self

    @cached_property
    def sizes(self) -> Ints:
        return np.asarray(np.diff(self.covers.indptr), np.int64)

    @cached_property
    def spans(self) -> list[slice]:
        """Each type's options."""
        return list(runs(self.type, len(self.counts)))

    @cached_property
    def coverable(self) -> Mask:
        reached: Mask = self.covered_by @ (self.counts[self.type] > 0) > 0
        return reached

    @cached_property
    def reach(self) -> sp.csr_array:
        """(types, targets): 1 where a unit of the type could protect the target."""
        usable = np.flatnonzero(self.counts[self.type] > 0)
        takes = sp.csr_array((np.ones(len(usable)), (self.type[usable], usable)), (len(self.counts), self.options))
        return (takes @ self.covers).sign()

    def targets_of(self, option: int) -> Ints:
        return columns_in_row(self.covers, option)

    def options_on(self, target: int) -> Ints:
        return columns_in_row(self.covered_by, target)

    def options_reaching(self, targets: Mask) -> Ints:
        """Return the options that cover any of these targets, and whose type has a unit."""
        return np.flatnonzero((self.covers @ targets > 0) & (self.counts[self.type] > 0))

    def protection(self, options: Ints) -> Floats:
        """(targets,): the greatest strength with which a deployment protects each."""
        protection, covers = np.zeros(self.targets), self.covers
        _, entries = ranges(covers.indptr[options], covers.indptr[options + 1])
        if self.partial:
            np.maximum.at(protection, covers.indices[entries], covers.data[entries])
        else:
            protection[covers.indices[entries]] = 1
        return protection

    def gains(self, weights: Floats, protection: Floats) -> Floats:
        """(options,): the weight that each would add to a deployment that gives this protection."""
        covers = self.covers
        added = np.maximum(covers.data - protection[covers.indices], 0)
        return np.asarray(sp.csr_array((added, covers.indices, covers.indptr), covers.shape) @ weights)

    def crowding(self, shares: Floats) -> Floats:
        """(targets,): the mean number of options on each, whatever their strengths."""
        return np.asarray((self.covered_by.sign() if self.partial else self.covered_by) @ shares)

    def most_over_targets(self, amounts: Floats) -> Floats:
        """(options,): the greatest of these amounts among each one's targets. Every option must have a target."""
        return np.maximum.reduceat(amounts[self.covers.indices], self.covers.indptr[:-1])

    def best_of_each_type(self, merit: Floats, count: int) -> Ints:
        """Return the `count` options of each type with the most merit."""
        ranks = np.arange(self.options) - np.searchsorted(self.type, self.type)
        return np.lexsort([-merit, self.type])[ranks < count]

    def only(self, options: Ints) -> "Fleet":
        return replace(self, covers=self.covers[options], type=self.type[options])

    def beside(self, fixed: Ints) -> tuple["Fleet", Ints, Mask]:
        """Remove the `fixed` options. Return the remaining fleet, its options' old numbers and the assured targets."""
        if not len(fixed):
            return self, np.arange(self.options), np.zeros(self.targets, bool)
        taken = np.isin(np.arange(self.options), fixed)
        assured = self.covered_by @ taken > 0
        free = np.flatnonzero(~taken & ~(self.exclusive & (self.covers @ assured > 0)))
        covers, types = sp.csr_array(self.covers[free].multiply(~assured)), len(self.counts)
        covers.eliminate_zeros()
        left = self.counts - np.bincount(self.type[fixed], minlength=types)
        counts = np.minimum(left, np.bincount(self.type[free], minlength=types))
        return replace(self, covers=covers, type=self.type[free], counts=counts), free, assured

    def coverage(self, timeline: Timeline) -> Floats:
        """(targets,): each one's expected protection. With strengths of 1 that is its share of time with any cover."""
        if self.partial:
            return expected_strength(self.covers, timeline)
        edges = timeline.edges()
        target, first, last = self._cover(timeline, edges)
        return np.minimum(np.bincount(target, edges[last] - edges[first], minlength=self.targets), 1.0)

    def covers_all(self, timeline: Timeline, targets: Mask) -> Mask:
        """For each stretch between the timeline's edges, whether every one of these targets is covered fully."""
        edges = timeline.edges()
        target, *ends = self.in_full._cover(timeline, edges)
        first, last = (np.bincount(each[targets[target]], minlength=len(edges)) for each in ends)
        return np.asarray((first - last).cumsum()[:-1] == targets.sum())

    def _cover(self, timeline: Timeline, edges: Floats) -> tuple[Ints, Ints, Ints]:
        """When targets are covered, in spans that do not overlap: each one's target, first edge and last edge."""
        stints = self.covers[timeline.option].tocoo()
        order = np.lexsort([timeline.start[stints.row], stints.col])
        stint, target = stints.row[order], stints.col[order]
        # Points are ranked, and targets laid end to end, so that one exact running maximum serves them all.
        shift = target.astype(np.int64) * len(edges)
        start, end = (np.searchsorted(edges, points)[stint] + shift for points in (timeline.start, timeline.end))
        reached = np.maximum.accumulate(end)
        return target, np.maximum(start, np.r_[0, reached][:-1]) - shift, reached - shift


@dataclass(frozen=True)
class CoverageGame:
    """A fleet, and what its targets are worth."""

    fleet: Fleet
    payoffs: GamePayoffs
    floors: Floats
    """(targets,): the least coverage of each."""
    assured: Mask
    """(targets,): those that are always covered with no help from the fleet. Their payoffs say so already."""

    @cached_property
    def coverable(self) -> Mask:
        return self.fleet.coverable | self.assured
