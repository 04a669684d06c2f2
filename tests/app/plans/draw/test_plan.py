"""Seeds and batches, which every plan shares."""

import pytest

from app.plans.draw.plan import Plan, listed
from tests.support.chance import drawn


class Numbers(Plan):
    """Shows what it was given. Two of its draws are never equal by chance."""

    def __init__(self, rows):
        self._rows = rows

    def rows(self, window):
        return self._rows

    def sample(self, rng, count, window):
        return listed({"number": number, "batch": count, "window": window} for number in rng.random(count).tolist())


def numbers(plan, count, seed):
    return [each["number"] for each in drawn(plan, count, seed=seed)]


def test_every_seed_repeats_and_has_draws_of_its_own():
    once, again = ([numbers(Numbers(1), 1, seed)[0] for seed in (0, 1, 2, 2**32, 2**63 - 1)] for _ in range(2))
    assert once == again
    assert len(set(once)) == 5


def test_with_no_seed_no_call_repeats_another():
    assert len({numbers(Numbers(1), 1, None)[0] for _ in range(500)}) == 500


@pytest.mark.parametrize(("rows", "batches"), [(0, [5] * 5), (20_000, [2, 2, 2, 2, 1]), (10**6, [1] * 5)])
def test_large_deployments_are_drawn_in_batches_that_do_not_repeat(rows, batches):
    deployments = drawn(Numbers(rows), 5, window=3)
    assert [(each["batch"], each["window"]) for each in deployments] == [(batch, 3) for batch in batches]
    assert len({each["number"] for each in deployments}) == 5


def test_no_draws_are_an_empty_list():
    assert Numbers(1).draw(0, None, 1) == b"[]"


def test_even_a_draw_with_no_rows_counts_as_work():
    assert 0 < Numbers(0).effort(None) == Numbers(500).effort(None) - 500
