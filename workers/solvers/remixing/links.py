"""Works out which options a shuffled draw must keep together, given a fleet and its timeline."""

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Ints, Mask, sum_by
from app.plans.draw.links import Links, Sets
from app.plans.draw.timeline import Timeline
from workers.solvers.coverage.game import Fleet


def links_of(fleet: Fleet, used: Ints, timeline: Timeline) -> Links:
    """Return the links of a timeline whose options are the `used` ones of the fleet, renumbered from 0."""
    types, type_ = np.unique(fleet.type[used], return_inverse=True)
    idle = _sometimes_idle(fleet, used, timeline)
    watched = np.flatnonzero(np.isin(fleet.type, types[idle]))
    owner = np.searchsorted(types, fleet.type[watched])
    openings, covers = fleet.covers[watched], fleet.covers[used]
    if not fleet.exclusive:
        owner, target = np.divmod(
            np.unique(owner[openings.tocoo().row] * fleet.targets + openings.indices), fleet.targets
        )
        openings = sp.eye_array(fleet.targets, format="csr")[target]
    # A target ties nothing together unless two options, or an option and an idle unit, meet there.
    users = sum_by(covers.indices, np.ones(covers.nnz), fleet.targets)
    shared = np.flatnonzero((users > 1) | ((users > 0) & (openings.sum(0) > 0)))
    linking = covers[:, shared]
    return Links(
        type=type_,
        counts=fleet.counts[types] * idle,
        targets=sets_of(linking),
        strength=linking.data if fleet.partial else None,
        openings=sets_of(openings[:, shared]),
        opening_type=owner,
        overlap=not fleet.exclusive,
    )


def idle_reach(fleet: Fleet, used: Ints, timeline: Timeline) -> Mask:
    """(targets,): those that a type with an idle unit, at some point of the timeline, could cover."""
    idle = np.unique(fleet.type[used])[_sometimes_idle(fleet, used, timeline)]
    return np.asarray(fleet.covered_by @ np.isin(fleet.type, idle) > 0)


def _sometimes_idle(fleet: Fleet, used: Ints, timeline: Timeline) -> Mask:
    """Return, for each type that has a `used` option, whether any deployment leaves one of its units idle."""
    types, type_ = np.unique(fleet.type[used], return_inverse=True)
    return _fewest_at_once(timeline, type_, len(types)) < fleet.counts[types]


def _fewest_at_once(timeline: Timeline, type_: Ints, types: int) -> Ints:
    """Return the fewest stints that each type runs at any one moment."""
    own, every = type_[timeline.option], np.arange(types)
    owner, moment = np.r_[own, own, every], np.r_[timeline.start, timeline.end, np.zeros(types)]
    order = np.lexsort([moment, owner])
    owner, moment = owner[order], moment[order]
    running = np.repeat([1, -1, 0], [len(own), len(own), types])[order].cumsum()
    lasting = (moment < 1) & ((np.diff(moment, append=2) != 0) | (np.diff(owner, append=-1) != 0))
    fewest = np.full(types, len(own))
    np.minimum.at(fewest, owner[lasting], running[lasting])
    return fewest


def sets_of(matrix: sp.csr_array) -> Sets:
    return Sets(start=matrix.indptr.astype(np.int64), member=matrix.indices.astype(np.int32), members=matrix.shape[1])
