import random

import pytest

from testbed import games
from tests.support import rules, tiny
from tests.support.enumerate_coverage import least_cost
from tests.support.solving import refusal, solve
from workers.solvers.linear import Stopped
from workers.solvers.staffing import auto

PAPER = {
    "kind": "staffing",
    "targets": [{"id": f"t{n}", "required_coverage": q} for n, q in enumerate([2 / 3, 1, 1, 1 / 3], 1)],
    "schedules": [
        {"id": "s1", "targets": ["t1"]},
        {"id": "s2", "targets": ["t2", "t3"]},
        {"id": "s3", "targets": ["t3", "t4"]},
    ],
    "resources": [{"id": "a", "cost": 2, "schedules": ["s1", "s2"]}, {"id": "b", "cost": 3, "schedules": ["s2", "s3"]}],
}


def test_the_example_of_bhattacharya_2011_costs_five():
    result = solve(PAPER)
    assert (result["value"], result["bound"], result["attacks"]) == (5, pytest.approx(5), [])
    assert result["strategy"]["purchase"] == {"a": 1, "b": 1}


@pytest.mark.parametrize("seed", range(25))
def test_auto_matches_enumeration_and_greedy_is_no_cheaper(seed):
    rng, tours = random.Random(seed), tiny.schedules(seed)
    reached = {target for schedule in tours["schedules"] for target in schedule["targets"]}
    levels = [0, 1] if seed % 5 == 0 else [0, 0.1, 1 / 3, 0.5, 0.9, 1]
    game = {
        "kind": "staffing",
        "targets": [
            {"id": t["id"], "required_coverage": rng.choice(levels) * (t["id"] in reached)} for t in tours["targets"]
        ],
        "schedules": tours["schedules"],
        "resources": [
            {k: v for k, v in each.items() if k != "count"} | {"cost": rng.randint(0, 4)} for each in tours["resources"]
        ],
    }
    ours, theirs, best = solve(game), solve(game, algorithm="greedy"), least_cost(game)
    assert (ours["status"], ours["value"]) == ("optimal", best)
    assert theirs["bound"] - 1e-9 <= best <= theirs["value"]
    assert len(theirs["strategy"]["lotteries"]) == sum(theirs["strategy"]["purchase"].values())


def test_greedys_independent_draws_average_to_its_coverage():
    game = games.staffing(0, 20, 30, 2)
    result = solve(game, algorithm="greedy", deployments=1500, seed=0)
    for name, coverage in result["strategy"]["coverage"].items():
        seen = sum(rules.protected(game, each)[name] for each in result["deployments"]) / 1500
        assert seen == pytest.approx(coverage, abs=0.06)


def test_a_useful_force_and_the_lps_bound_come_before_any_integer_program(monkeypatch):
    def stop(*_, **__):
        raise Stopped

    monkeypatch.setattr(auto, "solve_milp", stop)
    game = games.staffing(0, 60, 150, 3)
    result, greedy = solve(game), solve(game, algorithm="greedy")
    assert result["bound"] == pytest.approx(greedy["bound"])
    assert result["value"] <= 1.35 * result["bound"] < greedy["value"]


def test_a_target_that_nothing_can_cover_is_named():
    problem = refusal({**PAPER, "resources": PAPER["resources"][:1]})
    assert (problem.code, problem.body["targets"], "'t4'" in problem.detail) == ("infeasible", ["t4"], True)
