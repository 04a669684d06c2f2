"""`tours` games against enumeration, with their tours listed and with them priced in."""

from itertools import count

import numpy as np
import pytest

from testbed import games, plain
from tests.support import enumerate_tours
from tests.support.by_hand import TOURS, flight
from tests.support.chance import assert_averages, drawn
from tests.support.solving import as_sent, assert_honest, assert_optimal, read, refusal, solve
from workers.run import ADAPTERS, Run
from workers.solvers.coverage import tuning
from workers.solvers.coverage.tours import pricing
from workers.solvers.coverage.tours.generation import Generation
from workers.solvers.linear import Stopped, StopToken

LEAN = {"FIRST_TOURS_A_NEED": 0, "TOURS_A_FLOOR": 1, "TOURS_A_HARD_FLIGHT": 1, "ENRICHING_ROUNDS": 0}
LOOSE = {"FIRST_HELD": 1, "EXACT_FLIGHTS": 0, "SLOW_OPTIONS": 0, "SMALL_PART": 0, "EXACT_TIER_OPTIONS": 0}
PATHS = {"listed": {}, "priced": {"LISTED_TOURS": 0} | LEAN, "completed": {"LISTED_TOURS": 0} | LEAN | LOOSE}


def tune(monkeypatch, path):
    for name, value in PATHS[path].items():
        monkeypatch.setattr(tuning, name, value)


@pytest.fixture(params=PATHS)
def path(request, monkeypatch):
    tune(monkeypatch, request.param)
    return request.param


def of_coverable(result):
    return result | (result["coverable"] or {})


def check(game):
    bare = enumerate_tours.uncoverable(game)
    best = enumerate_tours.optimum(game, [each["id"] for each in game["flights"] if each["id"] not in bare] or None)
    if best is None:
        assert refusal(game).code == "infeasible"
        return
    result = of_coverable(solve(game))
    assert_honest(result, best)
    assert result["value"] == pytest.approx(best, rel=2e-4, abs=1e-6)


@pytest.mark.parametrize("seed", [*range(2, 9), *(pytest.param(n, marks=pytest.mark.long) for n in range(9, 60))])
def test_small_networks_match_enumeration(seed, path):
    check(enumerate_tours.network(seed))


def with_each_flight(game, **fields):
    return game | {"flights": [each | fields for each in game["flights"]]}


NIGHT_AWAY = [
    flight("out", "HX", "", "") | {"departure": "2027-03-12T22:00-10:00", "arrival": "2027-03-14T06:00+13:00"},
    flight("back", "XH", "", "") | {"departure": "2027-03-15T09:00+13:00", "arrival": "2027-03-14T19:00-10:00"},
]
EDGES = {
    "no bases": TOURS | {"bases": []},
    "no marshals": TOURS | {"bases": [{"id": "H", "count": 0}]},
    "no tours": TOURS | {"rules": {"max_duty_minutes": 1}},
    "a million marshals": TOURS | {"bases": [{"id": "H", "count": 10**6}]},
    "no losses": with_each_flight(TOURS, loss=0),
    "a night across the date line": TOURS
    | {"flights": NIGHT_AWAY, "bases": TOURS["bases"][:1], "rules": {"max_ground_minutes": 27 * 60}},
}


@pytest.mark.parametrize("name", EDGES)
def test_edge_cases_match_enumeration(name, monkeypatch):
    tune(monkeypatch, "priced")
    check(EDGES[name])


def test_a_flight_that_gains_nothing_by_cover_is_in_the_certificate(monkeypatch):
    tune(monkeypatch, "priced")
    first, *rest = TOURS["flights"]
    first = {key: first[key] for key in first if key != "loss"} | {"defender": {"covered": -5, "uncovered": -5}}
    result = solve(TOURS | {"flights": [first, *rest]})
    assert (result["bound"], result["proof"]) == (-5, "certificate")


def triangle(floor):
    """Each of three tours has two of the flights x, y and z. So all are covered on average, but never at once."""
    flights = [
        flight("x", "HA", "05:00", "06:00", min_coverage=floor),
        flight("y", "AB", "08:00", "09:00", min_coverage=floor),
        flight("z", "CD", "12:00", "13:00", min_coverage=floor),
        flight("ac", "AC", "07:00", "08:00"),
        flight("bc", "BC", "10:00", "11:00"),
        flight("bh", "BH", "10:00", "11:00"),
        flight("dh", "DH", "14:00", "15:00"),
        flight("da", "DA", "14:00", "15:00"),
    ]
    bases = [{"id": "H", "count": 1}, {"id": "A", "count": 1, "from": "2027-03-12T08:00Z"}]
    return {"kind": "tours", "flights": flights, "bases": bases}


@pytest.mark.parametrize("floor", [0.6, 0.7, 1])
def test_floors_that_hold_on_average_must_hold_in_a_mix_of_deployments(floor, path):
    assert (enumerate_tours.optimum(triangle(floor)) is None) == (floor > 2 / 3)
    check(triangle(floor))


