"""The methods for large and hard games, on games that are small enough to check."""

import math
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import linprog

from app.messages.requests import Options
from testbed import games, plain
from tests.support import tiny
from tests.support.enumerate_coverage import optimum
from tests.support.solving import assert_optimal, read, refusal, solve
from workers.run import ADAPTERS, Run
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto import first_order, maximin
from workers.solvers.coverage.auto.annealing import anneal, can_anneal
from workers.solvers.coverage.auto.first_order import relax_nearly
from workers.solvers.coverage.auto.reweighting import reweighted
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.evaluator import goal_of
from workers.solvers.coverage.model.marginal import relax
from workers.solvers.linear import Stopped, StopToken
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import Search


@pytest.fixture
def all_are_large(monkeypatch):
    monkeypatch.setattr(tuning, "INTERIOR_OPTIONS", 0)
    monkeypatch.setattr(tuning, "FIRST_ORDER_CHECKS", 25)


def stop(*_, **__):
    raise Stopped


@pytest.mark.parametrize("seed", range(15))
def test_tiny_games_match_enumeration_by_the_first_order_method(seed, all_are_large):
    game = tiny.schedules(seed)
    assert_optimal(solve(game), optimum(game))


@pytest.mark.parametrize("early", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_tiny_games_with_floors_match_enumeration_by_the_first_order_method(seed, early, all_are_large, monkeypatch):
    monkeypatch.setattr(tuning, "FLOORED_OPTIONS", 0 if early else math.inf)
    game = tiny.with_floors(tiny.schedules(seed), seed)
    if (best := optimum(game)) is None:
        assert refusal(game).body["targets"]
    else:
        assert_optimal(solve(game), best)


@pytest.mark.parametrize("overlap", ["forbidden", "allowed"])
@pytest.mark.parametrize(("count", "floors"), [(12, [1]), (100, [0.05]), (30, [0.3, 0.6, 0.9, 1])])
def test_the_first_order_method_meets_floors_exactly_and_prices_them(count, floors, overlap, all_are_large):
    free = games.marshals(0, 300, 900, 2, [8] * 4) | {"overlap": overlap}
    game = games.with_floors(free, 0, count, floors)
    arrays = ADAPTERS["schedules"](read(game).game, Options(), math.inf).arrays
    fleet, goal, search = arrays.fleet, goal_of(arrays), Search(seconds=60, gap=1e-4)
    near, best = relax_nearly(fleet, goal, search), relax(fleet, goal, search).worst
    load = fleet.covered_by @ near.shares
    assert (load >= goal.floors - 1e-11).all()
    assert overlap == "allowed" or load.max() <= 1 + 1e-11
    assert (np.bincount(fleet.type, near.shares) <= fleet.counts + 1e-11).all()
    assert best - 1e-4 < near.worst <= best + 1e-9 < near.bound + 2e-9 < best + 1e-4


def test_required_flights_that_share_a_tour_are_each_covered_exactly_once():
    covers = sp.csr_array(np.array([[1.0, 1], [1, 0], [0, 1]]))
    fleet = Fleet(covers=covers, type=np.zeros(3, int), counts=np.array([2]), exclusive=True)
    shares = first_order._onto_floors(fleet, np.array([0.5, 0.5, 0.49]), np.ones(2), StopToken())
    assert fleet.covered_by @ shares == pytest.approx([1, 1], abs=1e-12)
    assert shares == pytest.approx([0.5] * 3, abs=0.02)


@pytest.mark.parametrize("early", [False, True])
def test_floors_need_no_exact_lp_of_the_whole_game_and_many_need_none_at_all(early, all_are_large, monkeypatch):
    game = games.with_floors(games.marshals(0, 300, 900, 2, [8] * 4), 0, 20, [0.1, 0.6, 1])
    solved = []
    monkeypatch.setattr(tuning, "FLOORED_OPTIONS", 0 if early else math.inf)
    monkeypatch.setattr(maximin, "relax", lambda fleet, goal, stop: solved.append(goal) or relax(fleet, goal, stop))
    result = solve(game)
    assert (result["status"], result["proof"]) == ("optimal", "certificate")
    assert [goal.active_targets.sum() for goal in solved] == ([] if early else [20])


def through_a_hub():
    """Tours with the hub are worth twice the others, and would cover it twenty times over."""
    game = games.marshals(2, 120, 200, 2, [10, 10])
    game["targets"].append({"id": "hub", "loss": 1})
    for number in range(0, 120, 4):
        flights = ["hub", *(f"t{number + each}" for each in range(4))]
        game["schedules"].append({"id": f"by-hub{number}", "targets": flights})
        game["resources"][0]["schedules"].append(f"by-hub{number}")
    return game


@pytest.mark.parametrize("overlap", ["forbidden", "allowed"])
def test_the_first_order_method_alone_closes_the_gap_with_a_certificate(overlap, all_are_large, monkeypatch):
    game = games.marshals(0, 300, 900, 2, [8] * 4)
    monkeypatch.setattr(maximin, "relax", stop)
    result = solve(game | {"overlap": overlap})
    assert result["proof"] == "certificate"
    assert_optimal(result, plain.marginal_lp(game, "interior"))


def test_a_crowded_target_is_priced_and_a_corner_follows_if_the_near_answer_cannot_be_decomposed(
    all_are_large, monkeypatch
):
    game, best = through_a_hub(), plain.marginal_lp(through_a_hub(), "interior")
    monkeypatch.setattr(maximin, "ColumnGeneration", stop)
    with monkeypatch.context() as lossy:
        decompose, kept = maximin.decompose_marginals, iter([0.99])
        lossy.setattr(
            maximin,
            "decompose_marginals",
            lambda fleet, shares, *a, **k: decompose(fleet, next(kept, 1) * shares, *a, **k),
        )
        assert_optimal(solve(game), best, gap=1e-8)
    monkeypatch.setattr(maximin, "relax", stop)
    near = solve(game)
    assert (near["bound"], near["proof"]) == (pytest.approx(best, rel=3e-5), "certificate")
    assert near["value"] == pytest.approx(best, rel=0.02)


def test_a_mix_that_must_be_listed_whole_is_kept_short_by_the_exact_lp(all_are_large, monkeypatch):
    monkeypatch.setattr("workers.run._MOST_LISTED", 1000)
    request = read(games.marshals(0, 300, 900, 2, [8] * 4))
    whole, paged = (Run(request).finish(path).result for path in (None, "/mix"))
    assert whole["gap"] == 0 < paged["gap"]


def test_a_gap_that_it_cannot_reach_is_left_to_the_exact_lp_after_a_good_strategy(all_are_large, monkeypatch):
    game = games.marshals(0, 300, 900, 2, [8] * 4)
    assert solve(game, gap=0)["gap"] == 0
    monkeypatch.setattr(maximin, "relax", stop)
    assert 0 < solve(game, gap=0)["gap"] < 1e-4


@pytest.mark.parametrize("seed", range(4))
def test_reweighting_nears_the_best_mix(seed):
    rng = np.random.default_rng(seed)
    covered, losses = rng.random((120, 40)) < 0.6, rng.uniform(0.2, 1, 40)
    rows = np.c_[covered.T * -losses[:, None], np.ones(40)]
    best = -linprog([0] * 120 + [-1], rows, -losses, [[1] * 120 + [0]], [1], [(0, 1)] * 120 + [(-1, 0)]).fun
    chances = reweighted(covered, payoffs := Payoffs(0 * losses, -losses), StopToken())
    assert (chances.min(), chances.sum()) == (0, pytest.approx(1))
    assert payoffs.at(chances @ covered).min() == pytest.approx(best, rel=3e-3)


def as_two_types(cameras):
    """Each type has every other post."""
    posts = [{"id": each["id"], "targets": each["protects"]} for each in cameras["targets"]]
    return {
        "kind": "schedules",
        "overlap": "allowed",
        "targets": [{"id": each["id"], "loss": each["loss"]} for each in cameras["targets"]],
        "schedules": posts,
        "resources": [
            {"id": f"type{n}", "count": cameras["resource_count"] // 2, "schedules": [p["id"] for p in posts[n::2]]}
            for n in range(2)
        ],
    }


@pytest.mark.parametrize("written", [dict, as_two_types])
def test_annealed_cameras_come_near_the_bound_with_no_master(written, monkeypatch):
    for name, value in {"MANY_TARGETS": 50, "ANNEALING_SWEEPS": (20, 80), "KEPT_A_CHAIN": 8}.items():
        monkeypatch.setattr(tuning, name, value)
    monkeypatch.setattr(maximin, "ColumnGeneration", stop)
    game = written(games.cameras(0, 13, 12))
    annealed = solve(game, draws="mix")["gap"]
    monkeypatch.setattr(maximin, "anneal", lambda *_: [])
    assert annealed < 0.06 < solve(game, draws="mix")["gap"]


def test_annealing_takes_no_option_twice_and_is_kept_from_games_that_forbid_overlap(monkeypatch):
    monkeypatch.setattr(tuning, "ANNEALING_SWEEPS", (2, 2))
    fleet = Fleet(covers=sp.eye_array(4, format="csr"), type=np.zeros(4, int), counts=np.array([3]), exclusive=False)
    needy = np.ones(4, bool)
    for deployments in anneal(fleet, Payoffs(np.zeros(4), -np.array([1, 0.01, 0.01, 0.01])), needy, StopToken()):
        assert all(len(set(each.tolist())) == len(each) <= 3 for each in deployments)
    assert (can_anneal(fleet, needy), can_anneal(replace(fleet, exclusive=True), needy)) == (True, False)
