"""The exact worst case, beside corners and grids. All numbers are invented."""

import random

import numpy as np
import pytest

from app.games.trust import Uncertainty
from app.plans.sensitivity.errors import robustness
from app.plans.sensitivity.exposure import Exposure
from app.plans.sensitivity.reading import of_allocation, of_guarded, of_matrix
from app.plans.sensitivity.screening import of_screening
from app.plans.sensitivity.worst import worst_value
from testbed import games
from tests.support import tiny, true_inputs
from tests.support.solving import read
from tests.support.true_inputs import attacks, grid, priors, rates
from workers.run import Run


def worst(exposure, **sizes):
    return worst_value(exposure, Uncertainty(**sizes), lambda: None)


def least(game, result, factors, *, shifts=({},), error=0):
    weights = grid(priors(game), (1 / 2, 2) if len(priors(game)) > 1 else (1,))
    return min(
        true_inputs.value(game, result, listed, each, weight, error=error)
        for listed in (attacks(game, result, shift) for shift in shifts)
        for each in factors
        for weight in weights
    )


def any_screening(seed):
    """A tiny game with payoffs of both signs by level, and some strategy for it, which need not be legal."""
    rng, game = random.Random(seed), tiny.screening(seed)
    game["resources"], game["queue"] = game["resources"][:2], {"penalty": 0.25}
    game["teams"] = [
        {"id": "both", "resources": ["r0", "r1"]},
        {"id": "none", "resources": []},
        {"id": "own", "resources": ["r0"], "detection": {"m0": rng.random()}},
    ]
    for target in game["targets"]:
        covered = rng.randint(-3, 9)
        target["by_risk_level"] = {rng.choice("ab"): {"defender": {"covered": covered, "uncovered": covered - 3}}}
    teams, detection = [team["id"] for team in game["teams"]], read(game).game.detection

    def category(target, level):
        shares = np.random.default_rng(rng.randrange(999)).dirichlet([1] * 3)
        caught = dict(zip(game["attack_methods"], shares @ detection, strict=True))
        split = dict(zip(teams, shares, strict=True))
        return {"target": target, "risk_level": level, "teams": split, "detection": caught}

    windows = [
        {"categories": [category(t, level) for t, level, _ in each.categories()], "resources": [{"queue": seed % 3}]}
        for each in read(game).game.windows
    ]
    return game, {"strategy": {"windows": windows}}


@pytest.mark.parametrize("seed", range(25))
def test_a_screening_is_worst_at_a_corner_of_all_its_inputs(seed):
    game, result = any_screening(seed)
    exposure = of_screening(read(game).game, result)
    assert exposure.value == pytest.approx(true_inputs.value(game, result, attacks(game, result)))
    corners = least(game, result, grid("fg", (1 / 3, 3)), shifts=grid(rates(game), (-0.2, 0.2)))
    assert worst(exposure, loss_factor=3, detection=0.2) == pytest.approx(corners)


def test_types_that_want_a_shared_targets_factor_at_opposite_ends_cannot_both_have_it():
    disputed = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        own, prior = rng.integers(1, 6, (4, 4)) * np.array([[1.0], [-1], [1], [-1]]), rng.dirichlet([1] * 4)
        attacker, target = np.divmod(np.arange(16), 4)
        exposure = Exposure(
            targets="wxyz", types="abcd", prior=prior, attacker=attacker, target=target, own=own.ravel()
        )
        factors, weights = (
            np.array([[*each.values()] for each in grid(range(4), ends)]) for ends in ((0.5, 1, 2), (0.5, 2))
        )
        weights = weights * prior / (weights @ prior)[:, None]
        corners = ((factors[:, None] * own).min(2) @ weights.T).min()
        assert worst(exposure) == pytest.approx(corners), seed
        disputed += corners > (np.minimum(own / 2, own * 2).min(1) @ weights.T).min() + 1e-9
    assert disputed > 10


