"""Planning with less than the posted capacity."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from scipy.special import pdtrc

from app.base.poisson import highest_mean
from app.games.checkpoint import Headroom
from tests.support import instances, tiny
from tests.support.checkpoints import assert_matches_enumeration, figures, queued, with_more
from tests.support.enumerate_screening import optimum
from tests.support.rules import planned
from tests.support.solving import faults, read, refusal, solve
from workers.solvers.screening import tuning

HEADROOM = {"surge": 0.1, "confidence": 0.95}


@pytest.mark.parametrize("confidence", [0.5, 0.8, 0.95, 0.9999, 1 - 1e-12])
def test_a_count_at_the_highest_mean_overflows_with_the_chance_that_is_allowed(confidence):
    capacity = np.r_[0:40, 500, 12_345, 3, 10**5].reshape(2, -1)
    assert pdtrc(capacity, highest_mean(capacity, confidence)) == pytest.approx(1 - confidence, rel=1e-8, abs=0)


@pytest.mark.parametrize("terms", [HEADROOM, {"surge": 0, "confidence": 0.5}, {"surge": 2, "confidence": 0.99}])
def test_planned_capacity_is_the_largest_load_that_fits_and_posted_for_is_its_inverse(terms):
    headroom, capacity = Headroom(**terms), np.r_[0:60, 1066, 2500]
    loads = headroom.usable(capacity).astype(int)
    assert loads.tolist() == [planned(each, **terms) for each in capacity.tolist()]
    assert headroom.posted_for(loads[:60]).tolist() == np.searchsorted(loads, loads[:60]).tolist()


@pytest.mark.parametrize("seed", range(16))
def test_headroom_matches_enumeration(seed):
    game = queued(seed) if seed % 2 else tiny.screening(seed, windows=2)
    assert_matches_enumeration(tiny.with_headroom(tiny.with_rules(game, seed) if seed % 4 < 2 else game, seed))


@pytest.mark.parametrize("algorithm", ["auto", "rand", "mga", "fra", "column_generation"])
def test_every_algorithm_plans_with_what_headroom_leaves(algorithm):
    result = solve(instances.two_windows() | {"headroom": HEADROOM}, algorithm=algorithm)
    for window in result["strategy"]["windows"]:
        assert window["resources"][0].items() >= {"capacity": 10, "planned_capacity": 5}.items()
    assert result["bound"] == pytest.approx(-25 / 3)
    assert max(figures(result, "load").values()) <= 5


def test_a_capacity_that_falls_to_nothing_is_warned_of_and_one_that_was_nothing_is_not():
    game = instances.two_windows() | {"headroom": HEADROOM}
    for capacity, warned in ((0, False), (2, True), (3, False)):
        game["windows"][1]["capacity"] = {"perfect": capacity}
        notices = {each.code: each.ids for each in read(game).game.notices()}
        assert notices.get("headroom_takes_all") == (["perfect"] if warned else None)


@pytest.mark.parametrize("terms", [{"surge": -0.1}, {"confidence": 0.49}, {"confidence": 1}], ids=str)
def test_terms_out_of_range_are_refused(terms):
    assert list(faults(instances.two_windows() | {"headroom": terms})) == [f"/game/headroom/{next(iter(terms))}"]


def lanes(small, large, people):
    """One person more needs fewer posted places at a large resource than at a small one."""
    return instances.two_windows() | {
        "resources": [{"id": "small", "capacity": small}, {"id": "large", "capacity": large}],
        "teams": [{"id": name, "resources": [name]} for name in ("small", "large")],
        "windows": [{"id": "hour", "arrivals": {"ship": {"x": people}}}],
        "headroom": HEADROOM,
    }


@pytest.mark.parametrize("more", [{}, {"queue": {"penalty": 1, "must_clear": True}}], ids=["plain", "queue"])
@pytest.mark.parametrize(
    ("small", "large", "people"), [(0, 0, 3), (0, 30, 22), (2, 10, 6), (4, 9, 7), (5, 100, 200), (7, 40, 33)]
)
def test_shortfalls_are_the_fewest_posted_places(small, large, people, more):
    game = lanes(small, large, people) | more
    places = [tuple(each.values()) for each in refusal(game).body["shortfalls"]]
    assert solve(with_more(game, places))["status"] == "optimal"
    total = sum(extra for _, _, extra in places) - 1
    assert all(
        planned(small + n, **HEADROOM) + planned(large + total - n, **HEADROOM) < people for n in range(total + 1)
    )


@pytest.mark.parametrize("seed", range(10))
def test_shortfalls_under_rules_and_headroom_are_enough_and_no_fewer_are(seed):
    game = tiny.with_headroom(tiny.with_rules(tiny.screening(seed, windows=1), seed), seed)
    game["teams"][-1]["resources"] = ["r2"]
    game["windows"][0]["arrivals"]["g"]["b"] = 1
    for resource in game["resources"]:
        resource["capacity"] //= 3
    if optimum(game) is not None:
        game["resources"] = [resource | {"capacity": 0} for resource in game["resources"]]
    places = [tuple(each.values()) for each in refusal(game).body["shortfalls"]]
    assert optimum(with_more(game, places)) is not None
    for fewer in combinations_with_replacement(["r0", "r1", "r2"], sum(extra for _, _, extra in places) - 1):
        assert optimum(with_more(game, [("w0", resource, 1) for resource in fewer])) is None


def test_with_no_time_to_seek_the_fewest_places_the_game_is_still_infeasible_and_those_given_are_enough(monkeypatch):
    game = lanes(0, 30, 22)
    assert "might do" not in refusal(game).detail
    monkeypatch.setattr(tuning, "SHORTFALL_SECONDS", 0)
    assert "a few less might do" in (problem := refusal(game)).detail
    assert solve(with_more(game, [tuple(each.values()) for each in problem.body["shortfalls"]]))["gap"] == 0
