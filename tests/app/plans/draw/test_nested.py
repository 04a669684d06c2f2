import numpy as np
import pytest

from app.plans.draw.nested import NestedTables
from tests.support.chance import assert_averages, assert_fresh, assert_independent
from tests.support.lotteries import assert_rounded, screenings, tables

PAIRS = [4, 4, 5, 5, 6, 6, 6], [[0, 1], [2, 3]]
CHAIN = [5, 4, 6, 4, 5, 6, 6], [[1, 3], [0, 1, 3]]
"""Each node's parent, and the teams under the two inner nodes."""


@pytest.mark.parametrize("categories", [1, 2, 5])
@pytest.mark.parametrize("seed", range(2))
def test_every_cell_and_every_nodes_total_is_rounded_up_or_down_and_keeps_its_mean(seed, categories):
    rng = np.random.default_rng(seed)
    means = rng.multinomial(3 * 16, [0.25] * 4, (2, categories)) / 16
    lottery = NestedTables(
        tables=tables((0, 1, 0, means[0]), (1, 1, categories, means[1])), parent=np.array([PAIRS[0], CHAIN[0]])
    )
    both = screenings(lottery, [0, 1] * 600, (2 * categories, 4))
    early, late = both[::2, :categories], both[1::2, categories:]
    assert early.sum() + late.sum() == both.sum()
    for people, mean, (_, nodes) in zip((early, late), means, (PAIRS, CHAIN), strict=True):
        assert (people.sum(2) == 3).all()
        assert_rounded(people, mean)
        assert_averages(people, mean)
        for teams in [[0], [1], [2], [3], *nodes]:
            assert_rounded(people[:, :, teams].sum((1, 2)), mean[:, teams].sum())


def test_draws_and_windows_are_independent():
    lottery = NestedTables(
        tables=tables((0, 1, 0, [[0.25, 0.75]]), (1, 1, 1, [[0.5, 0.5]])), parent=np.array([[2, 2, 2]] * 2)
    )
    people = screenings(lottery, [0, 1] * 1500, (2, 2))
    assert_independent(people[::2, 0, 0].tolist(), people[1::2, 1, 0].tolist())
    assert_fresh(people[::2, 0, 0].tolist())


def test_a_lone_category_gets_none_of_the_rows_that_take_up_fractions():
    lottery = NestedTables(tables=tables((0, 1, 0, [[0.25, 0.75]])), parent=np.array([[2, 2, 2]]))
    assert (screenings(lottery, [0] * 20, (1, 2)).sum(2) == 1).all()
