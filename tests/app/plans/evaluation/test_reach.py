"""Whether a strategy can be carried out, beside an LP over all deployments. All numbers are invented."""

import itertools
import pickle
import random

import numpy as np
import orjson
import pytest
from scipy.optimize import linprog

from app.base.settings import Limits
from app.intake.requests import evaluate
from app.plans.evaluation.reach import NeedsSolver
from app.store.plans import pack
from testbed import games
from tests.support import tiny
from tests.support.enumerate_coverage import coverages
from tests.support.solving import read, solve
from workers.run import Run

NO_TIME = Limits(max_time_limit=1e-9)


def score(game, limits=None, **strategy):
    return orjson.loads(evaluate(orjson.dumps({"game": game, "strategy": strategy}), limits or Limits()))


def rules(found):
    return [each["rule"] for each in found["violations"]]


def named(game, coverage):
    return {target["id"]: float(chance) for target, chance in zip(game["targets"], coverage, strict=True)}


def is_mix(table, wanted, *, exactly):
    """Whether some mix of the table's rows is `wanted`, or at least that."""
    rows, limits = (np.r_[-table.T, table.T], np.r_[-wanted, wanted]) if exactly else (-table.T, -wanted)
    return linprog(np.zeros(len(table)), rows, limits, [np.ones(len(table))], [1]).success


def triangle(losses=(1, 1, 1)):
    """Any two tours clash, so only one of the two marshals can fly."""
    return {
        "kind": "schedules",
        "targets": [{"id": name, "loss": loss} for name, loss in zip("abc", losses, strict=True)],
        "schedules": [{"id": legs, "targets": list(legs)} for legs in ("ab", "bc", "ca")],
        "resources": [{"id": "x", "count": 2}],
    }


def cells(seed):
    """Three cells of which any two share a limit, so that their averages can promise too much."""
    rng, every = random.Random(seed), [["a", name] for name in "xyz"]
    return {
        "kind": "allocation",
        "assets": ["a"],
        "objects": list("xyz"),
        "constraints": [
            {"id": f"c{n}", "cells": list(pair), "min": int(rng.random() < 0.2), "max": rng.choice([1, 1, 2])}
            for n, pair in enumerate(itertools.combinations(every, 2))
        ],
        "targets": [{"id": cell[1], "loss": rng.randint(1, 9), "weights": [[*cell, 0.5]]} for cell in every],
    }


KINDS = {
    "tours": tiny.schedules,
    "general-sum tours": lambda seed: tiny.schedules(seed, True),
    "fixed tours": lambda seed: tiny.with_fixed(tiny.schedules(seed, seed % 2), seed),
    "posts": lambda seed: tiny.externalities(seed, seed % 2),
    "guards": lambda seed: tiny.guards(seed, seed % 2),
    "cells": cells,
}


@pytest.mark.parametrize("kind", KINDS)
def test_exactly_the_coverages_that_no_mix_gives_have_a_violation(kind):
    seen = set()
    for seed in range(12):
        game, rng = KINDS[kind](seed), np.random.default_rng(seed)
        if not len(table := coverages(game)):
            continue
        exactly = "attacker" in game["targets"][0]
        fullest = table[np.argsort(-table.sum(1))[:4]]
        mixed = (rng.dirichlet(np.ones(len(fullest))) @ fullest).clip(0, 1)
        for rounded in (mixed, mixed.round(2), mixed.round(3)):
            assert rules(score(game, coverage=named(game, rounded))) == [], seed
        for _ in range(2):
            moved = np.where(
                mixed % 1 > 0, (mixed + rng.normal(0.05, 0.1, len(mixed))).clip(1e-3 / 3, 0.9 + 1 / 13), mixed
            )
            found, reached = score(game, coverage=named(game, moved)), is_mix(table, moved, exactly=exactly)
            assert set(rules(found)) <= {"reach", "capacity"}, seed
            assert (rules(found) == []) == reached, seed
            seen.add(reached)
            if blamed := next((each["targets"] for each in found["violations"] if each["targets"]), None):
                own = [target["id"] in blamed for target in game["targets"]]
                assert not is_mix(table[:, own], moved[own], exactly=exactly), seed
    assert seen == {True, False}


def test_clashing_tours_are_refused_over_http_by_name(service):
    game = triangle()
    game["targets"].append({"id": "d", "loss": 1})
    game["schedules"].append({"id": "d", "targets": ["d"]})
    strategy = {"coverage": dict.fromkeys("abc", 0.9) | {"d": 0.1}}
    (found,) = service.http.post("/v1/evaluate", json={"game": game, "strategy": strategy}).json()["violations"]
    assert (found["rule"], found["targets"]) == ("reach", ["a", "b", "c"])


