"""Headroom that is not required: a window keeps as much of it as fits."""

import pytest

from app.games import headroom
from tests.support import instances, tiny
from tests.support.checkpoints import figures, queued, with_more
from tests.support.enumerate_screening import optimum
from tests.support.revising import Plan
from tests.support.rules import planned
from tests.support.solving import read, refusal, solve

AS_FITS = {"headroom": {"surge": 0.1, "confidence": 0.95, "required": False}}
ALL_OF_IT = planned(100, 0.1, 0.95)


def lanes(teams, *people, **more):
    """Four resources of 100 places. Each team is named by its resources."""
    return {
        "kind": "screening",
        "attack_methods": ["any"],
        "risk_levels": [{"id": "all", "attacker_probability": 1}],
        "resources": [{"id": name, "capacity": 100, "detection": {"any": 0.5}} for name in "abcd"],
        "teams": [{"id": team, "resources": list(team)} for team in teams],
        "targets": [{"id": "ship", "loss": 1}],
        "windows": [{"id": str(at), "arrivals": {"ship": {"all": count}}} for at, count in enumerate(people)],
        **AS_FITS,
        **more,
    }


def capacities(game):
    return read(game).game.planned_capacity.tolist()


@pytest.mark.parametrize("seed", range(12))
def test_it_makes_no_game_infeasible_and_shortfalls_are_enough(seed):
    game = queued(seed) if seed % 3 == 0 else tiny.screening(seed, windows=2)
    game = tiny.with_rules(game, seed) if seed % 2 else game
    if optimum(game) is None:
        shortfalls = refusal(game | AS_FITS).body["shortfalls"]
        game = with_more(game, [(each["window"], each["resource"], each["extra_capacity"]) for each in shortfalls])
    assert solve(game | AS_FITS, gap=0.5)["deployments"]


def test_only_the_resources_that_are_short_give_it_up_and_evenly():
    assert capacities(lanes(["a", "b", "ac"], 154, 180, 200, 201)) == [
        [ALL_OF_IT] * 4,
        [90, 90, ALL_OF_IT, ALL_OF_IT],
        [100, 100, ALL_OF_IT, ALL_OF_IT],
        [100] * 4,
    ]


def test_all_of_it_is_kept_where_filling_the_first_team_would_block_the_others():
    assert capacities(lanes(["ab", "ac", "bd"], 2 * ALL_OF_IT)) == [[ALL_OF_IT] * 4]


def test_people_who_are_kept_to_one_lane_take_its_headroom_alone():
    game = lanes(["a", "b", "c"], 90)
    game["targets"] = [{"id": "ship", "loss": 1, "teams": ["b"]}, {"id": "boat", "loss": 1}]
    game["windows"][0]["arrivals"]["boat"] = {"all": 100}
    assert capacities(game) == [[ALL_OF_IT, 90, ALL_OF_IT, ALL_OF_IT]]


def test_a_queue_takes_it_only_until_it_has_drained():
    game = lanes(["a"], 10, 130, 60, 10, queue={"penalty": 1, "must_clear": True})
    assert [own[0] for own in capacities(game)] == [ALL_OF_IT, 100, 90, ALL_OF_IT]
    assert max(figures(solve(game), "queue").values()) == 30


def test_a_queue_that_clears_only_if_it_is_shared_between_lanes_still_clears():
    game = lanes(["a", "b"], 10, 300, 0, queue={"penalty": 1, "must_clear": True})
    game["windows"][-1]["capacity"] = {"a": 50, "b": 50}
    assert figures(solve(game), "planned_capacity").items() >= {("0", "a"): ALL_OF_IT, ("2", "b"): 50}.items()


def test_a_game_too_large_to_place_keeps_its_posted_capacities(monkeypatch):
    monkeypatch.setattr(headroom._Effort, "spend", lambda *_: False)
    assert capacities(lanes(["a", "b"], 180)) == [[100] * 4]


@pytest.mark.parametrize(
    "changes", [{"capacity": {"b": 0}, "until_window": "0"}, {"arrivals_factor": 2}], ids=["closed lane", "more people"]
)
def test_a_revision_that_fits_the_posted_capacity_is_solved(changes):
    revised = Plan({"game": lanes(["a", "b"], 95, 20)}).revised(**changes).game
    result = solve(revised)
    assert [figures(result, "planned_capacity")[window, "a"] for window in "01"] == [95, ALL_OF_IT]
    assert "window '0', so less is kept" in result["warnings"][0]
    revised["headroom"] = {"surge": 0.1, "confidence": 0.95}
    assert "`required`" in refusal(revised).detail


def test_the_benchmarks_day_has_none():
    assert "headroom" not in instances.example("newark-day")
