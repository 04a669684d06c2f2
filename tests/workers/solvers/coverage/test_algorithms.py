"""General-sum games, externalities and the published algorithms."""

import numpy as np
import pytest
import scipy.sparse as sp

from testbed import games
from tests.support import instances, tiny
from tests.support.enumerate_coverage import optimum, utility
from tests.support.solving import assert_honest, assert_optimal, faults, solve
from workers.solvers.coverage.baselines.claspe import extended_greedy
from workers.solvers.coverage.baselines.rand import repair
from workers.solvers.coverage.game import Fleet


def assert_best_response(game, result):
    theirs = {t["id"]: utility(t, result["strategy"]["coverage"][t["id"]])[1] for t in game["targets"]}
    assert theirs[result["attacks"][0]["target"]] == pytest.approx(max(theirs.values()), rel=1e-8, abs=1e-8)


@pytest.mark.parametrize("seed", [*range(24), 51])
def test_schedules_match_enumeration(seed):
    game = tiny.schedules(seed, general_sum=seed % 4 > 0)
    for algorithm in ("auto", "column_generation"):
        best = optimum(game, algorithm=algorithm)
        assert_optimal(result := solve(game, algorithm=algorithm), best)
        assert_best_response(game, result)
    for algorithm in ["eraser_c"] if seed % 4 else ["eraser_c", "rand"]:
        assert_honest(solve(game, algorithm=algorithm), best)


@pytest.mark.parametrize("seed", range(24))
def test_externalities_match_enumeration(seed):
    game = tiny.externalities(seed, general_sum=seed % 4 > 0)
    for algorithm in ("auto", "claspe"):
        assert_optimal(result := solve(game, algorithm=algorithm), optimum(game, algorithm=algorithm))
        assert_best_response(game, result)


def test_eraser_c_reports_an_odd_cycle_at_its_true_value():
    result = solve(instances.odd_cycle(), algorithm="eraser_c")
    assert (result["status"], result["bound"]) == ("feasible", pytest.approx(0))
    assert result["value"] <= -1 + 1e-9


def test_rands_mix_is_a_thousand_samples_and_it_is_for_zero_sum_games():
    result = solve(games.marshals(0, 200, 300, 3, [8]), algorithm="rand")
    chances = np.array([item["probability"] for item in result["strategy"]["mix"]["items"]]) * 1000
    assert chances == pytest.approx(chances.round())
    assert 0 < result["gap"] < 0.25
    assert "zero-sum" in faults(games.marshals(0, 9, 9, 3, [1], True), algorithm="rand")["/options/algorithm"]


def test_rands_repair_drops_the_schedule_that_is_nobodys_only_cover():
    assert repair([0, 1, 2], {0: [0, 1], 1: [1, 2], 2: [2, 3]}, np.random.default_rng(0)) == [0, 2]


@pytest.mark.parametrize(("penalty", "chosen"), [(-1, [0]), (-9, [1])])
def test_the_extended_greedy_weighs_the_one_negative_target(penalty, chosen):
    covers = sp.csr_array([[1.0, 1, 0], [0, 0, 1]])
    fleet = Fleet(covers=covers, type=np.zeros(2, int), counts=np.array([1]), exclusive=False)
    assert extended_greedy(fleet, np.array([penalty, 5.0, 2])).tolist() == chosen


def test_a_larger_general_sum_game_closes_with_a_true_best_response():
    game = games.marshals(0, 500, 1400, 2, [15] * 4, general_sum=True)
    result = solve(game)
    assert result["status"] == "optimal"
    assert_best_response(game, result)
