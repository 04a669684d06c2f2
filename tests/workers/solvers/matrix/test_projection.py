import math

import numpy as np
import pytest

from testbed import games
from tests.support.enumerate_coverage import optimum
from tests.support.programs import exactly
from tests.support.solving import assert_honest, assert_optimal, read, solve
from workers.kinds.matrix import MatrixAdapter
from workers.solvers.linear import StopToken, solve_lp
from workers.solvers.matrix import projection, tuning
from workers.solvers.matrix.pairs import pairs_program
from workers.solvers.matrix.projection import project


@pytest.fixture
def always_projected(monkeypatch):
    """However small the game is, the projected integer program finds its mix and its bound."""
    for name, value in {"PROJECTED_SHARE": math.inf, "POLISHED": 0, "FEW_JOINT_REPLIES": 0}.items():
        monkeypatch.setattr(tuning, name, value)


def unchanged(weights):
    pass


def low_rank(seed, change=unchanged):
    """Eight actions with two features each. `change` is given the weights, (types, sides, features and 1, replies)."""
    rng, game = np.random.default_rng(seed), games.matrix(seed, 8, 3, 2)
    features, weights = np.c_[rng.integers(-3, 4, (8, 2)), np.ones(8)], rng.integers(-9, 10, (2, 2, 3, 3)).astype(float)
    change(weights)
    for each, tables in zip(game["attacker_types"], features @ weights, strict=True):
        each["defender_payoffs"], each["attacker_payoffs"] = tables.tolist()
    return game


def arrays(game):
    request = read(game)
    return MatrixAdapter(request.game, request.options, math.inf).arrays


def coordinates(game):
    return len(project(arrays(game), StopToken()).total)


def twins(weights):
    weights[0, 1, :, 0] = weights[0, 1, :, 1]


def near_twins(weights):
    weights[0, 1, :, 0] = weights[0, 1, :, 1] + np.array([1, -1, 0]) / 2**10


def types_that_tie_alike(weights):
    weights[1, 1] = weights[0, 1]


def an_opposed_type(weights):
    weights[0, 1] = -weights[0, 0]


@pytest.mark.usefixtures("always_projected")
@pytest.mark.parametrize("change", [unchanged, twins, near_twins, types_that_tie_alike, an_opposed_type])
@pytest.mark.parametrize("seed", range(4))
def test_a_projected_game_matches_enumeration(seed, change):
    game = low_rank(seed, change)
    assert coordinates(game) == 3
    assert_optimal(solve(game), optimum(game))


@pytest.mark.usefixtures("always_projected")
@pytest.mark.parametrize("side", range(2))
@pytest.mark.parametrize("size", [1e3, 1e6, 1e9, 1e12])
def test_one_huge_reply_makes_no_bound_false(side, size):
    def enlarge(weights):
        weights[0, side, :, 0] *= size

    game = low_rank(0, enlarge)
    assert_honest(solve(game), float(optimum(game, maximise=exactly)))


@pytest.mark.usefixtures("always_projected")
@pytest.mark.parametrize("seed", range(3))
def test_big_m_rows_stand_in_for_too_many_pairs_in_a_projected_game(seed, monkeypatch):
    monkeypatch.setattr(tuning, "MOST_PAIR_ENTRIES", 0)
    assert_optimal(solve(game := low_rank(seed)), optimum(game))


@pytest.mark.usefixtures("always_projected")
@pytest.mark.parametrize("change", [unchanged, twins])
@pytest.mark.parametrize("seed", range(6))
def test_the_relaxation_is_the_convex_hull_and_so_is_exact_for_one_type(seed, change):
    game = low_rank(seed, change)
    game["attacker_types"] = [game["attacker_types"][0] | {"probability": 1}]
    matrix = arrays(game)
    builder, _, _ = pairs_program(matrix, project(matrix, StopToken()), np.eye(matrix.actions)[0])
    unit = np.abs(game["attacker_types"][0]["defender_payoffs"]).max()
    assert unit * solve_lp(builder.build(), StopToken()).bound == pytest.approx(optimum(game))


@pytest.mark.usefixtures("always_projected")
def test_the_hint_is_a_solution_that_is_worth_what_its_mix_is():
    matrix, mix = arrays(low_rank(0, twins)), np.random.default_rng(0).dirichlet(np.ones(8))
    builder, _, hint = pairs_program(matrix, project(matrix, StopToken()), mix)
    program = builder.build()
    rows = program.matrix @ hint
    assert np.clip(rows, program.row_lower, program.row_upper) == pytest.approx(rows)
    assert program.objective @ hint == pytest.approx(matrix.value(mix))


def test_road_checks_have_a_coordinate_for_each_road():
    assert coordinates(games.road_checks(0, 8, 3, 10)) == 8


def test_a_projection_that_saves_little_is_not_used():
    assert coordinates(games.road_checks(0, 4, 2, 3)) == 6


@pytest.mark.parametrize("side", ["defender_payoffs", "attacker_payoffs"])
@pytest.mark.parametrize("error", [1e-9, 1e-4])
def test_payoffs_that_are_only_near_to_a_low_rank_are_not_projected(side, error):
    game = games.road_checks(0, 8, 3, 2)
    game["attacker_types"][1][side][20][3] += error
    assert coordinates(game) == 56


def test_payoffs_whose_weights_an_integer_program_may_lose_are_not_projected():
    game = games.road_checks(0, 8, 3, 2)
    for row in game["attacker_types"][0]["defender_payoffs"]:
        row[0] *= 1e9
    assert coordinates(game) == 56


def test_a_facet_that_cuts_off_an_action_is_left_out(monkeypatch):
    matrix, honest = arrays(games.road_checks(0, 8, 3, 2)), projection.facets_of
    assert len(project(matrix, StopToken()).facets) > 0
    monkeypatch.setattr(projection, "facets_of", lambda *given: honest(*given) - 1e-11 * np.eye(8)[0])
    assert len(project(matrix, StopToken()).facets) == 0
