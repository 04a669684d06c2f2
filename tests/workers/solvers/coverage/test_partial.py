"""Posts that protect with strengths below 1, against the enumeration of every deployment."""

from itertools import combinations

import numpy as np
import pytest
import scipy.sparse as sp

from testbed import games
from tests.support import lexicographic, tiny
from tests.support.enumerate_coverage import coverages, optimum, utility
from tests.support.rules import idles, protected
from tests.support.solving import as_sent, assert_optimal, certificate, faults, read, refusal, solve
from workers.audit.bounds import certified_bound
from workers.run import Run
from workers.solvers.coverage import strengths, tuning
from workers.solvers.coverage.auto.guards import PartialGuards
from workers.solvers.coverage.auto.partial_search import PartialSearch
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model import pricing
from workers.solvers.linear import StopToken
from workers.solvers.timelines import always, mix


def tiny_game(seed):
    game = tiny.partial_posts(seed, general_sum=seed % 2 == 1)
    return tiny.with_floors(game, seed) if seed % 4 > 1 else game


def two_towers(**first):
    """Each tower protects all four targets by half, so both together do no more than one."""
    targets = [{"id": name, "loss": 1} for name in "abcd"]
    towers = [{"id": name, "protects": dict.fromkeys("abcd", 0.5)} for name in ("north", "south")]
    return {
        "kind": "externalities",
        "resource_count": 2,
        "targets": [targets[0] | first, *targets[1:]],
        "sites": towers,
    }


@pytest.mark.parametrize("seed", range(80))
def test_value_bound_and_coverage_are_those_of_enumeration(seed):
    game = tiny_game(seed)
    if (best := optimum(game)) is None:
        assert refusal(game).code == "infeasible"
        return
    assert_optimal(result := solve(game), best)
    items = [(each["probability"], protected(game, each["deployment"])) for each in result["strategy"]["mix"]["items"]]
    for name, coverage in result["strategy"]["coverage"].items():
        assert coverage == pytest.approx(sum(chance * protection[name] for chance, protection in items), abs=1e-12)
    if seed % 2 == 0:
        assert lexicographic.payoffs(game, result) == pytest.approx(lexicographic.best_payoffs(game), abs=5e-3)
        assert not any(idles(game, deployment) for deployment in result["deployments"])


@pytest.mark.parametrize("floor", [0, 0.55])
def test_strengths_do_not_add_up_in_the_value_or_in_the_certificate(floor):
    """Their sum would be full cover. On average, 2/3 of a tower and 1/3 of each target's own post give 2/3."""
    written = certificate(two_towers(min_coverage=floor))
    assert (written["result"]["value"], written["bound"]) == pytest.approx((-0.375, -1 / 3))


def test_a_floor_that_only_the_sum_of_strengths_could_meet_is_infeasible():
    game = two_towers()
    game["targets"] = [each | {"min_coverage": 0.63} for each in game["targets"]]
    assert refusal(game).code == "infeasible"


@pytest.mark.parametrize("strength", [0.5, 1 - 1e-9, 1 - 1e-16])
def test_a_floor_of_one_needs_full_strength_in_every_deployment(strength):
    game = two_towers(min_coverage=1)
    game["sites"][0]["protects"]["a"] = strength
    result = solve(game)
    assert all("a" in each["deployment"]["posts"] for each in result["strategy"]["mix"]["items"])
    assert (result["value"], result["proof"]) == (pytest.approx(-0.5), "certificate")


@pytest.mark.parametrize("other", [0.3, 0.1 + 0.2, 0.4])
def test_targets_are_twins_only_if_their_strengths_are_equal_but_for_rounding(other):
    def target(name, lost, prize, protects):
        payoffs = {"defender": {"covered": 0, "uncovered": -lost}, "attacker": {"covered": 0, "uncovered": prize}}
        return {"id": name, "protects": protects, **payoffs}

    targets = [target("a", 1, 5, ["b"]), target("b", 2, 5, ["a"]), target("c", 50, 4, {"a": 0.3, "b": other})]
    game = {"kind": "externalities", "resource_count": 1, "targets": targets}
    result = solve(game)
    targets[2]["protects"]["b"] = round(other, 9)
    assert_optimal(result, optimum(game))


@pytest.mark.parametrize("seed", range(0, 60, 2))
def test_any_attack_and_prices_give_a_true_bound(seed):
    game, rng = tiny.partial_posts(seed, general_sum=False), np.random.default_rng(seed)
    names, parsed = [each["id"] for each in game["targets"]], read(game).game
    payoffs = np.array([utility(each, row)[0] for each, row in zip(game["targets"], coverages(game).T, strict=True)])
    for scale in (0, 0.1, 1):
        attack, prices = rng.dirichlet(np.ones(len(names))), scale * rng.random(len(names))
        entries = (
            [{"target": name, field: amount} for name, amount in zip(names, amounts, strict=True)]
            for field, amounts in (("probability", attack), ("price", prices))
        )
        bound, best = certified_bound(parsed, *entries).value, (attack @ payoffs).max()
        assert bound >= best - 1e-12
        assert scale or game["resource_count"] > 1 or bound == pytest.approx(best)


