import numpy as np

from app.plans.draw.screenings import ScreeningPlan
from tests.support.chance import assert_follows, assert_fresh, assert_independent, drawn
from tests.support.lotteries import tables

TEAMS = ["plain", 'the "full" check', "dog ✈"]


def plan(*entries):
    return ScreeningPlan(
        windows=["early", "empty", "late"],
        teams=TEAMS,
        window=np.array([0, 0, 2]),
        targets=["UA1", "UA1", "a\\b"],
        levels=["high", "low", "low"],
        lottery=tables(*entries),
    )


FIXED = plan((0, 1, 0, [[1, 0, 7], [0, 1200, 0]]), (2, 1, 2, [[2, 7, 1]]))
WINDOWS = [
    {
        "id": "early",
        "assignments": [
            {"target": "UA1", "risk_level": "high", "teams": {TEAMS[0]: 1, TEAMS[2]: 7}},
            {"target": "UA1", "risk_level": "low", "teams": {TEAMS[1]: 1200}},
        ],
    },
    {"id": "empty", "assignments": []},
    {
        "id": "late",
        "assignments": [{"target": "a\\b", "risk_level": "low", "teams": dict(zip(TEAMS, [2, 7, 1], strict=True))}],
    },
]


def test_people_are_put_under_the_right_names():
    assert drawn(FIXED, 3) == [{"windows": WINDOWS}] * 3


def test_each_window_can_be_drawn_alone():
    assert FIXED.window_ids() == ["early", "empty", "late"]
    for place, window in enumerate(WINDOWS):
        assert drawn(FIXED, 3, place) == [{"windows": [window]}] * 3


def test_rows_count_categories_and_windows():
    assert [FIXED.rows(window) for window in (None, 0, 1, 2)] == [6, 3, 1, 2]


def test_a_window_has_the_same_odds_alone_as_with_others_of_which_it_tells_nothing():
    def plain(deployments, place):
        return [each["windows"][place]["assignments"][0]["teams"]["plain"] for each in deployments]

    mixed = plan((0, 1, 0, [[1.5, 0.5], [0.5, 0.5]]), (2, 0.3, 2, [[1, 3]]), (2, 0.7, 2, [[4, 0]]))
    days = drawn(mixed, 2000)
    assert_independent(plain(days, 0), plain(days, 2))
    for late in (plain(days, 2), plain(drawn(mixed, 2000, 2), 0)):
        assert_follows(late, {1: 0.3, 4: 0.7})
        assert_fresh(late)


def test_a_certificate_gets_the_tables_of_each_window_that_has_several():
    def part(probability, **teams):
        categories = [{"target": "a\\b", "risk_level": "low", "teams": teams}]
        return {"window": "late", "probability": probability, "categories": categories}

    mixed = plan((0, 1, 0, [[1, 1], [0, 1]]), (2, 0.3, 2, [[1.5, 0, 2.5]]), (2, 0.7, 2, [[4, 0, 0]]))
    assert mixed.evidence() == {"parts": [part(0.3, plain=0.375, **{TEAMS[2]: 0.625}), part(0.7, plain=1)]}
