from collections import Counter

import pytest

from testbed import games, plain
from tests.support import instances, rules, tiny
from tests.support.enumerate_coverage import coverages, optimum, utility
from tests.support.solving import assert_optimal, solve


@pytest.mark.parametrize("seed", range(48))
def test_tiny_games_match_enumeration_also_among_the_targets_that_can_be_covered_and_no_unit_idles(seed):
    game = tiny.schedules(seed)
    result = solve(game)
    assert_optimal(result, optimum(game))
    reachable = [t for t, most in zip(game["targets"], coverages(game).max(0), strict=True) if most]
    coverable = result["coverable"]
    assert (coverable is not None) == (0 < len(reachable) < len(game["targets"]))
    if reachable:
        best = optimum(game, {t["id"] for t in reachable})
        worst = min(utility(t, result["strategy"]["coverage"][t["id"]])[0] for t in reachable)
        assert worst == pytest.approx(best, rel=2e-4, abs=1e-7)
    if coverable:
        assert [coverable["value"], coverable["bound"]] == pytest.approx([best, best], rel=1.1e-4, abs=1e-9)
        assert coverable["bound"] >= best - 1e-9
    assert not any(rules.idles(game, item["deployment"]) for item in result["strategy"]["mix"]["items"])


@pytest.mark.parametrize("length", [3, 5, 9])
def test_an_odd_cycle_gets_its_true_value_and_a_bound_below_the_lps(length):
    assert_optimal(solve(instances.odd_cycle(length)), -3 / length)


def test_the_mix_gives_the_stated_coverage_and_meets_the_plain_lp():
    game = games.marshals(0, 600, 1500, 2, [12] * 5)
    result, coverage = solve(game), Counter()
    for item in result["strategy"]["mix"]["items"]:
        coverage.update(dict.fromkeys(rules.protected(game, item["deployment"]), item["probability"]))
    assert {name: coverage[name] for name in result["strategy"]["coverage"]} == pytest.approx(
        result["strategy"]["coverage"]
    )
    assert_optimal(result, plain.marginal_lp(game, "interior"))


def test_a_flight_in_no_tour_is_warned_of():
    game = instances.odd_cycle()
    game["targets"].append({"id": "stray", "loss": 9})
    result = solve(game)
    assert (result["value"], result["attacks"][0]["target"]) == (-9, "stray")
    assert "'stray'" in result["warnings"][0]


def test_a_time_limit_keeps_the_best_strategy_with_its_true_gap():
    result = solve(instances.endless(), time_limit=1, gap=0)
    assert (result["status"], result["stopped_by"]) == ("feasible", "time_limit")
    assert result["gap"] == pytest.approx((result["bound"] - result["value"]) / abs(result["value"]))
