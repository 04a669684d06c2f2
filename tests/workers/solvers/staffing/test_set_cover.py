import math
from dataclasses import replace
from itertools import combinations, islice

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import Bounds, LinearConstraint, milp

from testbed import games
from tests.support.solving import solve
from workers.solvers.linear import Stopped, StopToken, solve_milp
from workers.solvers.staffing import set_cover, tuning
from workers.solvers.staffing.cover import Cover
from workers.solvers.staffing.diving import refinements
from workers.solvers.staffing.weighting import cheaper_covers


def cover_of(game):
    holds = [[target["id"] in each["targets"] for target in game["targets"]] for each in game["schedules"]]
    price = [
        min(each["cost"] for each in game["resources"] if tour["id"] in each.get("schedules", [tour["id"]]))
        for tour in game["schedules"]
    ]
    return Cover(
        covers=sp.csr_array(np.array(holds, float)), price=np.array(price, float), option=np.arange(len(price))
    )


def vertex_cover(edges, costs):
    vertices = range(len(costs))
    return {
        "kind": "staffing",
        "targets": [{"id": f"{a}-{b}", "required_coverage": 1} for a, b in edges],
        "schedules": [{"id": f"v{n}", "targets": [f"{a}-{b}" for a, b in edges if n in (a, b)]} for n in vertices],
        "resources": [{"id": f"v{n}", "cost": costs[n], "schedules": [f"v{n}"]} for n in vertices],
    }


def least(cover, *, whole=True):
    rows = LinearConstraint(cover.covers.T, 1)
    return milp(cover.price, constraints=rows, integrality=int(whole), bounds=Bounds(0, 1)).fun


