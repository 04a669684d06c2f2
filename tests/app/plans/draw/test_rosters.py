from app.plans.draw.rosters import LotteryPlan
from tests.support.chance import assert_follows, assert_fresh, assert_independent, drawn


def test_each_unit_follows_its_own_lottery_independently_and_may_idle():
    plan = LotteryPlan(
        resources=["boat", "foot", "foot"], chances=[{"a": 0.2, "b": 0.5}, {"c": 0.5, "d": 0.5}, {"c": 0.1, "e": 0.9}]
    )
    rosters = [each["assignments"] for each in drawn(plan, 4000)]
    boat = [tuple(roster["boat"]) for roster in rosters]
    first, second = zip(*(roster["foot"] for roster in rosters), strict=True)
    assert_follows(boat, {("a",): 0.2, ("b",): 0.5, (): 0.3})
    assert_follows(first, {"c": 0.5, "d": 0.5})
    assert_follows(second, {"c": 0.1, "e": 0.9})
    assert_independent(boat, first)
    assert_independent(first, second)
    assert_fresh(boat)
    assert plan.rows(None) == 3
