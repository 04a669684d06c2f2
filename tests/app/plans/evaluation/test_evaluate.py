"""Scores of strategies that callers bring, by hand and beside the audit's. All numbers are invented."""

from operator import itemgetter

import orjson
import pytest

from app.base.problems import Problem
from app.base.settings import Limits
from app.intake.requests import evaluate
from testbed import games
from tests.support import instances
from tests.support.solving import solve

HALF = {"checked": 0.5, "waved": 0.5}
QUEUED = instances.checkpoint() | {"queue": {"penalty": 0.01, "waiting": {"xray": 900}}}


def score(game, **strategy):
    return orjson.loads(evaluate(orjson.dumps({"game": game, "strategy": strategy}), Limits()))


def overloads(found):
    return list(map(itemgetter("rule", "window", "resource", "load", "capacity"), found["violations"]))


@pytest.mark.parametrize(
    "game",
    [
        *map(instances.example, ("checkpoint", "marshals", "canine-units", "cameras", "inspectors")),
        QUEUED,
        instances.checkpoint() | {"headroom": {"surge": 0.1, "confidence": 0.95}},
        games.screening_hour(1, 20),
        instances.odd_cycle() | {"targets": [*instances.odd_cycle()["targets"], {"id": "bare", "loss": 9}]},
    ],
)
def test_a_results_own_strategy_is_worth_its_value_and_breaks_nothing(game):
    result = solve(game)
    found = score(game, **result["strategy"])
    assert (found["value"], found["violations"]) == (pytest.approx(result["value"], rel=1e-9), [])
    assert found["coverable"] == (result["coverable"] and pytest.approx(result["coverable"]["value"]))
    assert [each["defender_utility"] for each in found["attacks"]] == pytest.approx(
        [each["defender_utility"] for each in result["attacks"]]
    )
    assert not any("rounding" in warning for warning in found["warnings"])


def test_teams_by_level_are_scored_and_each_overload_is_listed(service):
    strategy = {"teams_by_risk_level": {"x": {"checked": 0.6, "waved": 0.4}, "y": {"checked": 0.2, "waved": 0.8}}}
    found = service.http.post("/v1/evaluate", json={"game": instances.two_windows(), "strategy": strategy}).json()
    assert found["value"] == pytest.approx(-(4 + 8) / 2)
    assert overloads(found) == [("capacity", "late", "perfect", 14, 10)]
    assert [(each["attacker_type"], each["defender_utility"]) for each in found["attacks"]] == [("x", -4), ("y", -8)]


@pytest.mark.parametrize(("must_clear", "left"), [(False, []), (True, [("late", 22, 10)])])
def test_with_a_queue_overloads_wait_at_a_price(must_clear, left):
    game = instances.two_windows() | {"queue": {"penalty": 0.1, "must_clear": must_clear, "waiting": {"perfect": 2}}}
    found = score(game, teams_by_risk_level={"x": HALF, "y": HALF})
    assert found["value"] == pytest.approx(-5 - 0.1 * (7 + 12))
    assert [(each["window"], each["load"], each["capacity"]) for each in found["violations"]] == left


def test_a_barred_team_and_a_load_in_the_headroom_are_violations():
    game, third = instances.two_windows() | {"headroom": {}}, {"checked": 0.333, "waved": 0.6665}
    game["risk_levels"][0]["teams"] = ["checked"]
    found = score(game, teams_by_risk_level={"x": third, "y": third})
    assert [each["rule"] for each in found["violations"]] == ["headroom", "headroom", "teams"]
    assert found["violations"][0]["capacity"] < found["violations"][0]["load"] <= 10
    assert "of 'x' go through 'waved'" in found["violations"][2]["detail"]
    assert "Chances were rescaled to sum to 1." in found["warnings"]
    assert found["value"] == pytest.approx(-10 * 0.6665 / 0.9995)


