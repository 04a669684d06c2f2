"""A certificate that was edited fails, whatever is done about its digest."""

import pytest

from tests.support.certificates import CERTIFICATES, checked, edited, failures, sealed
from tests.workers.verify.forgeries import COVERAGE, FORGERIES, MIX, NEAR_MISSES, WINDOW


@pytest.mark.parametrize(("subject", "words"), FORGERIES)
def test_the_least_edit_that_breaks_a_rule_fails_by_name(subject, words):
    cases = FORGERIES[subject, words]
    assert [case().get(subject) for case in cases] == [("fails", words)] * len(cases)


def test_what_only_comes_near_a_forgery_passes():
    assert [failures(case()) for case in NEAR_MISSES] == [[]] * len(NEAR_MISSES)


def edits_of(certificate):
    """One edit of each of its parts, and the line that must fail."""
    game, result, attack = certificate["request"]["game"], certificate["result"], certificate["attack"]
    better = -0.01 if game["kind"] == "staffing" else 0.01
    yield {"result/value": result["value"] + better}, "Value"
    yield {"result/bound": result["bound"] - better}, "Bound"
    yield {"result/bound": result["bound"] + better}, "Gap"
    yield {"result/status": "feasible"}, "Gap"
    if attack:
        yield {"bound": -0.76}, "Bound"
        yield {"attack/0/probability": 0.26, "attack/1/probability": 0.74}, "Bound"
        yield {"prices": [{"target": "a", "window": "am", "resource": "arch", "price": 0.01}]}, "Bound"
    if game["kind"] == "staffing":
        yield {"request/game/resources/0/cost": 6}, "Value"
        yield {"request/game/targets/2/required_coverage": 0.01}, "Strategy"
    elif game["kind"] == "matrix":
        tables = "request/game/attacker_types/0"
        yield {f"{tables}/defender_payoffs/1/0": -4, f"{tables}/attacker_payoffs/1/0": 4}, "Value"
    elif game["kind"] == "tours":
        yield {"request/game/flights/1/loss": 1.01}, "Value"
        yield {"request/game/rules": {"max_ground_minutes": 119}}, "Strategy"
        yield {"request/game/bases/0/count": 2}, "Bound"
    else:
        yield {"request/game/targets/1/loss": 1.01}, "Value"
    if result["strategy"].get("mix"):
        yield (
            {f"{MIX}/items/0/probability": 0.74, f"{MIX}/items/1/probability": 0.26},
            "Strategy" if better < 0 else "Value",
        )
    elif game["kind"] == "screening":
        yield {f"{WINDOW}/categories/0/teams": {"scan": 1}}, "Strategy"
    elif game["kind"] == "targets":
        yield {f"{COVERAGE}/b": 0.24}, "Value"
    else:
        yield {"result/strategy/lotteries/0/schedules/to-b": 0.24}, "Strategy"


@pytest.mark.parametrize("name", CERTIFICATES)
def test_a_change_to_any_part_fails_with_the_old_digest_a_new_one_or_none(name):
    true = CERTIFICATES[name]
    for edits, subject in edits_of(true):
        for false in (edited(sealed(true), edits), sealed(edited(true, edits)), edited(true, edits)):
            assert subject in failures(checked(false)), edits
