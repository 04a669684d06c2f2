import numpy as np
import pytest

from app.plans.draw.repaired import Repaired
from tests.support.chance import assert_averages, assert_fresh, assert_independent
from tests.support.lotteries import assert_rounded, fixed_point, screenings, tables

OWN = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
SHARED = [[1, 1, 0], [0, 1, 0], [0, 0, 1]]
BOTH = [[1, 0, 1], [0, 1, 1]]
"""Resources by teams."""


def repaired(window, people, uses, capacity, fallback=None):
    whole, fraction = fixed_point(people)
    return Repaired(
        window=np.array(window),
        whole=whole,
        fraction=fraction,
        estimate=np.zeros(whole.shape),
        uses=np.array(uses),
        capacity=np.array(capacity),
        fallback=fallback,
    )


def test_with_room_to_spare_draws_keep_the_means_and_are_independent():
    means = np.array([[1.25, 0.75, 0], [0.5, 2.125, 0.375], [0.75, 0, 3.25]])
    people = screenings(repaired([0, 0, 2], means, OWN, [[9] * 3] * 3), [0, 1, 2] * 1000, means.shape)
    assert (people.sum(2).reshape(-1, 3, 3) == [[2, 3, 0], [0, 0, 0], [0, 0, 4]]).all()
    days = people.reshape(-1, 3, *means.shape).sum(1)
    assert_rounded(days, means)
    assert_averages(days, means)
    first, second, later = days[:, :, 0].T.tolist()
    assert_independent(first, second)
    assert_independent(first, later)
    assert_fresh(first)


REPAIRS = {
    "a full resource is left alone": (OWN, [2, 9, 1], [[2, 0, 0]], [[2, 0, 0]]),
    "the widest team sheds first": (SHARED, [3, 9, 9], [[2, 2, 0]], [[2, 1, 1]]),
    "the next team sheds the rest": (SHARED, [1, 9, 9], [[2, 2, 0]], [[1, 0, 3]]),
    "the team with least slack fills first": (OWN, [2, 9, 2], [[5, 0, 0]], [[2, 1, 2]]),
    "a team's slack is that of its tightest resource": (SHARED, [9, 1, 2], [[0, 0, 4]], [[1, 1, 2]]),
    "a team that uses nothing fills last": (OWN[:2], [2, 1], [[5, 0, 0]], [[2, 1, 2]]),
    "the largest category sheds first": (OWN, [4, 9, 8], [[3, 0, 0], [2, 0, 8]], [[3, 0, 0], [1, 1, 8]]),
    "the smallest category fills first": (OWN, [1, 2, 20], [[2, 0, 8], [3, 0, 0]], [[0, 0, 10], [1, 2, 0]]),
    "filling takes only its own team's slack": (OWN, [0, 3, 2], [[3, 0, 0], [2, 0, 0]], [[0, 3, 0], [0, 0, 2]]),
    "the most overloaded resource sheds first": (SHARED, [7, 1, 9], [[5, 0, 0], [0, 3, 0]], [[5, 0, 0], [1, 1, 1]]),
}


@pytest.mark.parametrize("rule", REPAIRS)
def test_the_repair_follows_the_papers_order(rule):
    uses, capacity, before, after = REPAIRS[rule]
    lottery = repaired([1] * len(before), before, uses, [[99] * len(uses), capacity])
    assert screenings(lottery, [1], np.shape(before)).tolist() == [after]


def test_a_repair_that_fails_is_tried_again_with_a_new_sample():
    lottery = repaired([0, 0], [[0, 1, 0], [0.5, 0, 0.5]], BOTH, [[1, 1]], tables((0, 1, 0, [[1, 0, 0], [0, 1, 0]])))
    assert (screenings(lottery, [0] * 50, (2, 3)) == [[0, 1, 0], [1, 0, 0]]).all()


def test_a_repair_that_always_fails_gives_way_to_the_fallback_of_its_window():
    fallback = tables((0, 1, 0, [[0, 1, 0]]), (1, 1, 1, [[1, 1, 0]]))
    lottery = repaired([0, 1], [[1, 0, 0], [0, 0, 2]], BOTH, [[1, 1]] * 2, fallback)
    assert screenings(lottery, [0, 1], (2, 3)).tolist() == [[[1, 0, 0], [0, 0, 0]], [[0, 0, 0], [1, 1, 0]]]