def test_floors_that_no_deployment_of_the_first_list_meets_are_met_by_other_tours(monkeypatch):
    """With base A free all day, a fourth tour holds z alone. The first list has only the triangle's three."""
    tune(monkeypatch, "priced")
    three = np.array([[0, 0, 1, 5, -1], [0, 0, 3, 2, 6], [1, 1, 4, 2, 7]])
    monkeypatch.setattr(pricing, "one_through_each", lambda *_: three)
    monkeypatch.setattr(pricing, "gaining", lambda *_: three)
    monkeypatch.setattr(pricing, "heaviest", lambda *_: (np.full(2, 9.0), []))
    coverage = solve(triangle(1) | {"bases": [{"id": name, "count": 1} for name in "HA"]})["strategy"]["coverage"]
    assert [coverage[name] for name in "xyz"] == [1, 1, 1]


def test_floors_that_fail_on_average_are_named(path):
    flights = [each | {"min_coverage": 0.6 * (each["id"] in "bc")} for each in TOURS["flights"]]
    assert "`min_coverage` of 'b', 'c' together" in str(refusal(TOURS | {"flights": flights}))


@pytest.mark.long
def test_a_list_whose_deployments_fall_short_of_the_bound_is_extended(monkeypatch):
    game = enumerate_tours.network(378)
    best = solve(game)["value"]
    monkeypatch.setattr(tuning, "LISTED_TOURS", 0)
    assert solve(game)["value"] == pytest.approx(best, rel=2e-4)


def small_day():
    """No base has a lone marshal, so a bound that forgot the counts would be wrong."""
    bases = [{"id": "C0", "count": 3}, {"id": "C1", "count": 2}]
    return games.national_day(0, flights=160, airports=8, hubs=2) | {"bases": bases}


@pytest.mark.parametrize("name", ["priced", "completed"])
def test_the_bound_is_that_of_the_plain_lp_on_all_tours(name, monkeypatch):
    tune(monkeypatch, name)
    result, best = solve(small_day(), gap=1e-3), plain.marginal_lp(small_day(), "interior")
    assert of_coverable(result)["bound"] == pytest.approx(best, rel=1e-3)
    assert_optimal(of_coverable(result), best, gap=1e-3)
    assert result["proof"] == "certificate"


@pytest.mark.parametrize("checks", [0, 10, 40, 90])
def test_a_search_that_is_cancelled_has_a_legal_strategy_and_a_true_bound(checks, monkeypatch):
    tune(monkeypatch, "completed")
    game, made, check_once = small_day(), count(), StopToken.check
    run = Run(read(game, deployments=3))

    def cancelling(token):
        if next(made) == checks:
            run.cancel()
        check_once(token)

    monkeypatch.setattr(StopToken, "check", cancelling)
    result = as_sent(run.finish().result)
    assert result["stopped_by"] == "cancel"
    assert result["deployments"][0]["tours"]
    assert all(enumerate_tours.is_deployment(game, each) for each in result["deployments"])
    assert_honest(of_coverable(result), plain.marginal_lp(game, "interior"))


def test_the_search_goes_on_when_the_time_for_the_first_list_runs_out(monkeypatch):
    def stop(*_):
        raise Stopped

    tune(monkeypatch, "priced")
    monkeypatch.setattr(Generation, "_enrich", stop)
    check(TOURS)


def test_each_stretch_of_a_long_timetable_gives_legal_tours(monkeypatch):
    monkeypatch.setattr(tuning, "DUTIES_A_STRETCH", 0.2)
    monkeypatch.setattr(tuning, "WINDOW_STEP", 1e-9)
    game = small_day() | {"rules": {"max_duty_minutes": 500}}
    request = read(game)
    arrays, ones = ADAPTERS["tours"](request.game, request.options, np.inf).arrays, np.ones(160, np.int64)
    rows = pricing.gaining(arrays, 1.0 * ones, 0.0 * arrays.counts, ones, 0.1, np.random.default_rng(0), StopToken())
    every = arrays.listed(10**6).rows
    assert len(arrays.stretches) > 2
    assert set(map(tuple, rows.tolist())) <= set(map(tuple, every.tolist()))
    assert len(rows) == 160 - len(request.game.uncoverable())


@pytest.mark.parametrize("draws", ["shuffled", "mix"])
def test_draws_keep_every_rule_and_the_coverage(draws, monkeypatch):
    tune(monkeypatch, "priced")
    solved = Run(read(game := small_day(), draws=draws, gap=1e-3)).finish()
    deployments, coverage = drawn(solved.plan, 400), solved.result["strategy"]["coverage"]
    assert all(enumerate_tours.is_deployment(game, each) for each in deployments)
    flown = [{name for tour in each["tours"] for name in tour["flights"]} for each in deployments]
    assert_averages([[name in each for name in coverage] for each in flown], list(coverage.values()))
