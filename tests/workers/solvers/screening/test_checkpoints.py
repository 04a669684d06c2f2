"""Queues, shortfalls, prices, policies and spare capacity."""

from itertools import combinations_with_replacement, product

import pytest

from testbed import games, plain
from tests.support import instances, tiny
from tests.support.checkpoints import assert_matches_enumeration, figures, queued, with_more
from tests.support.enumerate_screening import optimum, optimum_with_shared_queues
from tests.support.solving import assert_optimal, refusal, solve


@pytest.mark.parametrize("seed", range(18))
def test_queues_match_enumeration(seed):
    assert_matches_enumeration(queued(seed))


def test_a_coin_toss_between_two_full_lanes_is_within_the_bound():
    game = instances.case("queue-one-passenger")
    assert [optimum_with_shared_queues(game), optimum(game)] == pytest.approx([-10.01, -5.51])
    assert_matches_enumeration(game)


def test_a_box_of_queues_that_no_load_could_leave_is_no_failure():
    assert_matches_enumeration(instances.case("queue-with-an-empty-box"))


def test_216_people_get_a_bound_that_a_known_mix_of_days_does_not_beat():
    result = solve(instances.case("queue-216-people"))
    assert result["value"] < -88.755218 <= result["bound"] + 1e-6
    assert (result["status"], result["stopped_by"]) == ("feasible", "finished")


def test_a_queue_of_several_windows_capacity_drains_and_is_charged():
    game = instances.two_windows()
    game["teams"].pop()
    game["windows"] += [{"id": f"after{n}", "arrivals": {}} for n in range(5)]
    result = solve({**game, "queue": {"penalty": 0.01, "must_clear": True, "waiting": {"perfect": 10}}})
    assert list(figures(result, "queue").values()) == [30, 50, 40, 30, 20, 10, 0]
    assert (result["value"], result["gap"]) == (pytest.approx(-1.8), 0)


def test_an_overloaded_morning_with_a_queue_comes_near_its_bound():
    game = games.newark_day(0)
    game["windows"] = game["windows"][2:5]
    for resource in game["resources"]:
        resource["capacity"] //= 3
    result = solve({**game, "queue": {"penalty": 0.0005}}, deployments=2, gap=1e-3)
    assert result["gap"] <= 2e-3
    assert max(figures(result, "queue").values()) > 100


def test_shortfalls_are_enough_and_no_fewer_places_are():
    candidates = [*(tiny.screening(seed, windows=1) for seed in range(60)), *map(queued, range(0, 60, 6))]
    overloaded = [game for game in candidates if optimum(game) is None]
    assert len(overloaded) > 5
    for game in overloaded:
        problem = refusal(game)
        places = [(each["window"], each["resource"], each["extra_capacity"]) for each in problem.body["shortfalls"]]
        assert solve(with_more(game, places))["status"] == "optimal"
        assert "queue" in problem.detail
        anywhere = product([w["id"] for w in game["windows"]], ["r0", "r1", "r2"], [1])
        fewer = combinations_with_replacement(anywhere, sum(extra for *_, extra in places) - 1)
        assert all(optimum(with_more(game, each)) is None for each in fewer)


@pytest.mark.parametrize("policy", ["per_risk_level", "uniform"])
@pytest.mark.parametrize("seed", range(10))
def test_policies_match_enumeration(policy, seed):
    assert_matches_enumeration({**(queued(seed) if seed % 4 == 1 else tiny.screening(seed)), "policy": policy})


@pytest.mark.parametrize("change", ["none", "closed lane", "twin window"])
def test_a_price_is_what_one_more_place_adds(change):
    game = games.screening_hour(1, 10)
    if change == "closed lane":
        game["resources"][-1]["capacity"] = 0
    if change == "twin window":
        game["windows"].append({**game["windows"][0], "id": "twin"})
    before = plain.marginal_lp(game, "primal")
    for (window, resource), price in figures(solve(game, gap=1e-6), "price").items():
        gained = plain.marginal_lp(with_more(game, [(window, resource, 1)]), "primal") - before
        assert price == pytest.approx(gained, rel=0.12, abs=2e-6)


def test_leaving_spare_capacity_keeps_the_value_with_fewer_checks():
    game = instances.two_windows()
    game["windows"].append({"id": "quiet", "arrivals": {"ship": {"x": 3, "y": 3}}})
    used, left = (solve(game, spare_capacity=choice) for choice in ("use", "leave"))
    assert left["value"] == pytest.approx(used["value"])
    assert [figures(result, "load")["quiet", "perfect"] for result in (used, left)] == pytest.approx([6, 2])


@pytest.mark.parametrize("algorithm", ["auto", "mga", "column_generation"])
@pytest.mark.parametrize("policy", ["per_target", "uniform"])
def test_one_person_beside_a_billion_keeps_their_odds(algorithm, policy):
    game = {**instances.two_windows(), "policy": policy}
    game["resources"][0]["capacity"] = 111_373_170
    game["targets"].append({"id": "boat", "loss": 10})
    game["windows"] = [{"id": "w", "arrivals": {"ship": {"x": 726_549_771, "y": 218_515_825}, "boat": {"x": 1}}}]
    caught = 111_373_170 / (945_065_597 if policy == "uniform" else 2 * 218_515_825)
    assert_optimal(solve(game, algorithm=algorithm), -10 * (1 - caught))
