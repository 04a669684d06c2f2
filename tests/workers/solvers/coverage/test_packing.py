"""Large games that forbid overlap, mixed with no master LP, on games that are small enough to check."""

import numpy as np
import pytest
import scipy.sparse as sp

from testbed import games
from tests.support.enumerate_coverage import optimum
from tests.support.solving import solve
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto import maximin
from workers.solvers.coverage.auto.packing import can_pack, pack
from workers.solvers.coverage.game import Fleet
from workers.solvers.linear import Stopped
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import Search

FLEET = Fleet(covers=sp.eye_array(6, format="csr"), type=np.zeros(6, int), counts=np.array([2]), exclusive=True)
PAYOFFS, NEEDY = Payoffs(np.zeros(6), -np.ones(6)), np.arange(6) < 5


def stop(*_, **__):
    raise Stopped


@pytest.fixture
def only_packing(monkeypatch):
    for name, value in {"MANY_TARGETS": 0, "PACKING_ROUNDS": (60,), "BATCH_SIZES": (4, 16)}.items():
        monkeypatch.setattr(tuning, name, value)
    monkeypatch.setattr(maximin.MaximinSolver, "_tangled", lambda _: True)
    monkeypatch.setattr(maximin, "multiplicative_weights", lambda *_: [])
    monkeypatch.setattr(maximin, "ColumnGeneration", stop)


@pytest.mark.parametrize("seed", range(4))
def test_packing_alone_comes_near_the_optimum_by_enumeration(seed, only_packing):
    game = games.marshals(seed, 14, 20, 3, [2, 1])
    assert solve(game)["value"] == pytest.approx(optimum(game), rel=0.01)


def test_packing_alone_comes_near_the_bound_of_a_crowded_roster(only_packing):
    assert solve(games.marshals(0, 150, 500, 4, [14, 14]))["gap"] < 0.02


def test_it_lists_a_limited_number_of_different_deployments_on_the_needy_targets(monkeypatch):
    monkeypatch.setattr(tuning, "PACKINGS_KEPT", 4)
    listed = [tuple(each) for each in next(pack(FLEET, PAYOFFS, NEEDY, Search(seconds=60, gap=0)))]
    assert len(listed) == len(set(listed)) == 4
    assert all(len(each) == 2 and 5 not in each for each in listed)


@pytest.mark.parametrize("gains", range(3))
def test_it_ends_with_the_first_list_that_does_not_raise_the_value(gains, monkeypatch):
    monkeypatch.setattr(tuning, "PACKING_ROUNDS", (1,) * 5)
    search, lists = Search(seconds=60, gap=0), 0
    search.keep_if_better(0, list)
    for _ in pack(FLEET, PAYOFFS, NEEDY, search):
        lists += 1
        search.keep_if_better(min(lists, gains), list)
    assert lists == gains + 1


def test_it_is_kept_from_games_whose_deployments_could_not_be_reweighted(monkeypatch):
    monkeypatch.setattr(tuning, "FITTING_A_UNIT", np.inf)
    monkeypatch.setattr(tuning, "DENSE_ENTRIES", 5 * tuning.PACKINGS_KEPT)
    assert (can_pack(FLEET, NEEDY), can_pack(FLEET, np.ones(6, bool))) == (True, False)
