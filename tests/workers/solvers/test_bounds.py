"""A bound stays true when the programs behind it are cut short."""

import math
from dataclasses import replace

import numpy as np
import pytest

from testbed import games
from tests.support import enumerate_coverage, enumerate_screening, instances, tiny
from tests.support.solving import solve
from workers.solvers.coverage.auto import maximin
from workers.solvers.linear import Builder, StopToken, backend, solve_milp
from workers.solvers.search import Certificate, Search
from workers.solvers.timelines import always


@pytest.fixture
def hasty(monkeypatch):
    """Every integer program ends as at its time limit: with a poor solution, and a bound above the best."""
    honest = backend.solve_milp

    def cut_short(program, stop, **options):
        best = honest(program, stop, **options)
        if not best.found or np.isinf(program.upper).any():
            return best
        poor = honest(replace(program, objective=-program.objective), stop)
        return replace(poor, objective_value=float(program.objective @ poor.values), bound=best.bound)

    def patch(*modules):
        for module in modules:
            monkeypatch.setattr(f"workers.solvers.{module}.solve_milp", cut_short)

    return patch


def pairs_of_three(seed):
    """Three teams that each need two of three resources, so that marginals promise too much."""
    game = tiny.screening(seed, windows=1)
    for resource, rates in zip(game["resources"], [(0.9, 0.2), (0.3, 0.8), (0.5, 0.6)], strict=True):
        resource |= {"capacity": 1, "detection": dict(zip("xy", rates, strict=True))}
    crews = [["r0", "r1"], ["r1", "r2"], ["r0", "r2"], []]
    return game | {
        "attack_methods": ["x", "y"],
        "teams": [{"id": "+".join(crew) or "none", "resources": crew} for crew in crews],
        "targets": [{"id": "f", "loss": 3 + seed}, {"id": "g", "loss": 5}],
        "windows": [{"id": "w", "arrivals": {"f": {"a": 1, "b": 1}, "g": {"b": 1}}}],
    }


@pytest.mark.parametrize("algorithm", ["auto", "column_generation"])
@pytest.mark.parametrize("general_sum", [False, True])
def test_a_roster_found_in_haste_is_not_taken_for_a_bound(hasty, monkeypatch, algorithm, general_sum):
    game = instances.odd_cycle(5)
    for number, target in enumerate(game["targets"] * general_sum):
        target["attacker"] = {"covered": -1, "uncovered": 3 + number}
    best = enumerate_coverage.optimum(game)
    hasty("coverage.model.pricing")
    monkeypatch.setattr("workers.solvers.coverage.auto.tabu_search.TabuSearch.improve", lambda *_: [])
    monkeypatch.setattr(maximin, "decompose_marginals", lambda *_, attempt: always(np.zeros(0, np.int64)))
    result = solve(game, algorithm=algorithm, time_limit=0.3)
    assert result["value"] < best - 0.01
    assert result["bound"] >= best - 1e-7


@pytest.mark.parametrize(
    ("algorithm", "module", "queue"),
    [
        ("auto", "screening.model.totals", {}),
        ("column_generation", "screening.baselines.column_generation", {}),
        ("auto", "screening.auto.day_bound", {"queue": {"penalty": 0.5}}),
    ],
)
@pytest.mark.parametrize("seed", range(2))
def test_totals_found_in_haste_are_not_taken_for_a_bound(hasty, algorithm, module, queue, seed):
    game = pairs_of_three(seed) | queue
    hasty(module)
    assert solve(game, algorithm=algorithm, time_limit=0.3)["bound"] >= enumerate_screening.optimum(game) - 1e-7


def test_an_allocation_found_in_haste_is_not_taken_for_a_bound(hasty):
    names = ["a", "b", "c", "d", "e"]
    game = {
        "kind": "allocation",
        "assets": ["unit"],
        "objects": names,
        "constraints": [
            {"id": names[n], "cells": [["unit", names[n]], ["unit", names[n - 1]]], "max": 1} for n in range(5)
        ],
        "targets": [{"id": name, "loss": 3, "weights": [["unit", name, 1]]} for name in names],
    }
    hasty("allocation.initial")
    result = solve(game, algorithm="column_generation", time_limit=0.3)
    assert result["value"] < -1.8 <= result["bound"] + 1e-9


@pytest.mark.parametrize("module", ["staffing.auto", "staffing.set_cover"])
def test_a_purchase_found_in_haste_is_not_taken_for_a_bound(hasty, module):
    game = games.staffing(1, 7, 8, 3)
    for target in game["targets"] if module == "staffing.set_cover" else ():
        target["required_coverage"] = 1
    hasty(module)
    assert solve(game, time_limit=0.3)["bound"] <= enumerate_coverage.least_cost(game) + 1e-7


@pytest.mark.parametrize("engine", ["scip", "highs"])
def test_an_integer_program_that_may_stop_early_reports_a_bound_on_the_optimum(engine):
    rng, builder = np.random.default_rng(0), Builder()
    sizes = rng.integers(20, 99, (3, 18))
    taken = builder.variables(18, upper=1, objective=sizes.sum(0) + rng.integers(0, 40, 18), integer=True)
    builder.put_matrix(builder.rows(3, upper=sizes.sum(1) // 3), taken, sizes)
    best, early = (solve_milp(builder.build(), StopToken(), within=each, engine=engine) for each in (0, 1e6))
    assert early.objective_value < best.objective_value <= early.bound


def test_a_search_keeps_the_best_strategy_bound_and_certificate():
    search = Search(seconds=math.inf, gap=0.01)
    for value, bound in [(-0.9, -0.2), (-0.5, -0.4), (-0.7, -0.3)]:
        search.keep_if_better(value, lambda value=value: value)
        search.certify(bound, lambda bound=bound: Certificate(np.array([bound]), np.zeros(0)))
    assert (search.best.build(), search.bound, search.certificate().attack.tolist()) == (-0.5, -0.4, [-0.4])
    assert [search.settles(bound) for bound in (-0.6, -0.4955, -0.495, math.inf)] == [True, True, False, False]
    assert search.safe_bound > search.bound
