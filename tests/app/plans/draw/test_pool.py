"""Remixed strategies: their pools are enumerated, and an observer who knows the mix gains little."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from app.plans.draw.links import Sets
from app.plans.draw.pool import Pool
from app.plans.draw.timeline import Timeline
from app.store.plans import pack, unpack
from testbed import games, observer
from tests.support import tiny
from tests.support.chance import assert_averages, assert_follows, drawn
from tests.support.rules import idles, is_legal, protected
from tests.support.solving import read
from workers.kinds.externalities import ExternalitiesAdapter
from workers.run import Run
from workers.solvers.coverage import auto
from workers.solvers.remixing import calibration, mixer
from workers.solvers.search import Search


def with_floors():
    game = games.cameras(1, 8, 4)
    for target, least in zip(sorted(game["targets"], key=lambda each: each["loss"]), (1, 0.7), strict=False):
        target["min_coverage"] = least
    return game


def with_fixed_tours():
    """Two bases have a fixed tour each. A third has one unit for each of its single flights, so some are often idle."""
    game = tiny.with_fixed(games.marshals(8, 50, 50, 4, [2, 2], general_sum=True) | {"overlap": "allowed"}, 8)
    hops = [{"id": f"hop{n}", "targets": [target["id"]]} for n, target in enumerate(game["targets"][:3])]
    game["schedules"] += hops
    game["resources"].append({"id": "local", "count": 3, "schedules": [hop["id"] for hop in hops]})
    return game


GAMES = {
    "general sum": lambda: games.externalities(1, 50, 5, 0.06),
    "dense": lambda: games.externalities(0, 40, 6, 0.2),
    "floors": with_floors,
    "fixed tours": with_fixed_tours,
    "staffing": lambda: games.staffing(3, 14, 30, 3),
}


@cache
def solved(name, seed=0, **options):
    return Run(read(GAMES[name](), seed=seed, **options)).finish()


def members(plan):
    listed = plan.pool.deployments
    return [plan.deployment(options) for options in np.split(listed.member, listed.start[1:-1])]


def coverage_of(game, deployments):
    return np.array([[each[t["id"]] for t in game["targets"]] for each in (protected(game, d) for d in deployments)])


@pytest.mark.parametrize("name", GAMES)
def test_a_pool_is_legal_and_has_exactly_the_reported_coverage_and_the_solvers_value(name):
    game, answer, plain = GAMES[name](), solved(name), solved(name, draws="mix")
    plan, strategy = unpack(pack(answer.plan)), answer.result["strategy"]
    pooled, reported = members(plan), list(strategy["coverage"].values())
    assert all(is_legal(game, deployment, strategy) for deployment in pooled)
    assert name == "staffing" or not any(idles(game, deployment) for deployment in pooled)
    assert plan.pool.probability @ coverage_of(game, pooled) == pytest.approx(reported, abs=1e-12)
    assert_averages(coverage_of(game, drawn(plan, 500)), reported)
    assert plain.plan.pool is None
    assert answer.result["value"] == pytest.approx(plain.result["value"], abs=1e-11)
    if name in ("general sum", "dense", "fixed tours"):
        assert answer.result["attacks"][0]["target"] == plain.result["attacks"][0]["target"]


@pytest.mark.parametrize("density", [0.03, 0.1])
def test_half_of_the_posts_tell_an_observer_who_knows_the_mix_little_of_the_rest(density):
    """In the denser game, many targets must be kept from drifting too low."""
    game = games.externalities(0, 200, 10, density)
    plan = Run(read(game, seed=0)).finish().plan
    own = drawn(replace(plan, pool=None), 1000, seed=2)
    pooled, listed = (
        observer.on_other_posts_by_models(game, own, drawn(each, 100)) for each in (plan, replace(plan, pool=None))
    )
    assert pooled.informed < pooled.blind + 0.2 < listed.informed


def test_targets_are_linked_where_too_many_would_have_to_be_watched(monkeypatch):
    watched = solved("general sum")
    monkeypatch.setattr(mixer, "_MOST_SHORT", 0)
    answer = Run(read(GAMES["general sum"]())).finish()
    assert answer.plan.pool is not None
    assert answer.result["strategy"] != watched.result["strategy"]
    assert answer.result["value"] == pytest.approx(watched.result["value"], abs=1e-11)


def test_the_result_does_not_show_the_pool_and_only_a_seed_repeats_it():
    first, second, again = (Run(read(GAMES["general sum"](), seed=seed)).finish() for seed in (None, None, 0))
    seeded = solved("general sum")
    assert first.result["strategy"] == second.result["strategy"] == seeded.result["strategy"]
    assert members(first.plan) != members(second.plan)
    assert drawn(seeded.plan, 20) == drawn(again.plan, 20)


def test_a_target_that_pins_the_value_does_not_excuse_the_others():
    """`a` is always covered and still the worst. `b` is the next worst, `c` has some to spare, and `d` a floor."""
    pinned = {"id": "a", "defender": {"covered": -50, "uncovered": -60}}
    others = [{"id": "b", "loss": 8}, {"id": "c", "loss": 5}, {"id": "d", "loss": 1, "min_coverage": 0.3}]
    request = read({"kind": "externalities", "resource_count": 3, "targets": [pinned, *others]})
    game = ExternalitiesAdapter(request.game, request.options, np.inf).arrays
    timeline = Timeline(option=np.arange(4), start=np.array([0, 0, 0.5, 0]), end=np.array([1, 0.5, 1, 0.5]))
    assert mixer.least_coverage(game, timeline, None) == pytest.approx([1, 0.5, 0.2, 0.3], abs=2e-3)


def test_coverage_that_the_solver_asks_to_keep_is_kept():
    request, search = read(GAMES["general sum"]()), Search(seconds=60, gap=1e-4)
    adapter = ExternalitiesAdapter(request.game, request.options, np.inf)
    auto.solve(adapter.arrays, search)
    found = search.best.build()

    def change():
        coverage = adapter.audited_plan(found, search)[1].strategy["coverage"]
        return np.array(list(coverage.values())) - adapter.arrays.fleet.coverage(found)

    losers = np.argsort(before := change())[:2]
    search.needs = adapter.arrays.fleet.coverage(found) * np.isin(np.arange(len(before)), losers)
    assert before[losers].max() < -0.01
    assert change()[losers].min() > -1e-12


@pytest.mark.parametrize(("module", "limit"), [(mixer, "_MOST_CELLS"), (calibration, "_STEPS")])
def test_a_result_says_so_if_no_pool_could_be_made(monkeypatch, module, limit):
    assert solved("general sum").result["warnings"] == []
    monkeypatch.setattr(module, limit, 1)
    answer = Run(read(GAMES["general sum"]())).finish()
    assert answer.plan.pool is None
    assert answer.result["strategy"] == solved("general sum", draws="mix").result["strategy"]
    assert "No pool could be made" in answer.result["warnings"][0]


def test_a_pool_gives_each_deployment_its_chance():
    listed = Sets(start=np.array([0, 2, 2, 3]), member=np.array([0, 2, 1]), members=3)
    taken = Pool(deployments=listed, probability=np.array([0.7, 0.1, 0.2])).at(np.random.default_rng(0).random(2000))
    assert_follows([tuple(np.flatnonzero(row).tolist()) for row in taken], {(0, 2): 0.7, (): 0.1, (1,): 0.2})
