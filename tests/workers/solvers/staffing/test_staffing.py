import random
from itertools import count

import numpy as np
import pytest

from app.messages.requests import JobRequest
from testbed import games
from tests.support import rules, tiny
from tests.support.enumerate_coverage import least_cost
from tests.support.solving import refusal, solve
from workers.kinds.staffing import StaffingAdapter
from workers.solvers.linear import Stopped, solve_milp
from workers.solvers.search import Search
from workers.solvers.staffing import auto, tuning
from workers.solvers.staffing.purchases import options_used, purchases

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


def arrays_of(game):
    request = JobRequest.model_validate({"game": game})
    return StaffingAdapter(request.game, request.options, np.inf).arrays


def test_the_options_that_a_proposal_used_are_enough_for_its_margin():
    game = games.staffing(0, 20, 60, 3)
    game["targets"] = [each | {"required_coverage": 0.4 * (n < 8)} for n, each in enumerate(game["targets"])]
    arrays = arrays_of(game)
    solution = solve_milp(purchases(arrays, [], below=3), Search(seconds=60, gap=0))
    used = options_used(arrays, solution)
    shares = solution.values[3:][solution.values[3:] > 0]
    assert len(used) < 12
    assert (shares @ arrays.fleet.covers[used] >= arrays.required * (1 + solution.values[2]) - 1e-8).all()


def test_a_trial_on_some_options_keeps_a_strategy_with_the_games_own_numbers():
    arrays, search = arrays_of(PAPER), Search(seconds=60, gap=0)
    list(auto._Trials(arrays, search)._trial(np.array([1, 2]), np.array([0, 2, 3])))
    timeline = search.best.build()
    assert set(timeline.option.tolist()) == {0, 2, 3}
    assert (arrays.fleet.coverage(timeline) >= arrays.required - 1e-8).all()


def test_a_purchase_that_fails_on_some_options_is_not_refuted(monkeypatch):
    monkeypatch.setattr(auto, "options_used", lambda *_: np.array([0]))
    # With nearly all of the time, the undercuts come to the best purchase before the bound's trial has realised it.
    monkeypatch.setattr(tuning, "UNDERCUT_TIME_SHARE", 1e9)
    monkeypatch.setattr(tuning, "FIRST_MARGINS", ())
    game = games.staffing(1, 8, 12, 2)
    result, best = solve(game), least_cost(game)
    assert (result["value"], result["bound"]) == (best, pytest.approx(best))


def test_no_purchase_has_two_bold_trials(monkeypatch):
    tried = []

    def fail(_, purchase, options=None):
        tried.append((*purchase.tolist(), options is None))
        return iter(())

    monkeypatch.setattr(auto._Trials, "_trial", fail)
    arrays, search = arrays_of(PAPER), Search(seconds=60, gap=0)
    search.keep_if_better(-6 / 3, lambda: None)
    search.prove(-5 / 3)
    list(auto._Trials(arrays, search)._from_above())
    assert tried == [(1, 1, False), (1, 1, True)]


@pytest.mark.parametrize(
    ("shortfalls", "steps"),
    [([8, 7, 6, 5, 4.5, 4.2], 3), ([8, 7, 3, 2.9, 2.8, 2.7, 2.6, 2.5, 2.4], 7), ([0.4**n for n in range(20)], 20)],
)
def test_a_bold_trial_lasts_while_its_shortfall_keeps_halving(shortfalls, steps, monkeypatch):
    """Each step takes one second by this clock."""
    monkeypatch.setattr(tuning, "BOLD_SECONDS", 1.5)
    assert list(auto.while_halving(shortfalls, count(100).__next__)) == shortfalls[:steps]


def test_a_target_that_nothing_can_cover_is_named():
    problem = refusal({**PAPER, "resources": PAPER["resources"][:1]})
    assert (problem.code, problem.body["targets"], "'t4'" in problem.detail) == ("infeasible", ["t4"], True)