@pytest.mark.parametrize(("policy", "rules"), [("per_risk_level", set()), ("uniform", {"policy"})])
def test_telling_people_apart_breaks_a_policy_that_does_not(policy, rules):
    strategy = {"x": {"checked": 0.1, "waved": 0.9}, "y": {"waved": 1}}
    found = score(instances.two_windows() | {"policy": policy}, teams_by_risk_level=strategy)
    assert {each["rule"] for each in found["violations"]} == rules


def test_a_coverage_is_attacked_by_his_payoffs_and_checked_against_the_units_and_the_floors():
    game = instances.example("canine-units") | {"attacker_error": 0}
    game["targets"][-1]["min_coverage"] = 0.1
    found = score(game, coverage={"international": 1, "terminal-1": 1, "terminal-3": 1, "cargo": 0.5})
    assert (found["value"], found["attacks"][0]["target"]) == (-7, "rail-station")
    assert overloads(found) == [("min_coverage", None, None, None, None), ("capacity", None, "units", 3.5, 3)]
    assert found["violations"][0]["targets"] == ["car-park"]


def test_each_type_of_attacker_counts_by_his_probability():
    game = instances.example("inspectors")
    game["attacker_types"] = [{"id": "one", "probability": 0.25}, {"id": "two", "probability": 0.75}]
    for target, attacker, loss in zip(game["targets"], ("one", "two", "two"), (8, 4, 1), strict=True):
        target |= {"attacker_type": attacker, "loss": loss}
    assert score(game, coverage={game["targets"][1]["id"]: 0.5})["value"] == pytest.approx(-0.25 * 8 - 0.75 * 2)


POSTS = [{"id": "a", "loss": 1, "protects": ["b"]}, {"id": "b", "loss": 1}, {"id": "c", "loss": 1}]


@pytest.mark.parametrize(
    ("game", "most"),
    [(instances.example("marshals"), 5), ({"kind": "externalities", "resource_count": 1, "targets": POSTS}, 2)],
)
def test_covering_everything_takes_more_units_than_there_are(game, most):
    found = score(game, coverage={target["id"]: 1 for target in game["targets"]})
    assert found["violations"][0]["capacity"] == most


CATEGORY = {"target": "ship", "risk_level": "x", "teams": HALF}


@pytest.mark.parametrize(
    ("game", "strategy", "pointer", "words"),
    [
        (None, {"teams_by_risk_level": {"x": HALF}}, "/strategy/teams_by_risk_level/y", "required"),
        (
            None,
            {"teams_by_risk_level": {"x": HALF, "y": {"wave": 1}}},
            "/strategy/teams_by_risk_level/y/wave",
            "'waved'",
        ),
        (
            None,
            {"teams_by_risk_level": {"x": HALF, "y": {"waved": 0.9}}},
            "/strategy/teams_by_risk_level/y",
            "sum to 0.9",
        ),
        (None, {"windows": [{"id": "early", "categories": [CATEGORY]}]}, "/strategy/windows", "missing: 3"),
        (
            None,
            {"windows": [{"id": "early", "categories": [CATEGORY] * 2}]},
            "/strategy/windows/0/categories/1",
            "twice",
        ),
        (None, {}, "/strategy", "either"),
        (None, {"coverage": {}}, "/strategy/coverage", "no field"),
        ("marshals", {"coverage": {"MCI-BN": 1}}, "/strategy/coverage/MCI-BN", "'MCI-BNA'"),
        ("marshals", {"coverage": {"MCI-BNA": 1.5}}, "/strategy/coverage/MCI-BNA", "less than or equal to 1"),
        ("road-checks", {"coverage": {}}, "/game/kind", "These kinds can"),
    ],
)
def test_a_faulty_strategy_is_refused_at_its_place(game, strategy, pointer, words):
    with pytest.raises(Problem) as refusal:
        score(instances.example(game) if game else instances.two_windows(), **strategy)
    assert words in {each["pointer"]: each["detail"] for each in refusal.value.errors}[pointer]
