"""Targets on which cover is worse for the defender, or better for the attacker."""

import numpy as np
import orjson
import pytest

from app.base.settings import Limits
from app.games.target_table import TargetTable
from app.intake.requests import describe, evaluate
from testbed import games
from tests.support.enumerate_coverage import optimum
from tests.support.enumerate_guarantees import best_by_integer_program, best_guarantee, guaranteed, tiny_game
from tests.support.solving import assert_optimal, faults, read, refusal, solve
from workers.run import Run
from workers.solvers.targets.lures import _sums_over

SHRINE = {
    "kind": "targets",
    "resource_count": 2,
    "targets": [{"id": "gate", "loss": 4}, {"id": "shrine", "defender": {"covered": -6, "uncovered": -2}}],
}


def swapped(game, side, every):
    for target in game["targets"][::every]:
        target[side] = {"covered": target[side]["uncovered"], "uncovered": target[side]["covered"]}
    return game


@pytest.mark.parametrize("error", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_auto_finds_the_best_guarantee(seed, error):
    game = tiny_game(seed, "targets", unordered=True, error=error)
    if (best := best_guarantee(game)) is None:
        assert refusal(game).code == "infeasible"
    else:
        assert_optimal(result := solve(game), best)
        assert result["value"] == pytest.approx(guaranteed(game, result["strategy"]["coverage"], 1e-7))


@pytest.mark.parametrize("seed", range(12))
def test_auto_weighs_cover_that_lures_him_against_cover_that_deters_him(seed):
    game = swapped(games.guards(seed, 12, 1 + seed % 2), "attacker", 3) | {"attacker_error": 1 + seed}
    assert_optimal(solve(game), best_by_integer_program(game))


@pytest.mark.parametrize("seed", range(60))
def test_a_zero_sum_optimum_has_a_certificate(seed):
    game = tiny_game(seed, "targets", unordered=True, error=False, general=False)
    if (best := optimum(game)) is not None:
        assert_optimal(result := solve(game), best)
        assert result["proof"] == "certificate"


@pytest.mark.parametrize("general", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_eraser_finds_the_strong_equilibrium(seed, general):
    game = tiny_game(seed, "targets", unordered=True, error=False, general=general)
    game["targets"] = [each | {"min_coverage": 0} for each in game["targets"]]
    assert_optimal(solve(game, algorithm="eraser"), optimum(game, algorithm="eraser"))


def test_a_guard_that_could_only_do_harm_is_left_idle():
    result = solve(SHRINE)
    assert (result["value"], result["strategy"]["coverage"]) == (-2, {"gate": 1, "shrine": 0})
    assert read(SHRINE).game.deployment_bytes() == 0


def test_a_floor_that_does_harm_is_met_and_priced():
    result = solve(SHRINE | {"targets": [each | {"min_coverage": 0.5} for each in SHRINE["targets"]]})
    assert (result["value"], result["bound"], result["proof"]) == (-4, -4, "certificate")


def test_every_answer_names_them():
    body = {"game": SHRINE, "strategy": {"coverage": {"gate": 1, "shrine": 0.25}}}
    scored = orjson.loads(evaluate(orjson.dumps(body), Limits()))
    assert scored["value"] == -3
    for answer in (solve(SHRINE), scored, describe(orjson.dumps({"game": SHRINE}), Limits()).model_dump()):
        assert [(each["code"], each["ids"]) for each in answer["notices"]] == [("unordered_payoffs", ["shrine"])]


@pytest.mark.parametrize("algorithm", ["origami", "origami_milp"])
@pytest.mark.parametrize("side", ["defender", "attacker"])
def test_origami_refuses_them_by_name(algorithm, side):
    game = swapped(games.guards(0, 4, 1), side, 3)
    assert isinstance(read(game).game.targets, TargetTable)
    assert "on 't0', 't3'. These do: auto, eraser." in faults(game, algorithm=algorithm)["/options/algorithm"]


@pytest.mark.parametrize("side", ["defender", "attacker"])
@pytest.mark.parametrize("game", [games.marshals(0, 4, 3, 2, [1], True), games.externalities(0, 4, 1, 0.5)])
def test_other_kinds_refuse_them(game, side):
    assert list(faults(swapped(orjson.loads(orjson.dumps(game)), side, 4))) == [f"/game/targets/0/{side}"]


def test_many_lures_are_solved_without_a_table_of_pairs():
    game = swapped(games.guards(0, 20_000, 20), "attacker", 2) | {"attacker_error": 10}
    assert Run(read(game)).finish().result["status"] == "optimal"


@pytest.mark.parametrize("size", [0, 1, 2, 7, 8, 33])
def test_sums_over_ranges_keep_small_amounts_beside_huge_ones(size):
    rng = np.random.default_rng(size)
    (first, end), amounts = rng.integers(0, size + 1, (2, 20)), 10.0 ** rng.integers(0, 30, 20)
    wanted = [amounts[(first <= place) & (place < end)].sum() for place in range(size)]
    assert _sums_over(first, end, amounts, size) == pytest.approx(wanted, rel=1e-12)