@pytest.mark.parametrize("ties", ["against_defender", "for_defender"])
def test_an_attacker_of_his_own_mind_is_worst_somewhere_on_a_dense_grid(ties):
    levels, inside = 2 ** np.linspace(-1, 1, 25), 0
    factors = np.stack(np.meshgrid(levels, levels, levels), -1).reshape(-1, 3)
    corners = np.isin(factors, (0.5, 2)).all(1)
    for seed in range(120):
        rng = random.Random(seed)
        error = rng.choice([0, 0.4]) * (ties == "against_defender")
        game = {"kind": "targets", "resource_count": 3, "attacker_error": error, "targets": tiny.targets(rng, 3, True)}
        for target in game["targets"] if seed % 2 else ():  # These pay him little, and often pay the defender.
            target["defender"] = {"covered": rng.uniform(2, 9), "uncovered": rng.uniform(-1, 2)}
            target["attacker"] = {"covered": rng.uniform(-2, 1), "uncovered": rng.uniform(1, 9)}
        coverage = {each["id"]: rng.choice([0, 1, rng.random(), rng.random()]) for each in game["targets"]}
        result = {"strategy": {"coverage": coverage}, "ties": ties}
        own, theirs = (factors * side for side in np.array([each[2:] for each in attacks(game, result)]).T)
        tied = theirs >= theirs.max(1, keepdims=True) - 2 * error - 1e-9
        values = np.where(tied, own, -np.inf).max(1) if ties == "for_defender" else np.where(tied, own, np.inf).min(1)
        exposure = of_guarded(read(game).game, result)
        assert exposure.value == pytest.approx(values[len(values) // 2]), seed
        assert exposure.values(exposure.own, factors[::97], exposure.prior) == pytest.approx(values[::97]), seed
        assert values.min() - 0.06 * abs(values.min()) - 1e-6 <= worst(exposure) <= values.min() + 1e-6, seed
        inside += values.min() < values[corners].min() - 1e-6
    assert inside > 3


@pytest.mark.parametrize("seed", range(6))
def test_each_types_action_in_a_matrix_is_a_target(seed):
    game = games.matrix(seed, 3, 2, 2) if seed % 3 else games.zero_sum_matrix(seed, 3, 2, 2)
    solved = Run(request := read(game)).finish()
    result, levels = solved.result, 2 ** np.linspace(-1, 1, 41)
    listed, weighted = attacks(game, result), []
    for name, chance in priors(game).items():
        own, alone = [each for each in listed if each[0] == name], {"attacker_types": [{"id": name, "probability": 1}]}
        factors = grid([each[1] for each in own], levels)
        weighted.append((chance, min(true_inputs.value(alone, result, own, each) for each in factors)))
    (p, u), (q, v) = weighted
    on_grid = min((p * w * u + q * v) / (p * w + q) for w in (1 / 4, 4))
    assert on_grid - 0.04 * max(abs(u), abs(v)) <= worst(of_matrix(request.game, result, solved.plan)) <= on_grid + 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_an_allocation_with_types_in_any_order_and_one_with_no_target(seed):
    rng = random.Random(seed)
    game = games.assignment(seed, 2, 4)
    game["attacker_types"] = [{"id": name, "probability": p} for name, p in zip("abc", (0.5, 0.2, 0.3), strict=True)]
    game["targets"] = [
        each | {"attacker_type": name, "weights": []}
        for each, name in zip(tiny.targets(rng, 4, False), "caca", strict=True)
    ]
    result = {"strategy": {"coverage": {each["id"]: rng.random() for each in game["targets"]}}}
    corners = least(game, result, grid(result["strategy"]["coverage"], (0.5, 2)))
    assert worst(of_allocation(read(game).game, result)) == pytest.approx(corners)


def test_the_worst_case_at_each_error_is_that_of_the_attacks_within_twice_the_error():
    for seed in range(20):
        game, rng = games.guards(seed, 8, 2) | {"attacker_error": 3}, random.Random(seed)
        result = {"strategy": {"coverage": {each["id"]: rng.random() for each in game["targets"]}}}
        payoffs = [payoff for target in game["targets"] for payoff in target["attacker"].values()]
        found = robustness(of_guarded(read(game).game, result), None)
        assert (found.attacker_error, [each.share for each in found.errors]) == (3, [0.01, 0.05, 0.2])
        for case in found.errors:
            assert case.attacker_error == pytest.approx(case.share * (max(payoffs) - min(payoffs)))
            assert case.value == pytest.approx(least(game, result, [{}], error=case.attacker_error))
