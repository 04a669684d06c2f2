"""An outage or a rush weakens no other window."""

import pytest

from testbed import games
from tests.support import instances
from tests.support.checkpoints import figures
from tests.support.outages import best_without, with_two_outages, worth_without
from tests.support.solving import assert_optimal, solve
from workers.solvers.screening import tuning
from workers.solvers.screening.auto.disruptions import Disruptions

SHAPES = ["plain", "rules", "per_risk_level", "spare_share", "leave", "queue"]


# With the last seed, the totals nearest to the LP's cannot hold the worst cases of the tier before.
@pytest.mark.parametrize("seed", [*range(8), 47])
def test_each_outage_in_turn_leaves_the_other_windows_the_best_that_they_can_have(seed):
    game, shape = with_two_outages(seed), SHAPES[seed % len(SHAPES)]
    if shape == "rules":
        game["risk_levels"][1]["teams"] = ["r1", "arch"]
    if shape == "per_risk_level":
        game["policy"] = shape
    if shape == "spare_share":
        game["resources"][0]["spare_share"] = 0
    queue = {"queue": {"penalty": 50}} if shape == "queue" else {}
    result, held = solve(game | queue, spare_capacity="leave" if shape == "leave" else "use"), []
    for outage in ([], ["closed"], ["closed", "reduced"]):
        worth = worth_without(game, result, outage)
        assert worth == pytest.approx(best_without(game, outage, held), rel=1e-3 if outage else 1e-4)
        held.append((outage, worth))


def day(*windows):
    """One perfect check with 20 places. Each window is (people of level x, people of level y, capacity)."""
    game = instances.two_windows()
    game["resources"][0]["capacity"] = 20
    game["windows"] = [
        {"id": str(at), "arrivals": {"ship": {"x": x, "y": y}}, "capacity": {"perfect": capacity}}
        for at, (x, y, capacity) in enumerate(windows)
    ]
    return game


def loads(result):
    return list(figures(result, "load").values())


@pytest.mark.parametrize("asked", ["leave", "spare_share"])
@pytest.mark.parametrize("first", [(20, 20, 0), (2000, 2000, 20)], ids=["outage", "rush"])
def test_checks_are_saved_as_on_the_day_without_the_disruption(first, asked):
    """The ordinary peak checks one in two, and so must each quiet window, with or without an outage of its own."""
    game = day(first, (10, 0, 20), *[(40, 0, 20)] * 4, (10, 0, 9), (10, 0, 20))
    game["resources"][0]["spare_share"] = 0 if asked == "spare_share" else None
    result = solve(game, spare_capacity="leave" if asked == "leave" else "use")
    assert loads(result)[1:] == pytest.approx([5, 20, 20, 20, 20, 5, 5], abs=0.02)


def test_a_lane_that_opens_for_one_window_is_no_outage_in_the_others():
    game = day((40, 0, 20), (40, 0, 40), (10, 0, 20))
    assert loads(solve(game, spare_capacity="leave")) == pytest.approx([20, 20, 5], abs=0.02)


def test_every_window_of_a_long_outage_gets_what_it_can_up_to_the_rest_of_the_day():
    game = day((80, 0, 8), (40, 0, 8), (10, 0, 8), (40, 0, 20))
    assert loads(solve(game, spare_capacity="leave")) == pytest.approx([8, 8, 5, 20], abs=0.02)


def test_more_outages_than_tiers_weaken_no_other_window(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_TIERS", 2)
    game = day(*[(40, 0, capacity) for capacity in (1, 2, 3, 4, 20)], (10, 0, 20))
    assert loads(solve(game, spare_capacity="leave")) == pytest.approx([1, 2, 3, 4, 20, 5], abs=0.02)


def test_a_peak_that_must_follow_an_outage_takes_no_other_window_with_it():
    """Alone, the peak would check all of y. The outage leaves y bare, so the value needs the peak's checks on x."""
    game = day((1, 1000, 1), (40, 20, 20), (4, 4, 20))
    game["risk_levels"][0]["attacker_probability"], game["risk_levels"][1]["attacker_probability"] = 0.6, 0.4
    result = solve(game, spare_capacity="leave")
    assert_optimal(result, -7)
    assert worth_without(game, result, ["0", "1"]) == pytest.approx(-3)


def test_a_flight_with_far_more_at_stake_weakens_no_other_window():
    game = day(*[(40, 0, 20)] * 8)
    game["targets"].append({"id": "state visit", "loss": 100, "teams": ["waved"]})
    game["windows"][0]["arrivals"]["state visit"] = {"x": 1}
    assert loads(solve(game, spare_capacity="leave"))[1:] == pytest.approx([20] * 7, abs=0.02)


def test_an_outage_lengthens_no_queue_and_changes_no_price():
    game = day((40, 0, 0), (40, 0, 20), (40, 0, 20), (10, 0, 20)) | {"queue": {"penalty": 0.01, "must_clear": True}}
    game["windows"].reverse()
    result = solve(game, spare_capacity="leave")
    assert_optimal(result, -5)
    assert not any(figures(result, "queue").values())
    assert loads(result) == pytest.approx([5, 20, 20, 0], abs=0.02)
    assert [price > 0 for price in figures(result, "price").values()] == [False, False, False, True]


def test_the_window_that_drains_the_queue_of_an_outage_weakens_no_other():
    game = day((10, 0, 20), (40, 0, 20), (40, 0, 0), (20, 0, 20)) | {"queue": {"penalty": 0.001, "must_clear": True}}
    assert loads(solve(game, spare_capacity="leave")) == pytest.approx([5, 20, 13, 7], abs=0.02)


def test_a_rush_that_decides_beside_an_outage_waits_for_the_next_tier():
    disruptions = Disruptions(outages=[{1, 2}, {7}], rushes=[{4, 5}])
    assert [disruptions.among(deciding) for deciding in ({1, 4}, {4, 9}, {9})] == [{1, 2}, {4, 5}, set()]


def test_a_peak_with_many_different_losses_can_hold_what_it_had():
    game = games.screening_hour(0, 30)
    (hour,) = game["windows"]
    game["windows"] = [hour | {"id": "outage", "capacity": {"r7": 0}}, hour]
    result = solve(game, deployments=0)
    assert (result["status"], result["warnings"]) == ("optimal", [])


def test_a_search_that_cannot_close_its_gap_in_time_still_raises_the_other_windows(monkeypatch):
    monkeypatch.setattr(tuning, "VALUE_SHARE", 0)
    game = day((10, 0, 20), (40, 0, 20), (3, 0, 0), (0, 0, 1)) | {"queue": {"penalty": 1, "must_clear": True}}
    result = solve(game, spare_capacity="leave")
    assert result["stopped_by"] == "time_limit"
    assert loads(result)[:2] == pytest.approx([5, 20], abs=0.02)


def test_two_outages_on_a_real_morning():
    game = games.newark_day(0)
    game["windows"] = game["windows"][2:6]
    _, second, _, first = game["windows"]
    first["capacity"], second["capacity"] = (dict.fromkeys(["r4", "r5", "r6", "r7"], 0), {"r5": 0, "r6": 0, "r7": 0})
    result = solve(game, deployments=1)
    assert result["status"] == "optimal"
    for outage in ([first["id"]], [first["id"], second["id"]]):
        rest = game | {"windows": [window for window in game["windows"] if window["id"] not in outage]}
        assert worth_without(game, result, outage) == pytest.approx(solve(rest, deployments=0)["bound"], rel=2e-3)
