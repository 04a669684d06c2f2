from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.draw.rounding import ONE, round_fractions
from benchmarks import games
from tests.support import rules
from tests.support.solving import solve


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.integers(2, 7))
def test_rounding_keeps_every_sum_and_every_mean(seed, size):
    rng, copies = np.random.default_rng(seed), 1500
    weights = rng.multinomial(ONE, rng.dirichlet(np.ones(4)))
    table = sum(weight * np.eye(size, dtype=np.int64)[rng.permutation(size)] for weight in weights) % ONE
    copy, row, column = np.indices((copies, size, size)).reshape(3, -1)
    up = round_fractions(copy, row, column, np.tile(table.ravel(), copies), rng).reshape(copies, size, size)
    assert (up.sum(1) == table.sum(0) // ONE).all()
    assert (up.sum(2) == table.sum(1) // ONE).all()
    assert np.abs(up.mean(0) - table / ONE).max() < 5 * 0.5 / copies**0.5


def test_screenings_average_to_their_strategy():
    result, seen = solve(games.screening_hour(2, 3), deployments=1500, seed=1), Counter()
    for deployment in result["deployments"]:
        for row in deployment["windows"][0]["assignments"]:
            seen.update({(row["target"], row["risk_level"], team): n / 1500 for team, n in row["teams"].items()})
    rows = result["strategy"]["windows"][0]["categories"]
    wanted = {(r["target"], r["risk_level"], team): p * r["arrivals"] for r in rows for team, p in r["teams"].items()}
    assert seen.keys() <= wanted.keys()
    assert {key: seen[key] for key in wanted} == pytest.approx(wanted, abs=0.15)


def test_rosters_average_to_their_coverage():
    game = games.marshals(3, 20, 30, 2, [2, 2])
    result = solve(game, deployments=2000, seed=1)
    seen = sum((rules.protected(game, deployment) for deployment in result["deployments"]), Counter())
    coverage = result["strategy"]["coverage"]
    assert {name: seen[name] / 2000 for name in coverage} == pytest.approx(coverage, abs=0.05)
