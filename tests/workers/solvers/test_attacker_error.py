"""The guarantee against an attacker whose payoffs are not quite known, in every kind that takes `attacker_error`."""

import numpy as np
import orjson
import pytest

from app.base.settings import Limits
from app.intake.requests import evaluate
from testbed import games
from tests.support.enumerate_guarantees import (
    best_by_integer_program,
    best_guarantee,
    crowded_game,
    guaranteed,
    tiny_game,
)
from tests.support.programs import exactly
from tests.support.revising import plan
from tests.support.solving import assert_honest, assert_optimal, certificate, faults, read, refusal, solve
from workers.run import Run
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.questions import Questions
from workers.solvers.linear import Stopped
from workers.verify.checks import verify

KINDS = ["targets", "schedules", "externalities"]


def target(name, own, theirs):
    sides = ("covered", "uncovered")
    return {
        "id": name,
        "defender": dict(zip(sides, own, strict=True)),
        "attacker": dict(zip(sides, theirs, strict=True)),
    }


def decoy(kind="targets", error=1):
    """He gets 4 at `decoy`, which costs little. To be more than 2 behind that, `vault` needs a coverage over 0.8."""
    targets = [target("decoy", (-1, -1), (4, 4)), target("vault", (-5, -20), (0, 10))]
    game = {"kind": kind, "targets": targets, "attacker_error": error}
    if kind == "schedules":
        return game | {"schedules": [{"id": "s", "targets": ["vault"]}], "resources": [{"id": "r", "count": 1}]}
    return game | {"resource_count": 1}


def assert_guaranteed(game, result):
    sure = guaranteed(game, result["strategy"]["coverage"], 1e-7)
    assert (result["ties"], result["value"]) == ("against_defender", pytest.approx(sure, abs=1e-9))
    assert result["value"] == result["guaranteed_value"] == result["attacks"][0]["defender_utility"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(40))
def test_the_guarantee_is_the_best_that_enumeration_finds(kind, seed):
    game = tiny_game(seed, kind)
    if (best := best_guarantee(game)) is None:
        assert refusal(game).code == "infeasible"
    else:
        assert_optimal(result := solve(game), best)
        assert_guaranteed(game, result)


@pytest.mark.parametrize("seed", range(24))
def test_so_it_is_where_cover_cannot_be_kept_off_a_target(seed):
    game = crowded_game(seed)
    assert_optimal(result := solve(game), best_by_integer_program(game))
    assert_guaranteed(game, result)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [4, 22, 28, 31, 83, 85])
def test_so_it_is_with_payoffs_of_very_different_sizes(kind, seed):
    game = tiny_game(seed, kind, wide=True)
    assert_optimal(solve(game), best_guarantee(game, exactly))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("error", "struck", "value"), [(1, "decoy", -1), (1.999, "decoy", -1), (2, "vault", -5)])
def test_a_target_exactly_twice_the_error_behind_may_be_attacked(kind, error, struck, value):
    result = solve(decoy(kind, error))
    assert_optimal(result, value)
    assert result["attacks"][0]["target"] == struck


@pytest.mark.parametrize("game", [games.guards(0, 20, 5), crowded_game(0), crowded_game(1)])
def test_no_error_changes_nothing_and_the_extremes_meet_the_known_values(game):
    plain = {name: part for name, part in game.items() if name != "attacker_error"}
    known, unchanged = (solve(each, seed=1) | {"seconds": 0} for each in (plain, game | {"attacker_error": 0}))
    assert known == unchanged
    assert solve(game | {"attacker_error": 1e-12})["value"] == pytest.approx(known["value"], rel=2e-4)
    maximin = solve(plain | {"targets": [each | {"attacker": None} for each in game["targets"]]})
    assert solve(game | {"attacker_error": 1e15})["value"] == pytest.approx(maximin["value"], rel=2e-4)


def test_many_targets_are_solved_without_a_table_of_pairs():
    game = games.guards(0, 50_000, 5000) | {"attacker_error": 10}
    assert Run(read(game)).finish().result["status"] == "optimal"


@pytest.mark.parametrize("game", [games.externalities(1, 100, 5, 0.1), games.marshals(1, 200, 1000, 2, [10], True)])
def test_spreading_and_shuffling_vary_the_plan_and_keep_its_guarantee(game):
    game = game | {"attacker_error": 10}
    shuffled, listed = solve(game), solve(game, draws="mix")
    assert (shuffled["status"], shuffled["value"]) == ("optimal", pytest.approx(listed["value"], abs=1e-7))
    assert_guaranteed(game, shuffled)


def test_even_mixes_start_a_game_with_many_targets(monkeypatch):
    monkeypatch.setattr(tuning, "MANY_TARGETS", 1)
    assert_optimal(solve(game := crowded_game(3)), best_by_integer_program(game))


def test_spare_guards_are_used_on_all_but_the_target_that_draws_him():
    targets = [target("draw", (0, -1), (0, 10)), *(target(name, (0, -9), (0, 4)) for name in "ab")]
    result = solve({"kind": "targets", "resource_count": 3, "targets": targets, "attacker_error": 1})
    assert sum(result["strategy"]["coverage"].values()) > 2.5


@pytest.mark.parametrize("questions", range(3))
def test_a_search_that_is_stopped_has_a_true_value_and_bound(monkeypatch, questions):
    allowed, relax = iter(range(questions)), Questions.relax

    def until_stopped(*given):
        if next(allowed, None) is None:
            raise Stopped
        return relax(*given)

    monkeypatch.setattr(Questions, "relax", until_stopped)
    game = crowded_game(3)
    assert_honest(result := solve(game), best_by_integer_program(game))
    assert_guaranteed(game, result)
    assert result["stopped_by"] == "time_limit" or questions


@pytest.mark.parametrize("kind", KINDS)
def test_a_zero_sum_game_refuses_an_error(kind):
    game = decoy(kind)
    game["targets"] = [each | {"attacker": None} for each in game["targets"]]
    assert "zero-sum" in faults(game)["/game/attacker_error"]
    assert solve(game | {"attacker_error": 0})["ties"] is None


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("coverage", "value"), [(0.7, -9.5), (0.8, -8), (0.81, -1)])
def test_an_evaluation_allows_for_the_error(kind, coverage, value):
    body = orjson.dumps({"game": decoy(kind), "strategy": {"coverage": {"vault": coverage}}})
    assert orjson.loads(evaluate(body, Limits()))["value"] == pytest.approx(value)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("ties", ["against_defender", "for_defender"])
def test_verify_rejects_a_value_that_needs_a_smaller_error(kind, ties):
    written = certificate(decoy(kind))
    assert "off by 1." in verify(orjson.dumps(written))[1].words
    written["request"]["game"]["attacker_error"], written["result"]["ties"] = 3, ties
    assert verify(orjson.dumps(written))[1].status == "fails"


def test_verify_rejects_an_attack_from_outside_the_window():
    game = decoy()
    game["targets"].append(target("shed", (-1, -1), (1.9, 1.9)))
    written = certificate(game)
    written["result"]["attacks"][0] |= {"target": "shed", "attacker_utility": 1.9}
    assert "not the attacker's best" in verify(orjson.dumps(written))[1].words


def test_a_revision_keeps_the_error():
    revised = plan(decoy("schedules")).revised(min_coverage={"vault": 0.1}).game
    assert (revised["attacker_error"], solve(revised)["value"]) == (1, -1)


def test_the_guarantee_falls_as_the_error_grows():
    values = [solve(games.guards(3, 20, 5) | {"attacker_error": error})["value"] for error in (0, 0.2, 2, 10, 200)]
    assert (np.diff(values) < 0).all()
