from itertools import combinations

import numpy as np

from app.plans.draw.posts import CombPlan
from app.plans.draw.rounding import ONE
from tests.support.chance import assert_averages, assert_follows, assert_fresh, drawn


def guards(*eighths):
    return CombPlan(posts=list("abcde"[: len(eighths)]), fraction=np.array(eighths) * ONE // 8)


def test_posts_are_held_as_often_as_their_coverage_says_and_independently():
    posts = [each["posts"] for each in drawn(guards(1, 8, 5, 3, 7), 2000)]
    assert all(len(held) == 3 and "b" in held for held in posts)
    assert_averages([[post in held for post in "abcde"] for held in posts], np.array([1, 8, 5, 3, 7]) / 8)
    assert_fresh(["c" in held for held in posts])


def test_one_guard_seen_does_not_give_away_the_other():
    posts = [tuple(each["posts"]) for each in drawn(guards(4, 4, 4, 4), 1500)]
    assert_follows(posts, dict.fromkeys(combinations("abcd", 2), 1 / 6))


def test_a_guard_who_is_needed_only_part_of_the_time_counts_as_a_row():
    plan = guards(6, 4)
    assert_follows([len(each["posts"]) for each in drawn(plan, 1500)], {1: 0.75, 2: 0.25})
    assert (plan.rows(None), guards(4, 4).rows(None)) == (2, 1)


def test_with_no_guards_every_draw_is_empty():
    assert drawn(CombPlan(posts=[], fraction=np.zeros(0, np.int64)), 2) == [{"posts": []}] * 2


def test_shuffling_many_posts_counts_as_work_though_less_than_a_row_each():
    plan = CombPlan(posts=list(map(str, range(4096))), fraction=np.full(4096, ONE // 4096))
    assert 100 * plan.rows(None) < plan.effort(None) < 4096
