import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.plans.draw.rounding import ONE, round_fractions
from tests.support.chance import assert_averages, assert_follows, assert_fresh


def rounded(table, copies, rng):
    copy, row, column = np.indices((copies, *table.shape)).reshape(3, -1)
    return round_fractions(copy, row, column, np.tile(table.ravel(), copies), rng).reshape(copies, *table.shape)


def ring(size, fraction):
    """One cycle through every row and column."""
    diagonal = np.eye(size, dtype=np.int64)
    return fraction * diagonal + (ONE - fraction) * np.roll(diagonal, 1, 1)


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.integers(2, 7))
def test_rounding_keeps_every_sum_and_every_mean(seed, size):
    rng = np.random.default_rng(seed)
    weights = rng.multinomial(ONE, rng.dirichlet(np.ones(4)))
    table = sum(weight * np.eye(size, dtype=np.int64)[rng.permutation(size)] for weight in weights) % ONE
    up = rounded(table, 1500, rng)
    assert (up.sum(1) == table.sum(0) // ONE).all()
    assert (up.sum(2) == table.sum(1) // ONE).all()
    assert_averages(up, table / ONE)


@pytest.mark.parametrize("size", [2, 3], ids=["squares in bulk", "cycles one by one"])
def test_tables_rounded_in_one_call_have_the_right_odds_and_are_independent(size):
    corner = rounded(ring(size, ONE // 4), 4000, np.random.default_rng(1))[:, 0, 0].tolist()
    assert_follows(corner, {True: 0.25, False: 0.75})
    assert_fresh(corner)


def test_the_smallest_fraction_is_rounded_like_any_other():
    assert (rounded(ring(3, 1), 20, np.random.default_rng(1)) == (ring(3, 0) == ONE)).all()


def test_a_table_with_no_fractions_stays_as_it_is():
    assert not rounded(np.zeros((2, 2), np.int64), 3, np.random.default_rng(1)).any()


def test_a_table_whose_sums_are_not_whole_is_refused():
    with pytest.raises(ValueError, match="whole number"):
        rounded(np.array([[ONE // 2, ONE // 2]]), 1, np.random.default_rng(1))
