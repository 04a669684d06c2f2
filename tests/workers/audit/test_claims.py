"""What a result may say of its quality."""

import math

import pytest

from tests.support.auditing import verdict
from workers.audit.bounds import Bound
from workers.audit.claims import Claim, allowing_for_rounding

NONE = dict.fromkeys(["coverable", "ties", "guaranteed_value"])


@pytest.mark.parametrize("asked", [2.0**-20, 2.0**-13, 0.5])
@pytest.mark.parametrize(
    ("times", "status"), [(0, "optimal"), (0.999, "optimal"), (1, "optimal"), (1.001, "feasible"), (1.9, "feasible")]
)
def test_optimal_is_within_the_gap_that_was_asked_for(asked, times, status):
    figures = Claim(verdict(-1), -1 + times * asked, False).figures(asked)
    assert (figures["status"], figures["gap"]) == (status, pytest.approx(times * asked))


@pytest.mark.parametrize(("apart", "status"), [(0.9e-8, "optimal"), (1.1e-8, "feasible")])
def test_a_gap_of_0_allows_only_what_is_negligible(apart, status):
    assert Claim(verdict(-1), -1 + apart, False).figures(0)["status"] == status


def test_the_bound_on_a_cost_lies_below_it():
    figures = Claim(verdict(8, sense=-1), -6, False).figures(0.1)
    assert figures == {"status": "feasible", "value": 8, "bound": 6, "gap": 0.25, "proof": "search"} | NONE


@pytest.mark.parametrize(("bare", "value", "bound", "gap"), [(-9, -9, -9, 0), (-3, -4, -3, 0.25), (-1, -4, -2, 0.5)])
def test_a_target_that_nothing_covers_caps_the_bound(bare, value, bound, gap):
    assert Claim(verdict(value, coverable=-4, uncoverable=bare), -2, True).figures(0.25) == NONE | {
        "status": "optimal" if gap <= 0.25 else "feasible",
        "value": value,
        "bound": bound,
        "gap": gap,
        "proof": "certificate",
        "coverable": {"value": -4, "bound": -2, "gap": 0.5},
    }


CHOICES = {
    "nothing but the best case": (None, math.inf, 0, "search"),
    "a search that is worse than the best case": (None, 3, 0, "search"),
    "only a search": (None, -0.5, -0.5, "search"),
    "a search that is a hair under the value": (None, -1 - 1e-7, -1, "search"),
    "a certificate at the gap, though the search is tighter": (Bound(-0.875, 0), -1, -0.875, "certificate"),
    "a certificate just past the gap": (Bound(-0.874, 0), -1, -1, "search"),
    "a certificate past the gap, but the better": (Bound(-0.5, 0), -0.25, -0.5, "certificate"),
    "a certificate that is negligibly worse": (Bound(-0.5 + 0.9e-8, 0), -0.5, -0.5 + 0.9e-8, "certificate"),
    "a certificate that is just worse": (Bound(-0.5 + 1.1e-8, 0), -0.5, -0.5, "search"),
    "a certificate within its rounding of the value": (Bound(-1 + 2.0**-40, 2.0**-40), 0, -1, "certificate"),
    "a certificate past its rounding": (Bound(-1 + 2.0**-39, 2.0**-40), 0, -1 + 2.0**-39, "certificate"),
    "a certificate whose rounding counts": (Bound(-1, 0.0625), 0, -0.9375, "certificate"),
    "a certificate whose rounding opens the gap": (Bound(-1, 0.5), -1, -1, "search"),
}


@pytest.mark.parametrize(("certified", "searched", "bound", "proof"), CHOICES.values(), ids=CHOICES)
def test_a_certificate_is_preferred_unless_only_the_search_closes_the_gap(certified, searched, bound, proof):
    figures = Claim.strongest(verdict(-1), certified, searched, 0.125).figures(0.125)
    assert (figures["bound"], figures["proof"]) == (bound, proof)


def test_no_search_is_believed_where_ties_are_blurred():
    assert Claim.strongest(verdict(-1, near_ties=True), None, -5, 0.125).bound == 0


@pytest.mark.parametrize(("without_ties", "bound", "status"), [(-3, 1, "feasible"), (-1, -1, "optimal")])
def test_blurred_ties_that_lift_the_value_to_the_best_case_leave_the_gap_open(without_ties, bound, status):
    found = verdict(-1, best_case=-1, near_ties=True, without_ties=without_ties)
    figures = Claim.strongest(found, None, -1, 0.125).figures(0.125)
    assert (figures["bound"], figures["status"]) == (bound, status)


@pytest.mark.parametrize(("rounding", "raised"), [(1e-9, 0), (1.1e-9, 1.1e-9)])
def test_rounding_is_added_once_it_is_not_negligible(rounding, raised):
    assert allowing_for_rounding(Bound(0, rounding), verdict(payoffs=[0, -1])) == raised


def test_a_coverable_value_of_0_is_still_what_the_bound_is_about():
    assert Claim(verdict(-9, coverable=0.0, uncoverable=-9), 0, True).figures(0)["coverable"] == {
        "value": 0,
        "bound": 0,
        "gap": 0,
    }


def test_a_bound_of_0_on_a_cost_has_no_sign():
    assert str(Claim(verdict(8, sense=-1), 0.0, False).figures(0)["bound"]) == "0.0"
