"""Which coverages can be reached where strengths are partial, against the list of all deployments."""

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.app.plans.evaluation.test_evaluate import score
from tests.support import tiny
from tests.support.enumerate_coverage import coverages
from tests.support.solving import solve


@pytest.mark.parametrize("seed", range(24))
def test_a_coverage_has_a_violation_exactly_if_no_mix_gives_it(seed):
    game, rng = tiny.partial_posts(seed, general_sum=seed % 2), np.random.default_rng(seed)
    table, names = coverages(game), [each["id"] for each in game["targets"]]
    mixed = rng.dirichlet(np.full(len(table), 0.3)) @ table
    for wanted in np.minimum([mixed, mixed * rng.uniform(1, 1.5, len(names))], 1):
        rows = np.vstack([-table.T, table.T])[: len(names) * (1 + seed % 2)]
        limits = np.r_[-wanted, wanted][: len(rows)]
        reachable = linprog(np.zeros(len(table)), rows, limits, [np.ones(len(table))], [1]).success
        found = score(game, coverage=dict(zip(names, wanted.tolist(), strict=True)))
        assert {each["rule"] for each in found["violations"]} <= {"reach", "capacity"}
        assert bool(found["violations"]) != reachable


@pytest.mark.parametrize("seed", range(6))
def test_a_results_own_strategy_is_worth_its_value(seed):
    result = solve(game := tiny.partial_posts(seed, general_sum=seed % 2))
    found = score(game, **result["strategy"])
    assert (found["value"], found["violations"]) == (pytest.approx(result["value"]), [])
