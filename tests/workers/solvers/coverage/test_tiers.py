"""The approximate tiers of large networks, compared with the exact tiers of the same games."""

import pytest

from testbed import games
from testbed.observer import on_the_return
from tests.support.lexicographic import payoffs
from tests.support.solving import as_sent, read
from workers.run import Run
from workers.solvers.coverage import auto, tuning
from workers.solvers.coverage.auto import tiers


def network(seed=0, **more):
    """An airline whose value is limited by one base with a single marshal."""
    game = games.airline(seed, cities=6, marshals=24, **more)
    game["resources"][0]["count"] = 1
    return game


def with_floors():
    game = network(1)
    floored = {tour["targets"][0] for tour in game["schedules"][::40]}
    game["targets"] = [t | {"loss": 1, "min_coverage": 0.2} if t["id"] in floored else t for t in game["targets"]]
    return game


def with_huge_stakes():
    game = network(2)
    first, second = (
        next(t for t in game["targets"] if t["id"] == tour["targets"][0]) for tour in game["schedules"][-40::30]
    )
    del first["loss"]
    first["defender"], second["loss"] = {"covered": -500, "uncovered": -1000}, 10_000
    return game


GAMES = {
    "round trips": network,
    "long tours": lambda: network(max_legs=3),
    "overlap": lambda: network() | {"overlap": "allowed"},
    "floors": with_floors,
    "huge stakes": with_huge_stakes,
}


def solve(game):
    """Return the audited result, without the slower checks of its certificate."""
    return as_sent(Run(read(game)).finish().result)


def approximately(monkeypatch, game):
    """Solve with approximate tiers, and with no column generation to make up for their faults."""
    monkeypatch.setattr(tuning, "EXACT_TIER_OPTIONS", 0)
    monkeypatch.setattr(tiers, "MOST_TIERS", 0)
    return solve(game)


@pytest.mark.parametrize("name", GAMES)
def test_approximate_tiers_hold_the_value_and_keep_most_of_the_gain(monkeypatch, name):
    game = GAMES[name]()
    monkeypatch.setattr(tuning, "EXACT_TIER_OPTIONS", 10**6)
    exact, found = solve(game), approximately(monkeypatch, game)
    monkeypatch.setattr(auto, "raise_tiers", lambda *_: None)
    plain = solve(game)
    assert (found["coverable"] or found)["value"] == pytest.approx((exact["coverable"] or exact)["value"], rel=1e-6)
    best, got, least = (payoffs(game, each)[: len(game["targets"]) // 3] for each in (exact, found, plain))
    assert (got - least).sum() > 0.75 * (best - least).sum() > 1
    assert got == pytest.approx(best, rel=0.15)


def test_the_entropy_term_makes_a_tour_harder_to_guess(monkeypatch):
    game = network()
    flown, guessed = on_the_return(game, approximately(monkeypatch, game)["strategy"]["mix"]["items"])
    monkeypatch.setattr(tuning, "SMOOTH_ENTROPY", 0)
    fewer, oftener = on_the_return(game, approximately(monkeypatch, game)["strategy"]["mix"]["items"])
    assert flown > 1.2 * fewer
    assert guessed < oftener - 0.03


def test_dropping_options_shortens_the_mix_and_repeats_exactly(monkeypatch):
    game = network(max_legs=3)
    monkeypatch.setattr(tuning, "SMOOTH_OPTIONS_A_TARGET", 100)
    whole = approximately(monkeypatch, game)["strategy"]
    monkeypatch.setattr(tuning, "SMOOTH_OPTIONS_A_TARGET", 1)
    one, other = (approximately(monkeypatch, game)["strategy"] for _ in range(2))
    assert one == other
    assert on_the_return(game, one["mix"]["items"])[0] < 0.9 * on_the_return(game, whole["mix"]["items"])[0]
