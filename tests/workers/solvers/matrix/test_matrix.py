import pytest

from testbed import games
from tests.support.enumerate_coverage import optimum
from tests.support.solving import assert_optimal, faults, solve
from workers.solvers.linear import NumericalTrouble, Stopped
from workers.solvers.matrix import auto, tuning
from workers.solvers.matrix.sampling import Sampling


def stop(*_, **__):
    raise Stopped


@pytest.mark.parametrize("seed", [*range(20), 28])
def test_both_algorithms_match_enumeration_with_ties_duplicates_and_dominated_actions(seed):
    game = games.matrix(seed, 1 + seed % 4, 1 + seed // 4 % 4, 1 + seed % 3, spread=[0, 1, 2, 2, 50][seed % 5])
    for algorithm in ("auto", "dobss"):
        assert_optimal(solve(game, algorithm=algorithm), optimum(game, algorithm=algorithm))


@pytest.mark.parametrize("algorithm", ["auto", "dobss"])
def test_commitment_beats_the_dominant_action(algorithm):
    follower = {"id": "a", "probability": 1, "actions": ["l", "r"]}
    follower |= {"defender_payoffs": [[2, 4], [1, 3]], "attacker_payoffs": [[1, 0], [0, 1]]}
    result = solve({"kind": "matrix", "actions": ["up", "down"], "attacker_types": [follower]}, algorithm=algorithm)
    assert (result["value"], result["attacks"][0]["action"]) == (pytest.approx(3.5, abs=1e-5), "r")


def test_a_ragged_table_is_refused():
    game = games.matrix(0, 3, 2, 1)
    game["attacker_types"][0]["attacker_payoffs"][1].pop()
    assert list(faults(game)) == ["/game/attacker_types/0/attacker_payoffs/1"]


@pytest.mark.parametrize("seed", range(8))
def test_big_m_rows_stand_in_for_too_many_pairs(seed, monkeypatch):
    monkeypatch.setattr(tuning, "MOST_PAIR_ENTRIES", 0)
    monkeypatch.setattr(tuning, "POLISHED", 0)
    game = games.matrix(seed, 3, 3, 2 + seed % 2)
    assert_optimal(solve(game, gap=1e-3), optimum(game), gap=1e-3)


@pytest.mark.parametrize("seed", range(2))
def test_the_best_mix_and_the_lps_bound_are_there_before_the_integer_program(seed, monkeypatch):
    game = games.road_checks(seed, 4, 2, 4)
    best = optimum(game)
    monkeypatch.setattr(auto, "solve_milp", stop)
    result = solve(game)
    assert result["value"] == pytest.approx(best, abs=1e-3)
    assert best - 1e-6 <= result["bound"] < best + 15


def test_the_integer_program_closes_the_gap_when_no_solver_settles_its_lp(monkeypatch):
    def fail(*_, **__):
        raise NumericalTrouble

    monkeypatch.setattr(auto, "solve_lp", fail)
    assert_optimal(solve(game := games.matrix(0, 3, 3, 2)), optimum(game))


def test_crossing_ties_finds_better_mixes_than_the_samples_polished(monkeypatch):
    monkeypatch.setattr(auto, "solve_lp", stop)
    for name, value in {"SAMPLES": (4, 4), "MOST_ROUNDS": 1, "POLISHED": 1}.items():
        monkeypatch.setattr(tuning, name, value)
    climbed = solve(game := games.road_checks(0, 5, 1, 20))["value"]
    monkeypatch.setattr(Sampling, "_across_ties", lambda *_: [])
    assert climbed > solve(game)["value"] + 1
