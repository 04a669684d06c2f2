"""Decomposing around given stints, and mending the targets that then fall short."""

import numpy as np
import pytest
import scipy.sparse as sp

from tests.support.by_hand import timeline
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.decomposition import decompose_around, decompose_marginals
from workers.solvers.coverage.model.mending import decompose_loosely, mended
from workers.solvers.linear import StopToken


def fleet_of(covers, types, counts):
    matrix = sp.csr_array(np.array(covers, float))
    return Fleet(covers=matrix, type=np.array(types), counts=np.array(counts), exclusive=True)


def crowded(seed):
    """A fleet with options of three targets, and shares that fill some targets or all units of a type."""
    rng = np.random.default_rng(seed)
    fleet = fleet_of(rng.random((60, 30)).argsort(1) < 3, np.arange(60) // 20, [2, 3, 1])
    shares = rng.random(60)
    shares *= (fleet.counts / np.bincount(fleet.type, shares))[fleet.type]
    return fleet, shares / (fleet.covers.toarray() * np.maximum(fleet.covered_by @ shares, 1)).max(1)


def taken(fleet, stints):
    """Return which options run between each two edges, and for how long, once they are seen to be legal."""
    edges = stints.edges()
    runs = np.array([np.bincount(stints.at(point), minlength=fleet.options) for point in edges[:-1]])
    assert (runs @ fleet.covers).max() <= 1
    assert (runs @ np.eye(len(fleet.counts))[fleet.type] <= fleet.counts).all()
    return np.diff(edges) @ runs


@pytest.mark.parametrize("seed", range(5))
def test_shares_are_added_around_stints_that_stay_as_they_are(seed):
    (fleet, shares), firm = crowded(seed), np.arange(60) % 3 == 0
    given = decompose_marginals(fleet, shares * firm, np.ones(30, bool), StopToken())
    whole = decompose_around(given, fleet, shares * ~firm, StopToken())
    for point in np.linspace(0.003, 0.997, 100):
        assert [option for option in whole.at(point) if firm[option]] == given.at(point).tolist()
    got = taken(fleet, whole)
    assert (got <= shares + 1e-9).all()
    assert got[~firm].sum() > 0.75 * shares[~firm].sum()


def test_a_stint_makes_way_only_for_as_long_as_its_targets_can_spare():
    fleet = fleet_of(np.eye(2), [0, 0], [1])
    for needs, expected in (([0.5, 0.25], [0.75, 0.25]), ([0.9, 0.25], [0.9, 0.1])):
        found = mended(fleet, timeline((0, 0, 1)), np.array(needs), StopToken())
        assert taken(fleet, found) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_mending_meets_needs_that_leave_room_and_keeps_every_rule(seed):
    fleet, shares = crowded(seed)
    needs = 0.7 * (fleet.covered_by @ shares)
    lacking = decompose_marginals(fleet, shares * (fleet.covers[:, [0, 1]].sum(1) == 0), np.ones(30, bool), StopToken())
    assert (fleet.coverage(lacking) < needs - 0.1).any()
    assert (fleet.covered_by @ taken(fleet, mended(fleet, lacking, needs, StopToken())) >= needs - 1e-9).all()


@pytest.mark.parametrize("seed", range(5))
def test_a_loose_decomposition_gives_firm_targets_all_that_they_need_with_no_mending(seed, monkeypatch):
    monkeypatch.setattr(tuning, "MENDS", 0)
    fleet, shares = crowded(seed)
    needs = (fleet.covered_by @ shares) * (np.arange(30) < 6)
    assert (fleet.covered_by @ taken(fleet, decompose_loosely(fleet, shares, needs, StopToken())) >= needs - 1e-9).all()
