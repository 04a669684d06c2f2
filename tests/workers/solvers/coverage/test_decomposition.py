"""A sweep keeps marginals whole where types with idle units wait for each other's targets."""

import numpy as np
import pytest
import scipy.sparse as sp

from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.decomposition import decompose_marginals
from workers.solvers.linear import StopToken


def kept(covers, types, shares):
    """Return the shares that a decomposition gives, with one unit of each type."""
    counts, matrix = np.ones(max(types) + 1, int), sp.csr_array(np.array(covers, float))
    fleet = Fleet(covers=matrix, type=np.array(types), counts=counts, exclusive=True)
    timeline = decompose_marginals(fleet, np.array(shares), np.ones(fleet.targets, bool), StopToken())
    return np.bincount(timeline.option, timeline.end - timeline.start, len(shares))


def test_a_blocked_type_starts_as_soon_as_its_target_is_free(monkeypatch):
    monkeypatch.setattr(tuning, "DEPTH", 0)
    monkeypatch.setattr(tuning, "EVENTS_EACH", 0)
    monkeypatch.setattr(tuning, "EVENTS", 3)
    assert kept([[1], [1], [1]], [0, 1, 2], [0.2, 0.2, 0.2]) == pytest.approx([0.2, 0.2, 0.2])


def test_a_blocked_type_takes_a_target_over_when_it_can_wait_no_longer():
    """The last type needs 0.8 of the time, and the others hold both of its targets for the first 0.5."""
    shares = [0.5, 0.5, 0.4, 0.4]
    assert kept([[1, 0], [0, 1], [1, 0], [0, 1]], [0, 1, 2, 2], shares) == pytest.approx(shares)