def random_fleet(seed):
    rng = np.random.default_rng(seed)
    table = np.where(rng.random((9, 7)) < 0.5, rng.choice([0.2, 0.5, 0.5, 0.9, 1], (9, 7)), 0)
    fleet = Fleet(covers=sp.csr_array(table), type=np.zeros(9, int), counts=np.array([3]), exclusive=False)
    return rng, table, fleet


@pytest.mark.parametrize("seed", range(20))
def test_pricing_and_local_search_find_the_heaviest_deployment_though_some_weights_are_negative(seed):
    rng, table, fleet = random_fleet(seed)
    weights, nobody = rng.choice([-1, 0, 1, 1, 2], 7) * rng.random(7), np.zeros(0, int)

    def worth(options):
        return table[list(options)].max(0, initial=0) @ weights

    best = max(worth(options) for size in range(4) for options in combinations(range(9), size))
    priced = pricing.best(fleet, weights, StopToken(), seconds=10, within=0, hint=nobody)
    assert (worth(priced.options), priced.bound) == pytest.approx((best, best))
    starts = [rng.permutation(9)[:3] for _ in range(60)]
    found = PartialSearch(fleet, rng).improve(weights, starts, 12, StopToken())
    assert all(worth(after) >= worth(before) - 1e-12 for before, after in zip(starts, found, strict=True))
    assert all(len(set(options)) == len(options) <= 3 for options in found)
    assert max(map(worth, found)) == pytest.approx(best)


@pytest.mark.parametrize("batch", [3, 10**6])
def test_the_protection_of_many_deployments_and_of_their_mix_is_the_strongest(batch, monkeypatch):
    monkeypatch.setattr(strengths, "_BATCH", batch)
    rng, table, fleet = random_fleet(0)
    taken, chances = rng.random((20, 9)) < 0.3, rng.dirichlet(np.ones(20))
    protection = (taken[..., None] * table).max(1)
    assert (strengths.strongest(fleet.covers, taken) == protection).all()
    timeline = mix([always(np.flatnonzero(row)) for row in taken], chances)
    assert fleet.coverage(timeline) == pytest.approx(chances @ protection, abs=1e-14)


def test_annealing_keeps_track_of_the_strongest_as_units_move():
    rng, table, fleet = random_fleet(0)
    guards, units, weights = PartialGuards(fleet), rng.integers(9, size=(4, tuning.CHAINS)), rng.random(7)
    for options in units:
        guards.enter(options)
    guards.leave(units[0])
    protection, choices = table[units[1:]].max(0), rng.integers(9, size=(tuning.CHAINS, 5))
    assert guards.coverage() == pytest.approx(protection.mean(0))
    gains = np.maximum(table[choices] - protection[:, None], 0) @ weights
    assert guards.gains(choices, np.r_[weights, 0]) == pytest.approx(gains)


def test_strengths_of_one_and_zero_give_the_strategy_and_the_draws_of_lists():
    listed = games.externalities(1, 20, 3, 0.2)
    nothing = {each["id"]: 0 for each in listed["targets"]}
    targets = [
        each | {"protects": (own := dict.fromkeys([each["id"], *each["protects"]], 1)) | nothing | own}
        for each in listed["targets"]
    ]
    requests = [read(game, seed=3, deployments=50) for game in (listed, listed | {"targets": targets})]
    assert requests[0].game.sizes() == requests[1].game.sizes()
    one, other = (as_sent(Run(request).finish().result) | {"seconds": 0} for request in requests)
    assert one == other
    assert solve(listed | {"targets": targets}, algorithm="claspe")["status"] == "optimal"


def test_claspe_refuses_partial_strengths():
    assert "no strengths below 1" in faults(two_towers(), algorithm="claspe")["/options/algorithm"]


@pytest.mark.parametrize(
    ("protects", "place", "words"),
    [
        *(({"b": each}, "/b", "A strength should be a number from 0 to 1.") for each in (1.01, -0.1, "1", True, None)),
        ({"bb": 0.5}, "/bb", "There is no target 'bb'. The nearest is 'b'."),
        ({"north": 0.5}, "/north", "There is no target 'north'."),
        *(({"a": each}, "/a", "A unit always protects its own target fully.") for each in (0, 0.5)),
        ("b", "", "This should be a list of ids, or an object of strengths by id."),
        (["b", 0.5], "/1", "This should be a string: the target's id."),
    ],
)
def test_a_faulty_strength_is_refused_at_its_place(protects, place, words):
    [(pointer, detail)] = faults(two_towers(protects=protects)).items()
    assert (pointer, detail[: len(words)]) == (f"/game/targets/0/protects{place}", words)
