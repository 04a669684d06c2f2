"""Among equally good strategies, one that takes many tours; and games with far more tours than flights."""

import sys
from collections import Counter

import numpy as np
import pytest

from testbed import games
from tests.support.lexicographic import payoffs
from tests.support.solving import solve
from workers.solvers.coverage import auto, tuning
from workers.solvers.coverage.auto.column_generation import ColumnGeneration
from workers.solvers.coverage.model.nearest import nearest_shares
from workers.solvers.linear import tuning as linear_tuning


def shares(result):
    found = Counter()
    for item in result["strategy"]["mix"]["items"]:
        found.update({name: item["probability"] for own in item["deployment"]["assignments"].values() for name in own})
    return found


@pytest.mark.parametrize("more", [{}, {"attacker": {"covered": 0, "uncovered": 1}}], ids=["zero-sum", "general-sum"])
def test_an_outbound_flight_does_not_give_away_the_return(more):
    game = {
        "kind": "schedules",
        "targets": [{"id": name, "loss": 4} | more for name in "abxy"],
        "schedules": [{"id": out + back, "targets": [out, back]} for out in "ab" for back in "xy"],
        "resources": [{"id": "marshal", "count": 1}],
    }
    result = solve(game)
    assert (result["value"], shares(result)) == (
        pytest.approx(-2),
        pytest.approx(dict.fromkeys(["ax", "ay", "bx", "by"], 0.25)),
    )


def test_spreading_leaves_the_target_that_the_attacker_is_lured_to_as_it_is(monkeypatch):
    game = games.airline(0, cities=5, marshals=12)
    for target in game["targets"]:
        target["attacker"] = {"covered": 0, "uncovered": target["loss"]}
    lure = next(target for target in game["targets"] if target["id"] == game["schedules"][0]["targets"][0])
    lure |= {"loss": 0.1, "attacker": {"covered": 0, "uncovered": 11}}
    spread = solve(game)
    monkeypatch.setattr(tuning, "SPREAD_AMBITIONS", ())
    corner = solve(game)
    assert (spread["attacks"][0]["target"], spread["value"]) == (lure["id"], pytest.approx(corner["value"]))
    assert len(shares(spread)) > 1.5 * len(shares(corner))


def test_a_large_network_flies_more_tours_at_no_cost_to_any_tier(monkeypatch):
    game = games.airline(0, cities=6, marshals=18)
    monkeypatch.setattr(tuning, "SPREAD_EVERY_TYPE", 0)
    spread = solve(game)
    monkeypatch.setattr(tuning, "SPREAD_AMBITIONS", ())
    corner = solve(game)
    worse_half = slice(len(game["targets"]) // 2)
    assert payoffs(game, spread)[worse_half] == pytest.approx(payoffs(game, corner)[worse_half], abs=1e-4)
    assert len(shares(spread)) > 1.1 * len(shares(corner))


def test_a_large_network_with_units_to_spare_flies_most_of_its_tours_at_no_cost(monkeypatch):
    game = games.airline(0, cities=8, marshals=24)
    monkeypatch.setattr(auto, "raise_tiers", lambda *_: None)
    monkeypatch.setattr(tuning, "SPREAD_EVERY_TYPE", 0)
    spread = solve(game)
    monkeypatch.setattr(tuning, "SPREAD_AMBITIONS", ())
    corner = solve(game)
    assert spread["coverable"] == pytest.approx(corner["coverable"], abs=1e-8)
    assert len(shares(spread)) > 0.6 * len(game["schedules"]) > 1.5 * len(shares(corner))


@pytest.mark.parametrize("flights", [60, 180])
def test_tours_that_the_value_cannot_afford_are_left_out_at_no_cost_in_spread(monkeypatch, flights):
    game, programs = games.marshals(0, flights, 200, 5, [3]), []

    def recorded(fleet, present, options, even, *limits):
        found = nearest_shares(fleet, present, options, even, *limits)
        programs.append((len(options), np.minimum(found[options], even).sum()))
        return found

    monkeypatch.setattr(sys.modules[auto.spread.__module__], "nearest_shares", recorded)
    solve(game)
    monkeypatch.setattr(tuning, "SPREAD_LEAST_SHARE", 0)
    solve(game)
    (few, spread), (every, best) = programs
    assert few < 0.7 * every
    assert spread == pytest.approx(best, abs=1e-5)


@pytest.mark.parametrize("general", [False, True], ids=["zero-sum", "general-sum"])
@pytest.mark.parametrize("floor", [0, 0.9])
def test_pricing_tours_in_gives_the_value_and_the_proof_of_the_whole_program(monkeypatch, general, floor):
    game = games.marshals(0, 60, 900, 2, [3, 3], general)
    game["targets"][0]["min_coverage"] = floor
    whole = solve(game)
    monkeypatch.setattr(tuning, "INTERIOR_OPTIONS", 0)
    monkeypatch.setattr(linear_tuning, "SIFTED_A_ROW", 1)
    monkeypatch.setattr(ColumnGeneration, "rounds", ColumnGeneration.rounds if general else None)
    sifted = solve(game)
    assert (sifted["status"], sifted["proof"]) == ("optimal", whole["proof"])
    assert [sifted["value"], sifted["bound"]] == pytest.approx([whole["value"], whole["bound"]], rel=1e-4)
