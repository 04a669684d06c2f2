import numpy as np

from app.plans.draw.comb import comb
from app.plans.draw.rounding import ONE
from tests.support.chance import assert_averages, assert_fresh

EIGHTHS = np.array([1, 7, 0, 5, 3, 6, 2])


def test_each_row_keeps_its_sum_and_its_means_and_has_a_start_of_its_own():
    rows = np.repeat(np.arange(4000), len(EIGHTHS))
    up = comb(np.tile(EIGHTHS * ONE // 8, 4000), rows, np.random.default_rng(1)).reshape(4000, -1)
    assert (up.sum(1) == 3).all()
    assert not up[:, 2].any()
    assert_averages(up, EIGHTHS / 8)
    assert_fresh(up[:, 3].tolist())


def test_a_comb_over_nothing_picks_nothing():
    assert comb(EIGHTHS[:0], EIGHTHS[:0], np.random.default_rng(1)).tolist() == []