@pytest.mark.parametrize("typed", [0.67, 0.667, 0.666667])
def test_a_coverage_that_was_rounded_up_is_not_scored_above_the_optimum(typed):
    found = score(triangle(), coverage=dict.fromkeys("abc", typed))
    assert (rules(found), len(found["warnings"])) == ([], 1)
    assert -1 / 3 - (typed - 2 / 3) * 2 <= found["value"] <= -1 / 3 + 1e-12


@pytest.mark.parametrize("typed", [0.7, 0.68, 0.668, 0.66668, 1])
def test_more_than_rounding_is_a_violation(typed):
    assert rules(score(triangle(), coverage=dict.fromkeys("abc", typed))) == ["reach"]


def test_a_floor_that_was_rounded_down_is_kept_and_still_takes_its_units():
    targets = [{"id": "a", "loss": 0, "min_coverage": 1 / 3}, {"id": "b", "loss": 3}]
    found = score({"kind": "targets", "resource_count": 1, "targets": targets}, coverage={"a": 0.33, "b": 0.67})
    assert (rules(found), found["value"]) == ([], pytest.approx(-1, abs=1e-6))


def test_an_attacker_cannot_be_lured_to_one_leg_of_a_tour_by_leaving_it_out():
    targets = [{"id": name, "loss": 1, "attacker": {"covered": 0, "uncovered": 1}} for name in "ab"]
    game = triangle() | {"targets": targets, "schedules": [{"id": "ab", "targets": ["a", "b"]}]}
    assert rules(score(game, coverage={"a": 0.8, "b": 0.7})) == ["reach"]


def test_what_is_not_settled_in_time_is_a_violation_unless_a_legal_mix_shows_it():
    strategy = solve(game := games.marshals(1, 30, 60, 3, [4]))["strategy"]
    assert rules(score(game, NO_TIME, coverage=strategy["coverage"])) == ["unsettled"]
    assert rules(score(game, NO_TIME, **strategy)) == []


def test_the_first_page_of_a_mix_names_its_job_whose_plan_shows_the_rest():
    solved = Run(read(game := games.marshals(1, 30, 60, 3, [4]))).finish()
    strategy = solved.result["strategy"]
    page = {"items": strategy["mix"]["items"][:1], "next": f"/v1/jobs/{'a' * 32}/mix?cursor=1"}
    body = orjson.dumps({"game": game, "strategy": strategy | {"mix": strategy["mix"] | page}})
    with pytest.raises(NeedsSolver) as need:
        evaluate(body, NO_TIME, may_solve=False)
    assert pickle.loads(pickle.dumps(need.value)).job_id == "a" * 32
    assert rules(orjson.loads(evaluate(body, NO_TIME))) == ["unsettled"]
    assert rules(orjson.loads(evaluate(body, NO_TIME, plan=pack(solved.plan)))) == []


@pytest.mark.parametrize("taken", [["ab", "bc"], ["ab"], ["zz"], 7])
def test_a_mix_that_is_illegal_or_gives_another_coverage_shows_nothing(taken):
    mix = {"total": 1, "next": None, "items": [{"probability": 1, "deployment": {"assignments": {"x": taken}}}]}
    assert rules(score(triangle(), coverage=dict.fromkeys("abc", 1), mix=mix)) == ["reach"]


def clashing_teams(people):
    """Each team uses two of three resources, which take one person each."""
    return {
        "kind": "screening",
        "attack_methods": ["m"],
        "risk_levels": [{"id": level, "attacker_probability": 1 / len(people)} for level in people],
        "resources": [{"id": name, "capacity": 1, "detection": {"m": 0.5}} for name in "abc"],
        "teams": [{"id": pair or "none", "resources": list(pair)} for pair in ("ab", "bc", "ca", "")],
        "targets": [{"id": "f", "loss": 1}],
        "windows": [{"id": "w", "arrivals": {"f": people}}],
    }


@pytest.mark.parametrize("queue", [{}, {"queue": {"penalty": 1}}])
@pytest.mark.parametrize(("each", "broken"), [(1 / 6, []), (0.17, ["reach"]), (0.25, ["reach"])])
def test_loads_that_fit_only_on_average_are_a_violation(queue, each, broken):
    chances = dict.fromkeys(("ab", "bc", "ca"), each) | {"none": 1 - 3 * each}
    game = clashing_teams({"x": 1, "y": 1}) | queue
    assert rules(score(game, teams_by_risk_level={"x": chances, "y": chances})) == broken


def test_a_screening_results_own_strategy_is_reached():
    for seed in range(15):
        game = tiny.screening(seed)
        game["teams"].append({"id": "waved", "resources": []})
        assert rules(score(game, **solve(game)["strategy"])) == [], seed
