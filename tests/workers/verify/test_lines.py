"""What `verify` says of true certificates."""

import pytest

from tests.support.by_hand import on_targets
from tests.support.certificates import CERTIFICATES, checked, forged, screened
from tests.workers.verify.forgeries import COVERAGE, OPEN, WINDOW
from workers.verify.screening import ON_AVERAGE

WORTH = "Against the best response it is worth"
PROVEN = "The attack and prices prove that no strategy does better than -0.75"
SEARCHED = "rests on the solver's search. There is no attack that proves it."
UNUSUAL = {
    "coverable": (
        f"{WORTH} -2, and -0.75 over the targets that can be covered.",
        ("holds", f"{PROVEN} for the targets that can be covered."),
    ),
    "general-sum": (
        f"{WORTH} -0.5 if the attacker breaks ties in the defender's favour, and -1.5 if against her.",
        ("unchecked", f"-0.5 {SEARCHED}"),
    ),
    "guaranteed": (f"{WORTH} -0.75, however the attacker breaks ties.", ("unchecked", f"-0.75 {SEARCHED}")),
    "allocation": (f"{WORTH} -0.75.", ("unchecked", f"-0.75 {SEARCHED}")),
    "staffing": ("The purchase costs 5.", ("unchecked", f"5 {SEARCHED}")),
    "lotteries": ("The purchase costs 5.", ("unchecked", f"5 {SEARCHED}")),
}


@pytest.mark.parametrize("name", CERTIFICATES)
def test_each_line_says_what_was_shown(name):
    value, bound = UNUSUAL.get(name, (f"{WORTH} -0.75.", ("holds", f"{PROVEN}.")))
    assert list(forged(name, {}).items()) == [
        ("Strategy", ("holds", "It keeps every rule of the game.")),
        ("Value", ("holds", value)),
        ("Bound", bound),
        ("Gap", ("holds", "Value and bound are 0 apart, so the status is optimal.")),
        ("Game", ("holds", "It matches the certificate's digest, as does all the rest.")),
    ]


def test_with_no_digest_the_game_is_unchecked():
    words = "There is no digest, so an edit that changes no figure would not show."
    assert checked(CERTIFICATES["targets"])["Game"] == ("unchecked", words)


def test_an_open_gap_is_said_to_be_feasible():
    assert forged("targets", OPEN)["Gap"] == ("holds", "Value and bound are 0.5 apart, so the status is feasible.")


def test_a_bound_that_is_put_down_to_the_search_never_holds():
    lines = forged("targets", {"result/proof": "search", "attack": on_targets("probability", a=1), "bound": 0})
    assert lines["Bound"] == ("unchecked", "-0.75 rests on the solver's search. The attack and prices prove only 0.")


@pytest.mark.parametrize("algorithm", ["rand", "mga", "fra"])
def test_totals_that_need_not_be_whole_leave_the_strategy_unchecked(algorithm):
    lines = forged("screening", {"result/algorithm": algorithm, f"{WINDOW}/categories": screened(a=0.75, b=0, c=0)})
    assert lines["Strategy"] == ("unchecked", ON_AVERAGE)


@pytest.mark.parametrize("by", [0.9e-5, -0.9e-5])
def test_a_total_that_is_nearly_whole_counts_as_whole(by):
    assert forged("screening", {f"{WINDOW}/categories": screened(a=0.75, b=0.25 + by, c=0)})["Strategy"][0] == "holds"


@pytest.mark.parametrize("guards", [0, 1, 3])
def test_every_guard_may_be_always_on_one_target(guards):
    coverage = {name: int(place < guards) for place, name in enumerate("abc")}
    assert forged("targets", {"request/game/resource_count": guards, COVERAGE: coverage})["Strategy"][0] == "holds"


def test_a_coverable_value_of_0_is_checked_like_any_other():
    safe = {f"request/game/targets/{place}/loss": 0 for place in range(3)} | {"bound": 0}
    true = forged("coverable", safe | {"result/coverable": {"value": 0, "bound": 0, "gap": 0}})
    assert true["Value"] == ("holds", f"{WORTH} -2, and 0 over the targets that can be covered.")
    assert forged("coverable", safe | {"result/coverable": None})["Value"] == (
        "fails",
        "The `coverable` figures are missing.",
    )


def test_a_target_that_is_named_like_a_field_with_a_default_must_have_its_coverage():
    renamed = {"request/game/targets/2/id": "price", "request/game/schedules/2/targets": ["price"]}
    assert forged("schedules", renamed | {f"{COVERAGE}/price": 0})["Value"][0] == "holds"
    assert forged("schedules", renamed)["Value"][0] == "fails"


def test_each_window_has_categories_of_its_own():
    sent = CERTIFICATES["screening"]
    (window,), (plan,) = sent["request"]["game"]["windows"], sent["result"]["strategy"]["windows"]
    twice = {
        "request/game/windows": [window, window | {"id": "pm"}],
        "result/strategy/windows": [plan, plan | {"id": "pm"}],
    }
    assert {status for status, _ in forged("screening", twice).values()} == {"holds"}
