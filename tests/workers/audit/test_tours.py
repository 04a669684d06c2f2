"""The audit's search of all tours, and the bound that rests on it, against a list of them."""

import numpy as np
import pytest

from tests.support import enumerate_tours
from tests.support.auditing import audit
from tests.support.by_hand import TOURS, flight, game, on_targets, tours
from workers.audit.bounds import certified_bound
from workers.audit.flights import Flights
from workers.audit.heaviest import TourSearch


def heaviest(listed, base, weight):
    return max([0, *(sum(weight[name] for name in tour["flights"]) for tour in listed if tour["base"] == base["id"])])


@pytest.mark.parametrize("aircraft", [4, 12])
def test_the_search_finds_each_legs_flights_and_the_heaviest_tour(aircraft):
    for seed in range(30):
        fields, rng = enumerate_tours.network(seed, aircraft, floors=False), np.random.default_rng(seed)
        listed, ids = enumerate_tours.legal_tours(fields), [each["id"] for each in fields["flights"]]
        search, noise = TourSearch(Flights.of(game(fields))), rng.normal(size=len(ids))
        for number, base in enumerate(fields["bases"]):
            if not base["count"]:
                continue
            legs = search.legs(number)
            assert {(leg, ids[place]) for leg, place in np.argwhere(legs)} == {
                pair for tour in listed if tour["base"] == base["id"] for pair in enumerate(tour["flights"])
            }, seed
            for weight in (noise, 1 + noise / 100, noise * (noise > 1), noise.round(), -np.abs(noise)):
                expected = heaviest(listed, base, dict(zip(ids, weight, strict=True)))
                assert search.heaviest(number, legs, weight) == pytest.approx(expected, abs=1e-12), seed


@pytest.mark.parametrize("heavy", range(20))
def test_a_tour_is_found_at_any_hour_of_a_timetable_that_spans_many_duties(heavy):
    """Each hour has a round trip of a whole duty, and the heaviest path of all waits for the next one's return."""
    flights = [flight(f"out{hour}", "HX", f"{hour:02}:00", f"{hour:02}:30") for hour in range(21)]
    flights += [flight(f"back{hour}", "XH", f"{hour + 1:02}:00", f"{hour + 1:02}:10") for hour in range(21)]
    fields = TOURS | {"flights": flights, "rules": {"min_ground_minutes": 0, "max_duty_minutes": 70}}
    weight = np.ones(42)
    weight[[heavy, 21 + heavy + 1]] = 5, 4
    search = TourSearch(Flights.of(game(fields)))
    assert search.heaviest(0, search.legs(0), weight) == 6


def test_the_bound_is_its_formula_over_the_listed_tours_and_no_strategy_beats_it():
    for seed in range(30):
        fields, rng = enumerate_tours.network(seed), np.random.default_rng(seed)
        listed, flights = enumerate_tours.legal_tours(fields), {each["id"]: each for each in fields["flights"]}
        ids = sorted({name for tour in listed for name in tour["flights"]} or flights)
        amounts = rng.dirichlet(np.ones(len(ids))), *(rng.random((2, len(ids))).round() / 5)
        attack, price, floor_price = (dict(zip(ids, each, strict=True)) for each in amounts)
        expected, weight = 0, {}
        for name in ids:
            own = flights[name].get("defender") or {"covered": 0, "uncovered": -flights[name]["loss"]}
            weight[name] = attack[name] * (own["covered"] - own["uncovered"]) + floor_price[name] - price[name]
            expected += attack[name] * own["uncovered"] + price[name]
            expected -= floor_price[name] * flights[name].get("min_coverage", 0)
        expected += sum(base["count"] * heaviest(listed, base, weight) for base in fields["bases"])
        witness = on_targets("probability", **attack), on_targets("price", **price), on_targets("price", **floor_price)
        assert certified_bound(game(fields), *witness).value == pytest.approx(expected, abs=1e-12), seed
        best = enumerate_tours.optimum(fields, among=ids)
        assert best is None or best <= expected + 1e-9, seed


def test_a_flight_is_covered_while_some_tour_holds_it():
    verdict = audit(TOURS, tours((0, "ab", 0, 0.5), (0, "acd", 0.5, 0.75), (1, "ef", 0.5, 1)))
    assert verdict.strategy["coverage"] == {"a": 0.75, "b": 0.5, "c": 0.25, "d": 0.25, "e": 0.5, "f": 0.5}
    assert (verdict.value, verdict.coverable) == (-0.75, None)


def test_flights_in_no_tour_are_set_aside():
    verdict = audit(TOURS, tours((0, "ab", 0, 0.5), (1, "ef", 0, 1)), rules=TOURS["rules"] | {"max_legs": 2})
    assert (verdict.value, verdict.coverable) == (-1, -0.5)
