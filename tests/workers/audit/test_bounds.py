"""Each formula of docs/explanation/proof.md, against sums done by hand."""

import numpy as np
import pytest

from tests.support.auditing import bound
from tests.support.by_hand import (
    EXTERNALITIES,
    MATRIX,
    MATRIX_ATTACK,
    SCHEDULES,
    SCREENING,
    SCREENING_ATTACK,
    TARGETS,
    attacker_type,
    on_targets,
    screening_prices,
)
from workers.audit.bounds import Bound

ULPS = 8 * 2.0**-52
ATTACK, PRICES = on_targets("probability", a=0.25, b=0.25, c=0.5), on_targets("price", b=1.5, c=0.25)
"""Unopposed it is worth -4.25, and cover averts 2, 1 and 1. The prices sum to 1.75 and leave 2, -0.5 and 0.75."""


def squads(every, some=0):
    return {"resources": [{"id": "any", "count": every}, {"id": "some", "count": some, "schedules": ["bc"]}]}


@pytest.mark.parametrize(
    ("game", "changes", "prices", "gained"),
    [
        (TARGETS, {"resource_count": 0}, [], 0),
        (TARGETS, {"resource_count": 1}, [], 2),
        (TARGETS, {"resource_count": 9}, [], 2 + 1 + 1),
        (TARGETS, {"resource_count": 9}, PRICES, 1.75 + 2 + 0.75),
        (EXTERNALITIES, {}, [], 3 + 2),
        (EXTERNALITIES, {"resource_count": 1}, PRICES, 1.75 + 2),
        (SCHEDULES, {}, [], 3 + 2),
        (SCHEDULES, squads(2), PRICES, 1.75 + 2 + 1.5),
        (SCHEDULES, squads(2) | {"overlap": "allowed"}, PRICES, 1.75 + 2 + 2),
        (SCHEDULES, squads(1, 2), PRICES, 1.75 + 2 + 0.25),
        (SCHEDULES, squads(1, 2) | {"overlap": "allowed"}, PRICES, 1.75 + 2 + 0.75),
        (SCHEDULES, squads(1, 1), on_targets("price", b=3), 3 + 2),
    ],
)
def test_units_take_the_heaviest_sets_that_weigh_anything(game, changes, prices, gained):
    assert bound(game, ATTACK, prices, **changes).value == -4.25 + gained


@pytest.mark.parametrize(
    ("changes", "prices", "value"),
    [
        ({}, [], -0.75 - 1 - 0.53125),
        ({}, screening_prices(), -1.75 - 2.25 - 1 + 1.875),
        ({"policy": "per_risk_level"}, screening_prices(), -1.875 - 2.25 - 1 + 1.875),
        ({"policy": "uniform"}, screening_prices(), -4.875 - 1 + 1.875),
        ({"queue": {"penalty": 0.5}}, screening_prices(), -3.125),
        ({"queue": {"penalty": 0.5, "waiting": {"x": 2}}}, screening_prices(), -3.125 - 2 * 0.125),
        ({"queue": {"penalty": 0.5, "must_clear": True}}, screening_prices(pm_x=4), -3.125 + 3.5),
        ({"queue": {"penalty": 0.5}}, screening_prices(pm_x=0.5 + 4e-10), -3.125),
    ],
    ids=["no prices", "prices", "per level", "uniform", "queue", "waiting", "must clear", "cut to the penalty"],
)
def test_each_group_takes_its_best_team_at_the_prices(changes, prices, value):
    assert bound(SCREENING, SCREENING_ATTACK, prices, **changes).value == value


def test_the_bound_of_a_matrix_is_what_its_best_action_earns():
    assert bound(MATRIX, MATRIX_ATTACK) == Bound(-1 + 1.5, 2.5 * ULPS)


def test_an_action_whose_terms_cancel_may_be_the_best():
    types = [attacker_type("one", 1, [[1e15, -1e15], [0.5, 0.5]])]
    attack = [{"attacker_type": "one", "action": action, "probability": 0.5} for action in "lm"]
    assert bound(MATRIX, attack, attacker_types=types) == Bound(0.5, 1e15 * ULPS - 0.5)


@pytest.mark.parametrize(
    ("game", "attack", "prices"),
    [(TARGETS, ATTACK, PRICES), (SCREENING, SCREENING_ATTACK, screening_prices()), (MATRIX, MATRIX_ATTACK, [])],
)
def test_entries_that_repeat_add_up_and_an_attack_that_is_a_little_off_is_rescaled(game, attack, prices):
    halves = [each | {"probability": each["probability"] * (0.5 + 4e-8)} for each in attack]
    cheaper = [each | {"price": each["price"] / 2} for each in prices]
    assert bound(game, halves * 2, cheaper * 2).value == pytest.approx(bound(game, attack, prices).value, abs=1e-13)


def test_a_sum_is_exact_and_its_doubt_grows_with_its_terms():
    assert Bound.of(np.array([2.0**60, 1]), -(2.0**60)) == Bound(1, 2.0**61 * ULPS)
    assert Bound.of(-3.0) == Bound(-3, 3 * ULPS)
    assert bound(TARGETS, ATTACK).rounding == (4.25 + 3 + 4) * ULPS


def test_the_doubt_of_a_screening_bound_counts_what_cancels_in_each_category():
    earned, cancelled = 0.75 + 1 + 0.53125, 0.75 + (0.75 + 1.75) + 0.53125
    assert bound(SCREENING, SCREENING_ATTACK).rounding == (earned + cancelled) * ULPS


def test_units_with_no_schedule_gain_nothing():
    assert bound(SCHEDULES, ATTACK, schedules=[], resources=[{"id": "any", "count": 1}]).value == -4.25


def test_the_types_probabilities_are_rescaled_to_sum_to_1():
    types = [each | {"probability": each["probability"] * (1 - 1e-6)} for each in MATRIX["attacker_types"]]
    assert bound(MATRIX, MATRIX_ATTACK, attacker_types=types).value == pytest.approx(0.5, abs=1e-13)


def test_a_chance_or_a_price_of_0_may_be_listed():
    attack = on_targets("probability", a=1, b=0)
    assert bound(TARGETS, attack, on_targets("price", a=0)).value == 1
