"""The method for networks of many small bases, compared with the exact LP of the whole game."""

import math

import numpy as np
import pytest

from app.messages.requests import Options
from testbed import games
from tests.support import tiny
from tests.support.enumerate_coverage import optimum
from tests.support.lexicographic import payoffs
from tests.support.solving import assert_optimal, read, refusal, solve
from workers.run import ADAPTERS, Run
from workers.solvers.coverage import auto, tuning
from workers.solvers.coverage.auto import marginal_tiers, maximin
from workers.solvers.coverage.auto.bottleneck import relax_at_bottleneck
from workers.solvers.coverage.model.evaluator import goal_of
from workers.solvers.coverage.model.marginal import relax
from workers.solvers.search import Search


@pytest.fixture
def all_are_large(monkeypatch):
    settings = {"BOTTLENECK_OPTIONS": 0, "BOTTLENECK_NEIGHBOURS": 2, "BOTTLENECK_SHARE": 1, "FIRST_HELD": 2}
    for name, value in (settings | {"BOTTLENECK_ROUNDS": 30}).items():
        monkeypatch.setattr(tuning, name, value)


def fleet_and_goal(game):
    arrays = ADAPTERS["schedules"](read(game).game, Options(), math.inf).arrays
    return arrays.fleet, goal_of(arrays)


def with_losses(game):
    return game | {"targets": [each | {"loss": 1 + number % 10} for number, each in enumerate(game["targets"])]}


VARIANTS = {
    "equal losses": dict,
    "unequal losses": with_losses,
    "overlap": lambda game: game | {"overlap": "allowed"},
    "floors": lambda game: games.with_floors(game, 0, 6, [0.5, 1]),
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("seed", range(2))
def test_its_marginals_are_legal_and_worth_as_much_as_the_exact_lp(seed, variant, all_are_large):
    (fleet, goal), search = fleet_and_goal(VARIANTS[variant](games.small_bases(seed, 800))), Search(seconds=60, gap=0)
    found, best = relax_at_bottleneck(fleet, goal, search), relax(fleet, goal, search).worst
    load = fleet.covered_by @ found.shares
    assert [goal.worst(load), found.worst, found.bound] == pytest.approx([best] * 3, abs=1e-8)
    assert goal.floors_met(load)
    assert not fleet.exclusive or load.max() <= 1 + 1e-9
    assert (np.bincount(fleet.type, found.shares) <= fleet.counts + 1e-9).all()


@pytest.mark.parametrize("floors", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_tiny_games_match_enumeration(seed, floors, all_are_large, monkeypatch):
    monkeypatch.setattr(tuning, "FLOORED_OPTIONS", 0)
    game = tiny.with_floors(tiny.schedules(seed), seed) if floors else tiny.schedules(seed)
    if (best := optimum(game)) is None:
        assert refusal(game).body["targets"]
    else:
        assert_optimal(solve(game), best)


def test_one_descent_gives_the_value_and_the_tiers(all_are_large, monkeypatch):
    game = with_losses(games.small_bases(0, 1000))
    monkeypatch.setattr(tuning, "EXACT_TIER_OPTIONS", 0)
    with monkeypatch.context() as patch:
        patch.setattr(auto, "relax_at_bottleneck", lambda *_: None)
        usual = Run(read(game)).finish().result
    monkeypatch.delattr(maximin, "relax")
    monkeypatch.delattr(marginal_tiers, "smooth_tiers")
    found = Run(read(game)).finish().result
    assert (found["coverable"]["gap"], found["proof"]) == (0, "certificate")
    assert payoffs(game, found)[:400] == pytest.approx(payoffs(game, usual)[:400], rel=0.05)


def test_the_tiers_are_raised_anew_if_its_marginals_were_not_realised(all_are_large, monkeypatch):
    descents, descend = [], marginal_tiers.smooth_tiers
    monkeypatch.setattr(tuning, "EXACT_TIER_OPTIONS", 0)
    monkeypatch.setattr(maximin.MaximinSolver, "_from_the_near_answer", lambda *_: [])
    monkeypatch.setattr(maximin.MaximinSolver, "_by_many_deployments", lambda *_: [])
    monkeypatch.setattr(marginal_tiers, "smooth_tiers", lambda *given: descents.append(1) or descend(*given))
    Run(read(with_losses(games.small_bases(0, 800)))).finish()
    assert descents == [1]


def test_bases_that_all_share_flights_are_left_to_other_methods(monkeypatch):
    monkeypatch.setattr(tuning, "BOTTLENECK_OPTIONS", 0)
    monkeypatch.setattr(tuning, "BOTTLENECK_SHARE", 1)
    shared, apart = games.marshals(0, 150, 600, 2, [1] * 20), games.small_bases(0, 4000)
    found = [relax_at_bottleneck(*fleet_and_goal(game), Search(seconds=60, gap=0)) for game in (shared, apart)]
    assert [each is None for each in found] == [True, False]


def test_many_floors_that_cannot_be_met_are_refused_by_name(all_are_large, monkeypatch):
    monkeypatch.setattr(tuning, "FLOORED_OPTIONS", 0)
    assert refusal(games.with_floors(games.small_bases(0, 400), 0, 200, [0.9])).body["targets"]
