from collections import Counter
from itertools import combinations

import pytest

from testbed import games
from tests.support import tiny
from tests.support.enumerate_coverage import optimum
from tests.support.solving import assert_optimal, faults, solve


@pytest.mark.parametrize("seed", range(24))
def test_every_algorithm_matches_enumeration(seed):
    game = tiny.guards(seed, general_sum=seed % 3 > 0)
    assert_optimal(solve(game), optimum(game))
    best = optimum(game, algorithm="origami")
    for algorithm in ("origami", "origami_milp", "eraser"):
        assert_optimal(solve(game, algorithm=algorithm), best)


def test_guards_that_origami_leaves_over_are_posted_by_auto():
    stubborn = {"id": "a", "defender": {"covered": -5, "uncovered": -6}}
    game = {
        "kind": "targets",
        "resource_count": 2,
        "targets": [stubborn, {"id": "b", "loss": 4}, {"id": "c", "loss": 1}],
    }
    assert solve(game, algorithm="origami")["strategy"]["coverage"] == {"a": 1, "b": 0, "c": 0}
    assert solve(game)["strategy"]["coverage"] == pytest.approx({"a": 1, "b": 0.8, "c": 0.2})


def test_draws_average_to_the_coverage_and_any_two_guards_can_meet():
    game = {"kind": "targets", "resource_count": 2, "targets": [{"id": name, "loss": 1} for name in "abcd"]}
    pairs = Counter(tuple(each["posts"]) for each in solve(game, deployments=3000, seed=0)["deployments"])
    assert pairs == pytest.approx(dict.fromkeys(combinations("abcd", 2), 500), abs=90)


def test_the_closed_form_agrees_with_the_milp_on_a_larger_game():
    game = games.guards(0, 60, 8)
    assert_optimal(solve(game), solve(game, algorithm="eraser")["value"])


def test_attacker_payoffs_are_for_all_targets_or_none():
    game = games.guards(0, 5, 1)
    del game["targets"][3]["attacker"]
    assert list(faults(game)) == ["/game/targets/3/attacker"]


@pytest.mark.parametrize("algorithm", ["auto", "origami_milp", "eraser"])
@pytest.mark.parametrize("seed", range(8))
def test_a_large_offset_in_every_payoff_only_shifts_the_value(algorithm, seed):
    game = tiny.guards(seed, general_sum=False)
    best = optimum(game)
    for target in game["targets"]:
        target["defender"] = {name: payoff + 1e6 for name, payoff in target["defender"].items()}
    assert solve(game, algorithm=algorithm, gap=0)["value"] - 1e6 == pytest.approx(best, abs=0.01)
