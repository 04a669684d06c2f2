"""What the audit finds a strategy of coverage or of actions to be worth, against sums done by hand."""

import math

import pytest

from tests.support.auditing import audit
from tests.support.by_hand import (
    ABC,
    ALLOCATION,
    EXTERNALITIES,
    MATRIX,
    SCHEDULES,
    STAFFING,
    TARGETS,
    actions,
    amounts,
    attacker_type,
    comb,
    lotteries,
    posts,
    roster,
    stakes,
    with_attacker,
)
from workers.audit.magnitudes import Magnitudes


def figures(verdict):
    return verdict.value, verdict.best_case, verdict.coverable, verdict.uncoverable


def replies(verdict):
    return [tuple(attack.values()) for attack in verdict.attacks]


def test_a_zero_sum_attacker_takes_the_target_that_is_worst_for_the_defender():
    verdict = audit(TARGETS, comb(b=0.25, a=0.75, c=0.5))
    assert figures(verdict) == (-3, -1, None, math.inf)
    assert verdict.attacks == [{"target": "b", "defender_utility": -3, "attacker_utility": 3}]
    assert verdict.strategy == {"coverage": {"a": 0.75, "b": 0.25, "c": 0.5}}
    assert (verdict.magnitudes, verdict.merit) == (Magnitudes(7, 1, 7), -3)
    assert (verdict.wide, verdict.near_ties, verdict.estimated) == (False, False, False)


@pytest.mark.parametrize(("units", "best_case"), [(0, -7), (1, -1)])
@pytest.mark.parametrize(("game", "plan"), [(TARGETS, comb()), (EXTERNALITIES, posts())])
def test_the_best_case_takes_at_least_one_unit(game, plan, units, best_case):
    assert figures(audit(game, plan, resource_count=units)) == (-7, best_case, None, math.inf)


@pytest.mark.parametrize(("covered", "uncovered", "coverage", "value"), [(-0.1, -1e15, 1, -0.1), (1e15, -0.1, 0, -0.1)])
def test_a_huge_payoff_that_never_comes_costs_no_precision(covered, uncovered, coverage, value):
    assert audit(TARGETS, comb(a=coverage), targets=[stakes("a", covered, uncovered)]).value == value


def test_a_general_sum_attacker_follows_his_own_payoffs_and_breaks_ties_against_the_defender():
    verdict = audit(TARGETS, comb(a=0.25, b=0.25, c=0.5), targets=with_attacker(ABC, (-1, 3), (2, 2), (0, 1)))
    assert figures(verdict) == (-5, 1, None, math.inf)
    assert (replies(verdict), verdict.ties, verdict.guaranteed) == ([("a", -5, 2)], "against_defender", -5)
    favoured = verdict.counting_on_ties()
    assert (figures(favoured), replies(favoured)) == ((-3, 1, None, math.inf), [("b", -3, 2)])
    assert (favoured.ties, favoured.guaranteed, favoured.without_ties) == ("for_defender", -5, -5)


def test_a_target_that_two_posts_protect_counts_once():
    verdict = audit(EXTERNALITIES, posts(("a", 0, 0.5), ("hill", 0.25, 0.625)))
    assert verdict.strategy == {"coverage": {"a": 0.5, "b": 0.625, "c": 0.375}}
    assert replies(verdict) == [("a", -3, 3)]


def test_schedules_that_overlap_count_once():
    verdict = audit(SCHEDULES, roster((0, "ab", 0, 0.75), (1, "bc", 0.5, 0.875)), overlap="allowed")
    assert verdict.strategy == {"coverage": {"a": 0.75, "b": 0.875, "c": 0.375}}
    assert figures(verdict) == (-2.25, -1, None, math.inf)


def test_targets_that_nothing_covers_are_set_aside():
    changes = {"resources": SCHEDULES["resources"][1:], "targets": [*ABC, {"id": "d", "loss": 1}]}
    verdict = audit(SCHEDULES, roster((0, "bc", 0, 0.25), resources=["some"]), **changes)
    assert (figures(verdict), verdict.merit) == ((-7, -1, -3, -7), -3)


def test_a_purchase_is_what_a_roster_needs_at_its_busiest():
    verdict = audit(
        STAFFING, roster((0, "ab", 0, 0.5), (0, "a", 0.25, 0.75), (1, "c", 0, 0.25), (1, "bc", 0.25, 0.375))
    )
    assert (verdict.value, verdict.merit, verdict.best_case, verdict.attacks) == (13, -13, 0, [])
    assert verdict.strategy == {"purchase": {"any": 2, "some": 1}, "coverage": {"a": 0.75, "b": 0.5, "c": 0.375}}
    assert verdict.magnitudes == Magnitudes(5, 3, 5)


def test_lotteries_miss_a_target_independently():
    units = [("any", {"ab": 0.25, "a": 0.25}), ("any", {"a": 0.5, "bc": 0.5})]
    verdict = audit(STAFFING, lotteries(*units))
    assert verdict.value == 10
    assert verdict.strategy == {
        "purchase": {"any": 2, "some": 0},
        "coverage": {"a": 0.75, "b": 0.625, "c": 0.5},
        "mix": None,
        "lotteries": [{"resource": name, "schedules": chances} for name, chances in units],
    }


