"""Protection with strengths from 0 to 1, where a target has the strongest of the options that are taken.

Every `covers` here is an (options, targets) matrix of strengths, and every `covered_by` is its transpose.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints, Mask, ranges, sum_by
from app.plans.draw.timeline import Timeline

_BATCH = 1_000_000
"""About this many entries are worked on at once, which bounds the memory."""


def is_partial(covers: sp.csr_array) -> bool:
    """Whether some strength is below 1."""
    return bool(covers.data.min(initial=1) < 1)


def strongest(covers: sp.csr_array, taken: Mask) -> Floats:
    """Return the (deployments, targets) protection of a (deployments, options) mask."""
    protection = np.zeros((len(taken), covers.shape[1]))
    deployment, option = np.nonzero(taken)
    for owner, entry in _ranges_in_batches(covers.indptr[option], covers.indptr[option + 1]):
        cell = deployment[owner] * covers.shape[1] + covers.indices[entry]
        np.maximum.at(protection.ravel(), cell, covers.data[entry])
    return protection


def expected_strength(covers: sp.csr_array, timeline: Timeline) -> Floats:
    """(targets,): the protection of each, averaged over the timeline."""
    edges, stints = timeline.edges(), covers[timeline.option].tocoo()
    # Each target's time is cut at the ends of its own stints, and the targets are laid end to end.
    shift = stints.col.astype(np.int64) * len(edges)
    ends = [np.searchsorted(edges, points)[stints.row] + shift for points in (timeline.start, timeline.end)]
    cuts, places = np.unique(np.concatenate(ends), return_inverse=True)
    protection = np.zeros(len(cuts))
    for entry, piece in _ranges_in_batches(*places.reshape(2, -1)):
        np.maximum.at(protection, piece, stints.data[entry])
    target, edge = np.divmod(cuts, len(edges))
    return np.minimum(sum_by(target[:-1], protection[:-1] * np.diff(edges[edge]), covers.shape[1]), 1.0)


def _ranges_in_batches(first: Ints, last: Ints) -> Iterator[tuple[Ints, Ints]]:
    breaks = np.flatnonzero(np.diff((last - first).cumsum() // _BATCH)) + 1
    for begin, end in pairwise([0, *breaks.tolist(), len(first)]):
        owner, values = ranges(first[begin:end], last[begin:end])
        yield owner + begin, values


def beyond(covered_by: sp.csr_array, levels: Floats) -> sp.csr_array:
    """(targets, options): by how much each option's strength passes each target's level."""
    excess = np.maximum(covered_by.data - np.repeat(levels, np.diff(covered_by.indptr)), 0)
    return sp.csr_array((excess, covered_by.indices, covered_by.indptr), covered_by.shape)


@dataclass(frozen=True, kw_only=True)
class Ranking:
    """The entries of a matrix of strengths, sorted by target and then from the strongest down."""

    target: Ints
    option: Ints
    strength: Floats
    first: Ints
    """The place of the first entry of each entry's target."""

    @classmethod
    def of(cls, covered_by: sp.csr_array) -> "Ranking":
        entries = covered_by.tocoo()
        order = np.lexsort([-entries.data, entries.row])
        target, option = entries.row[order].astype(np.int64), entries.col[order].astype(np.int64)
        return cls(target=target, option=option, strength=entries.data[order], first=np.searchsorted(target, target))

    def steps(self) -> Floats:
        """Return by how much each entry is stronger than its target's next, or than 0 if it is the last."""
        follows = np.diff(self.target, append=-1) == 0
        return np.asarray(self.strength - np.roll(self.strength, -1) * follows, np.float64)
