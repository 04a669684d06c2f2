import pytest

from testbed import games
from tests.support import instances, tiny
from tests.support.enumerate_coverage import optimum
from tests.support.solving import assert_honest, assert_optimal, faults, refusal, solve


@pytest.mark.parametrize("seed", range(8))
def test_every_algorithm_against_enumeration(seed):
    game = games.assignment(seed, 2 + seed % 2, 3, crossing=seed % 5)
    if seed % 3:
        game["attacker_types"] = [{"id": "x", "probability": 0.3}, {"id": "y", "probability": 0.7}]
        for target, kind in zip(game["targets"], "xyy", strict=True):
            target["attacker_type"] = kind
    if (best := optimum(game)) is None:
        assert refusal(game).code == "infeasible"
        return
    for algorithm in ("auto", "column_generation"):
        assert_optimal(solve(game, algorithm=algorithm), best)
    assert_honest(sampled := solve(game, algorithm="rand"), best)
    assert sampled["estimated"]


def test_a_bihierarchy_is_detected_and_realised_exactly():
    result = solve(games.assignment(0, 8, 30))
    assert (result["strategy"]["bihierarchy"], result["gap"]) == (True, pytest.approx(0, abs=1e-7))


@pytest.mark.parametrize("game", [instances.odd_cycle(5), games.marshals(0, 12, 14, 3, [2, 1])])
def test_a_marshal_game_in_this_form_has_the_same_value(game):
    types, tours = game["resources"], {each["id"]: each["targets"] for each in game["schedules"]}
    legal = [[r["id"], name] for r in types for name in r.get("schedules", tours)]
    limits = [([cell for cell in legal if cell[0] == r["id"]], r["count"]) for r in types]
    limits += [([cell for cell in legal if target["id"] in tours[cell[1]]], 1) for target in game["targets"]]
    limits += [([[r["id"], name] for r in types for name in tours if [r["id"], name] not in legal], 0)]
    general = {
        "kind": "allocation",
        "assets": [r["id"] for r in types],
        "objects": list(tours),
        "constraints": [{"id": f"c{n}", "cells": cells, "max": most} for n, (cells, most) in enumerate(limits)],
        "targets": [
            {**t, "weights": [[*cell, 1] for cell in legal if t["id"] in tours[cell[1]]]} for t in game["targets"]
        ],
    }
    result = solve(general)
    assert result["value"] == pytest.approx(solve(game)["value"], rel=2e-4)
    assert not result["strategy"]["bihierarchy"]


@pytest.mark.parametrize("seed", range(6))
def test_a_screening_game_in_this_form_has_the_same_value(seed):
    game = tiny.screening(seed, windows=1)
    game["teams"].append({"id": "waved", "resources": []})
    for number, team in enumerate(game["teams"]):
        team["detection"] = {
            m: (number + place) % 4 / 4 * bool(team["resources"]) for place, m in enumerate(game["attack_methods"])
        }
    teams, payoffs = game["teams"], {target["id"]: target["defender"] for target in game["targets"]}
    people = {f"{t}:{k}": n for t, levels in game["windows"][0]["arrivals"].items() for k, n in levels.items() if n}
    limits = [([[team["id"], name] for team in teams], n, n) for name, n in people.items()]
    for each in game["resources"]:
        limits.append(
            ([[t["id"], name] for t in teams if each["id"] in t["resources"] for name in people], 0, each["capacity"])
        )
    general = {
        "kind": "allocation",
        "assets": [team["id"] for team in teams],
        "objects": list(people),
        "constraints": [
            {"id": f"c{n}", "cells": cells, "min": low, "max": high} for n, (cells, low, high) in enumerate(limits)
        ],
        "attacker_types": [{"id": k["id"], "probability": k["attacker_probability"]} for k in game["risk_levels"]],
        "targets": [
            {
                "id": f"{name}:{method}",
                "defender": payoffs[name[0]],
                "attacker_type": name[-1],
                "weights": [[team["id"], name, team["detection"][method] / n] for team in teams],
            }
            for name, n in people.items()
            for method in game["attack_methods"]
        ],
    }
    assert solve(general)["value"] == pytest.approx(solve(game)["value"], rel=2e-4)


def test_coverage_that_can_pass_one_is_refused_at_once_or_by_the_worker():
    game = instances.example("inspectors")
    del game["constraints"][2]
    assert refusal(game).errors[0]["pointer"] == "/game/targets/0/weights"
    for constraint in game["constraints"]:
        constraint["min"] = 0
    assert "1.5" in faults(game)["/game/targets/0/weights"]


def test_an_unbounded_cell_and_rand_without_a_partition_are_refused():
    game = instances.example("inspectors")
    assert "['senior', 'air']" in faults({**game, "objects": [*game["objects"], "air"]})["/game/constraints"]
    game["constraints"][0]["min"] = 0
    assert "partition" in faults(game, algorithm="rand")["/options/algorithm"]
