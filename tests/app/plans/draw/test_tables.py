from types import SimpleNamespace

import numpy as np
import pytest

from tests.support.chance import assert_averages, assert_follows, assert_fresh, assert_independent
from tests.support.lotteries import assert_rounded, screenings, tables

SPLIT = np.array([[2.25, 0.75, 1], [0.5, 3.125, 0.375], [1.25, 0.125, 4.625]])
CHOICES = tables(
    (0, 0.1, 0, [[3, 0]]),
    (0, 0.6, 0, [[2, 1]]),
    (0, 0.3, 0, [[0, 3]]),
    (2, 0.8, 1, [[5, 0], [0, 1]]),
    (2, 0.2, 1, [[1, 4], [1, 0]]),
)


def test_a_fractional_table_keeps_its_sums_in_every_draw_and_its_cells_on_average():
    people = screenings(tables((0, 1, 0, SPLIT)), [0] * 2000, SPLIT.shape)
    assert (people.sum(1) == SPLIT.sum(0)).all()
    assert (people.sum(2) == SPLIT.sum(1)).all()
    assert_rounded(people, SPLIT)
    assert_averages(people, SPLIT)
    assert_fresh(people[:, 1, 0].tolist())


def test_each_window_chooses_among_its_own_tables_by_their_probabilities_and_independently():
    people = screenings(CHOICES, [0, 1, 2] * 4000, (3, 2))
    assert (people.sum(2).reshape(-1, 3, 3) == [[3, 0, 0], [0, 0, 0], [0, 5, 1]]).all()
    early, late = people[::3, 0, 0].tolist(), people[2::3, 1, 0].tolist()
    assert_follows(early, {3: 0.1, 2: 0.6, 0: 0.3})
    assert_follows(late, {5: 0.8, 1: 0.2})
    assert_independent(early, late)
    assert_fresh(early)


def test_windows_are_rounded_independently():
    half = [[0.5, 0.5], [0.5, 0.5]]
    people = screenings(tables((0, 1, 0, half), (1, 1, 2, half)), [0, 1] * 1000, (4, 2))
    assert_independent(people[::2, 0, 0].tolist(), people[1::2, 2, 0].tolist())


@pytest.mark.parametrize(("luck", "people"), [(0.0, 3), (np.nextafter(1, 0), 4)])
def test_the_ends_of_the_random_range_pick_a_table_of_the_window_that_has_some_chance(luck, people):
    lottery = tables((0, 1, 0, [[1]]), (1, 0, 1, [[2]]), (1, 0.5, 1, [[3]]), (1, 0.5, 1, [[4]]), (2, 1, 2, [[5]]))
    rng = SimpleNamespace(random=lambda count: np.full(count, luck))
    assert lottery.draw(rng, np.array([1])).people.tolist() == [people]
