import numpy as np
import pytest

from app.plans.draw.repaired import Repaired, Sampler
from app.plans.draw.rounding import ONE
from testbed import games
from tests.support import instances, tiny
from tests.support.chance import assert_screenings_average
from tests.support.enumerate_screening import optimum
from tests.support.solving import assert_honest, assert_optimal, faults, refusal, solve
from workers.solvers.screening.baselines.mga import resolve


@pytest.mark.parametrize("seed", range(10))
def test_exact_methods_match_enumeration_and_heuristics_are_honest(seed):
    game = {**tiny.screening(seed), "policy": "uniform" if seed % 5 == 4 else "per_target"}
    best = optimum(game)
    for algorithm in ("fra", "column_generation", "mga", "rand")[: 3 if seed % 5 == 4 else 4]:
        if best is None:
            assert refusal(game, algorithm=algorithm).code == "infeasible"
        else:
            check = assert_honest if algorithm in ("mga", "rand") else assert_optimal
            check(solve(game, algorithm=algorithm), best)


def test_mga_cuts_browns_example_where_the_marginals_survive():
    """Figure 2 of Brown 2016: cutting the second resource would lose 2.8 and 3.2; cutting the first keeps them."""
    first, second = frozenset({0, 1}), frozenset({1, 2})
    (leaf,) = resolve([(first, 6), (second, 6)], [3.0, 2.8, 3.2])
    assert set(leaf) == {(frozenset({0}), 3), (frozenset({1}), 3), (second, 6)}


def test_mga_makes_a_tight_resolution_both_ways():
    leaves = resolve([(frozenset({0, 1}), 6), (frozenset({1, 2}), 6)], [3.5, 2.5, 3.5])
    assert [dict(leaf)[frozenset({1})] for leaf in leaves] == [2, 3]


def test_mga_draws_average_to_its_strategy_which_is_near_the_bound():
    result = solve(games.screening_hour(0, 4, resources=5, teams=10), algorithm="mga", deployments=800, seed=1)
    assert result["gap"] < 2e-3
    assert_screenings_average(result["deployments"], result["strategy"])


def test_rand_repairs_the_largest_category_first():
    """As in figure 2 of Sinha 2018: an X-ray for 7 is overfilled, and the category of 15 makes way."""
    half = ONE // 2
    lottery = Repaired(
        window=np.zeros(3, np.int64),
        whole=np.array([[1, 0], [2, 0], [3, 12]]),
        fraction=np.array([[half, half], [half, half], [0, 0]]),
        estimate=np.zeros((3, 2)),
        uses=np.array([[1, 0], [0, 1]]),
        capacity=np.array([[7, 15]]),
        fallback=None,
    )
    rng = np.random.default_rng(0)
    seen = {tuple(Sampler(lottery, 0).sample(rng)[:, 0]) for _ in range(60)}
    assert seen == {(1, 2, 3), (2, 2, 3), (1, 3, 3), (2, 3, 2)}


def test_rand_says_that_its_value_is_estimated_and_loses_little():
    result = solve(games.screening_hour(0, 20), algorithm="rand")
    assert result["estimated"]
    assert 0 < result["gap"] < 0.1


def test_an_algorithm_that_does_not_apply_says_why_and_names_those_that_do():
    detail = faults(games.screening_hour(0, 5), algorithm="fra")["/options/algorithm"]
    assert "too large" in detail
    assert "auto, rand, mga, column_generation" in detail
    queued = {**instances.checkpoint(), "queue": {"penalty": 1}}
    assert faults(queued, algorithm="mga")["/options/algorithm"].endswith("no `queue`. These do: auto.")