@pytest.mark.parametrize("costs", ["equal", "whole", "in cents", "irrational"])
@pytest.mark.parametrize("seed", range(2))
def test_set_cover_is_exact_whatever_divides_the_costs(seed, costs, monkeypatch):
    # Poor dives leave the last step to the sets that are still in question.
    monkeypatch.setattr(tuning, "DIVING_NOISE", 1)
    game = games.set_cover(seed, 30, 60, 0.1, costs != "equal")
    for each in game["resources"]:
        size = 2 + each["cost"] % 3
        each["cost"] = {"in cents": size + each["cost"] / 100, "irrational": size + each["cost"] ** -0.5}.get(
            costs, size
        )
    result, best = solve(game, gap=0), least(cover_of(game))
    assert (result["status"], result["value"]) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize(
    ("prices", "bound", "rounded"),
    [([0.5, 1], 3.1, 3.5), ([0.5, 1], 3 + 1e-9, 3 + 1e-9), ([0.4, 2 / 3, 1], 1.01, 16 / 15), ([0.5**0.5, 1], 3.1, 3.1)],
)
def test_a_bound_rises_to_a_multiple_of_what_divides_every_price(prices, bound, rounded):
    cover = Cover(covers=sp.csr_array(np.eye(len(prices))), price=np.array(prices), option=np.arange(len(prices)))
    assert cover.rounded_up(bound) == pytest.approx(rounded, rel=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_crews_get_the_lps_bound_and_a_cover_near_it_before_any_integer_program(seed, monkeypatch):
    def stop(*_, **__):
        raise Stopped

    monkeypatch.setattr(set_cover, "solve_milp", stop)
    game = games.crews(seed, trips=90, duties=1200, stations=3)
    result = solve(game)
    assert result["bound"] == pytest.approx(math.ceil(least(cover_of(game), whole=False) - 1e-6))
    assert result["value"] <= result["bound"] + 2


@pytest.mark.parametrize("seed", range(12))
def test_the_integer_program_alone_gets_from_the_greedy_cover_to_the_best(seed, monkeypatch):
    """Every set of a cheaper cover must still be in question, even where that saves only one grain."""
    monkeypatch.setattr(set_cover, "cover_by_diving", lambda *_: None)
    game = games.set_cover(seed, 12, 30, 0.2, True)
    for each in game["resources"]:
        each["cost"] = 1 + each["cost"] % 3
    assert solve(game)["value"] == pytest.approx(least(cover_of(game)))


def test_each_local_search_takes_a_poor_cover_to_the_best():
    cover, rng, stop = cover_of(games.set_cover(1, 30, 80, 0.1, True)), np.random.default_rng(0), StopToken()
    best = least(cover)
    poor = Cover(covers=cover.covers, price=-cover.price, option=cover.option).without_surplus(np.arange(80))
    assert cover.price[poor].sum() > 1.5 * best
    dived = islice(refinements(cover, cover.relax(np.ones(80, bool), stop), poor, rng, stop), 40)
    weighted = cheaper_covers(cover.covers, cover.price, poor.tolist(), rng, stop.for_at_most(20))
    for covers in (dived, weighted):
        found = next(each for each in covers if cover.price[each].sum() <= best + 1e-9)
        assert cover.covers[found].sum(0).min() >= 1


@pytest.mark.parametrize(("costs", "engine"), [((1, 1), "cp_sat"), ((0.7, 0.9), "cp_sat"), ((1, 2**0.5), "highs")])
@pytest.mark.parametrize("seed", range(3))
def test_where_the_lp_is_far_cp_sat_proves_the_best_cover_if_the_costs_have_a_grain(seed, costs, engine, monkeypatch):
    """The game is to touch every edge of a dense graph, for which the LP takes half of every vertex."""
    engines, rng = [], np.random.default_rng(seed)
    edges, price = [pair for pair in combinations(range(10), 2) if rng.random() < 0.7], rng.choice(costs, 10)

    def recorded(*arguments, **options):
        engines.append(options["engine"])
        return solve_milp(*arguments, **options)

    monkeypatch.setattr(set_cover, "solve_milp", recorded)
    monkeypatch.setattr(set_cover, "cover_by_diving", lambda *_: None)
    game = vertex_cover(edges, price.tolist())
    subsets = (set(each) for size in range(11) for each in combinations(range(10), size))
    best = min(price[list(each)].sum() for each in subsets if all(each & set(edge) for edge in edges))
    result = solve(game, gap=0)
    assert (result["value"], result["bound"], engines) == (pytest.approx(best), pytest.approx(best), [engine])


def test_a_bound_from_an_unfinished_search_is_read_in_grains(monkeypatch):
    def one_grain_short(*arguments, **options):
        if stopped:
            raise Stopped
        stopped.append(found := solve_milp(*arguments, **options))
        return replace(found, bound=found.bound + 1)

    stopped = []
    monkeypatch.setattr(set_cover, "solve_milp", one_grain_short)
    monkeypatch.setattr(tuning, "COVER_TURNS", ())
    edges = list(combinations(range(6), 2))
    game = vertex_cover(edges, [2, 3] * 3)
    result = solve(game)
    assert (result["value"], result["bound"]) == (12, pytest.approx(11))


def test_the_integer_program_has_an_early_turn_however_many_sets_are_in_question(monkeypatch):
    for name, value in {"FEW_SETS": 0, "COVER_TURNS": (0.01, 1000)}.items():
        monkeypatch.setattr(tuning, name, value)
    pairs = [[f"{group}{one}", f"{group}{(one + 1) % 3}"] for group in "abcd" for one in range(3)]
    game = {
        "kind": "staffing",
        "targets": [{"id": first, "required_coverage": 1} for first, _ in pairs],
        "schedules": [{"id": "+".join(pair), "targets": pair} for pair in pairs],
        "resources": [{"id": "any", "cost": 1}],
    }
    result = solve(game, time_limit=20)
    assert (result["value"], result["bound"], result["stopped_by"]) == (8, pytest.approx(8), "finished")


def test_the_turns_of_local_search_leave_an_exact_answer(monkeypatch):
    for name, value in {"FEW_SETS": 0, "COVER_TURNS": (0.05, 0.05)}.items():
        monkeypatch.setattr(tuning, name, value)
    game = games.set_cover(0, 30, 80, 0.1, False)
    result = solve(game)
    assert (result["status"], result["value"]) == ("optimal", pytest.approx(least(cover_of(game))))
