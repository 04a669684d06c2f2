"""Tabu search for heavy deployments where overlap is forbidden."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import scipy.sparse as sp

from testbed import games
from tests.support import tiny
from tests.support.enumerate_coverage import optimum
from tests.support.solving import assert_optimal, solve
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.local_search import LocalSearch
from workers.solvers.coverage.auto.partial_search import search_among
from workers.solvers.coverage.auto.tabu_search import TabuSearch
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model import pricing
from workers.solvers.linear import Stopped, StopToken

NOBODY = np.zeros(0, np.int64)


def fleet_of(sets, types, counts):
    covers = np.zeros((len(sets), 1 + max(target for each in sets for target in each)))
    for row, targets in zip(covers, sets, strict=True):
        row[list(targets)] = 1
    return Fleet(covers=sp.csr_array(covers), type=np.array(types), counts=np.array(counts), exclusive=True)


def random_fleet(rng):
    """Some options have no target, and some types have no unit or no option."""
    sets = [rng.choice(12, rng.integers(5), replace=False) for _ in range(18)]
    return fleet_of(sets, np.sort(rng.choice([0, 1, 3], 18)), rng.permutation([0, 1, 2, 2]))


def is_legal(fleet, options):
    apart = fleet.covers.toarray()[options].sum(0).max() <= 1
    return apart and (np.bincount(fleet.type[options], minlength=len(fleet.counts)) <= fleet.counts).all()


def deployments(fleet):
    every = (each for size in range(fleet.counts.sum() + 1) for each in combinations(range(fleet.options), size))
    return [options for each in every if is_legal(fleet, options := np.array(each, np.int64))]


def improve(fleet, weights, starts, steps):
    return TabuSearch(fleet, np.random.default_rng(0)).improve(np.array(weights, float), starts, steps, StopToken())


@pytest.mark.parametrize("seed", range(12))
def test_it_finds_the_heaviest_deployment_and_returns_only_legal_ones_no_lighter_than_their_starts(seed):
    rng = np.random.default_rng(seed)
    fleet = random_fleet(rng)
    weights, legal = rng.uniform(-0.3, 1, fleet.targets) * (rng.random(fleet.targets) < 0.8), deployments(fleet)
    worth, starts = fleet.covers @ weights, [legal[pick] for pick in rng.integers(len(legal), size=16)]
    found = improve(fleet, weights, starts, 10)
    for start, options in zip(starts, found, strict=True):
        assert is_legal(fleet, options)
        assert worth[options].sum() >= worth[start].sum() - 1e-12
    assert max(worth[each].sum() for each in found) == pytest.approx(max(worth[each].sum() for each in legal))


@pytest.mark.parametrize("seed", range(12))
def test_a_move_is_the_best_way_to_take_one_more_option(seed, monkeypatch):
    monkeypatch.setattr(tuning, "MOST_MOVES", 1)
    rng = np.random.default_rng(seed)
    fleet = random_fleet(rng)
    weights, legal = rng.random(fleet.targets), deployments(fleet)
    worth, starts = fleet.covers @ weights, [legal[pick] for pick in rng.integers(len(legal), size=16)]
    starts = [start[worth[start] > 0] for start in starts]
    for start, options in zip(starts, improve(fleet, weights, starts, 1), strict=True):
        near = [worth[each].sum() for each in legal if len(set(each) - set(start)) <= 1]
        assert worth[options].sum() == pytest.approx(max(near))


def test_it_gives_up_weight_and_does_not_turn_back_on_the_way_to_a_heavier_deployment():
    """One option of weight 3 is in the way of four that weigh 1 each."""
    fleet = fleet_of([[0, 1, 2, 3, 4], [0], [1], [2], [3]], [0] * 5, [4])
    assert improve(fleet, [1, 1, 1, 1, -1], [np.array([0])], 1)[0].tolist() == [1, 2, 3, 4]


def test_a_dropped_option_may_come_back_when_its_tenure_is_over(monkeypatch):
    """The first move, which loses least, swaps option 1 for option 0."""
    monkeypatch.setattr(tuning, "TENURES", (4, 5))
    fleet = fleet_of([[5, 6], [5], [0, 1, 2, 3, 4], [0], [1], [2], [3]], [0] * 7, [5])
    assert improve(fleet, [1, 1, 1, 1, -1, 2, -0.1], [np.array([1, 2])], 2)[0].tolist() == [1, 3, 4, 5, 6]


def test_it_spends_no_moves_on_handing_a_schedule_to_another_type():
    fleet = fleet_of([[0, 1, 2, 3, 4], [0], [1], [2], [3]] * 4, np.repeat(range(4), 5), [1] * 4)
    found = improve(fleet, [1, 1, 1, 1, -1], [np.array([0])], 1)[0]
    assert fleet.protection(found).tolist() == [1, 1, 1, 1, 0]


def test_an_option_that_gives_up_its_unit_frees_its_targets():
    fleet = fleet_of([[0], [1], [2], [0, 3]], [0] * 4, [2])
    assert improve(fleet, [1, 1.5, 5, 1], [np.array([0, 1])], 1)[0].tolist() == [2, 3]


def test_nobody_is_deployed_when_no_option_has_any_weight():
    fleet = fleet_of([[0], [1]], [0, 0], [1])
    assert [each.tolist() for each in improve(fleet, [0, -1], [np.array([1]), NOBODY], 1)] == [[], []]


def test_it_stops_when_cancelled():
    (stop := StopToken()).cancel()
    with pytest.raises(Stopped):
        TabuSearch(fleet_of([[0]], [0], [1]), np.random.default_rng(0)).improve(np.ones(1), [NOBODY], 1, stop)


def test_it_is_chosen_only_where_overlap_is_forbidden_and_the_fleet_is_crowded_and_small_enough(monkeypatch):
    fleet, rng = fleet_of([[0, 1], [1, 2], [3, 4]], [0, 0, 0], [2]), np.random.default_rng(0)
    monkeypatch.setattr(tuning, "MOST_RIVALS", 8)
    assert isinstance(search_among(replace(fleet, counts=np.array([1])), rng), LocalSearch)
    assert isinstance(search_among(fleet, rng), TabuSearch)
    assert isinstance(search_among(replace(fleet, exclusive=False), rng), LocalSearch)
    monkeypatch.setattr(tuning, "MOST_RIVALS", 7)
    assert isinstance(search_among(fleet, rng), LocalSearch)


@pytest.mark.parametrize("fitting", [0, np.inf])
@pytest.mark.parametrize("seed", range(10))
def test_column_generation_alone_matches_enumeration_with_either_search(seed, fitting, monkeypatch):
    monkeypatch.setattr(tuning, "FITTING_A_UNIT", fitting)
    monkeypatch.setattr("workers.solvers.coverage.auto.maximin.MaximinSolver._tangled", lambda _: True)
    game = tiny.schedules(seed) | {"overlap": "forbidden"}
    assert_optimal(solve(game), optimum(game))


def test_a_crowded_roster_of_two_bases_closes_with_no_integer_program(monkeypatch):
    monkeypatch.setattr(pricing, "best", None)
    result = solve(games.marshals(0, 80, 300, 5, [6, 6]))
    assert (result["status"], result["proof"]) == ("optimal", "certificate")