SPREAD = amounts(("p", 2, 0, 0.25), ("p", 1, 0.25, 0.75), ("q", 1, 0.5, 1))
"""On average `p` holds 1 and `q` a half, so the targets are worth -3, -2 and -2.75."""


def test_an_allocation_covers_by_the_weighted_mean_of_its_cells():
    verdict = audit(ALLOCATION, SPREAD)
    assert verdict.strategy == {"coverage": {"a": 0.5, "b": 0.5, "c": 0.125}}
    assert (figures(verdict), replies(verdict)) == ((-3, -1, None, math.inf), [("a", -3, 3)])


def test_each_type_strikes_among_its_own_targets():
    types = [{"id": name, "probability": chance} for name, chance in [("s", 0.25), ("idle", 0.25), ("t", 0.5)]]
    targets = [*ALLOCATION["targets"], {"id": "d", "loss": 2, "weights": []}]
    typed = [target | {"attacker_type": name} for target, name in zip(targets, "sttt", strict=True)]
    verdict = audit(ALLOCATION, SPREAD, attacker_types=types, targets=typed)
    assert figures(verdict) == (-0.75 - 1.375, 0.25 - 1, None, math.inf)
    assert replies(verdict) == [("s", "a", -3, 3), ("t", "c", -2.75, 2.75)]


def test_a_lone_type_has_figures_for_the_targets_that_cells_cover():
    verdict = audit(ALLOCATION, SPREAD, targets=[*ALLOCATION["targets"], {"id": "d", "loss": 9, "weights": []}])
    assert figures(verdict) == (-9, -1, -3, -9)


MOSTLY_UP = actions((0, 0, 0.5), (1, 0.5, 0.75), (0, 0.75, 1))


def test_each_type_in_a_matrix_replies_for_itself():
    verdict = audit(MATRIX, MOSTLY_UP)
    assert (verdict.value, verdict.without_ties, verdict.best_case) == (-1.5, -1.5, 1.75)
    assert replies(verdict) == [("one", "m", -3, 3), ("two", "l", -1, 1)]
    assert verdict.magnitudes == Magnitudes(8, 1, 8)


@pytest.mark.parametrize(("theirs", "value", "exact"), [([[1, 0], [0, 3]], -2, -6), ([[2, 0], [0, 3]], -6, -6)])
def test_a_type_with_a_table_of_his_own_breaks_ties_either_way(theirs, value, exact):
    verdict = audit(MATRIX, MOSTLY_UP, attacker_types=[attacker_type("one", 1, [[-8, 0], [0, -8]], theirs)])
    favoured = verdict.counting_on_ties()
    assert (verdict.value, favoured.value, favoured.without_ties) == (-6, value, exact)


def test_a_type_with_opposite_tables_has_no_ties():
    verdict = audit(MATRIX, actions((0, 0, 1)), attacker_types=[attacker_type("one", 1, [[-1, -1 - 1e-9], [9, 9]])])
    assert verdict.value == -1 - 1e-9


@pytest.mark.parametrize(("chance", "flagged"), [(0, False), (0.5, True)])
def test_one_type_that_may_come_can_blur_a_matrix(chance, flagged):
    own = [[-1, 0], [0, -1]]
    types = [attacker_type("calm", 1 - chance, own, own), attacker_type("wild", chance, own, [[1, -1e12], [1, 1]])]
    verdict = audit(MATRIX, MOSTLY_UP, attacker_types=types)
    assert (verdict.wide, verdict.near_ties) == (flagged, flagged)


def test_the_types_probabilities_are_rescaled_to_sum_to_1():
    targets = [target | {"attacker_type": "s"} for target in ALLOCATION["targets"]]
    lone = audit(ALLOCATION, SPREAD, attacker_types=[{"id": "s", "probability": 1 - 1e-6}], targets=targets)
    types = [each | {"probability": each["probability"] * (1 - 1e-6)} for each in MATRIX["attacker_types"]]
    found = lone.value, lone.best_case, audit(MATRIX, MOSTLY_UP, attacker_types=types).value
    assert found == pytest.approx((-3, -1, -1.5), abs=1e-13)


def test_a_plan_may_take_every_post_in_turn():
    every = posts(("a", 0, 0.25), ("b", 0.25, 0.5), ("c", 0.5, 0.75), ("hill", 0.75, 1))
    assert audit(EXTERNALITIES, every).strategy == {"coverage": {"a": 0.25, "b": 0.75, "c": 0.5}}


def test_a_named_attack_is_valued_with_the_offset_that_the_attackers_payoffs_share():
    targets = with_attacker(ABC, (100, 104), (100, 102), (100, 101))
    reply = audit(TARGETS, comb(a=0.25), targets=targets).reply({"target": "b"})
    assert (reply.own, reply.theirs, reply.tied) == (-4, 102, False)
