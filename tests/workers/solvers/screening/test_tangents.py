import math
from dataclasses import replace

import numpy as np
import pytest

from testbed import games
from tests.support.solving import read, solve
from workers.audit.bounds import certified_bound
from workers.run import ADAPTERS
from workers.solvers.linear import solve_lp
from workers.solvers.screening.model.groups import Groups
from workers.solvers.screening.model.knots import Knots
from workers.solvers.screening.model.marginal import Marginal
from workers.solvers.screening.model.subgame import Subgame
from workers.solvers.screening.model.tangents import certify_by_tangents
from workers.solvers.search import Search


def with_a_second_window(game):
    (hour,) = game["windows"]
    later = {name: {level: 2 * count for level, count in own.items()} for name, own in hour["arrivals"].items()}
    return game | {"windows": [hour, {"id": "later", "arrivals": dict(list(later.items())[:19])}]}


def with_a_queue(game):
    halved = [each | {"capacity": each["capacity"] // 2} for each in game["resources"]]
    return with_a_second_window(game) | {"resources": halved, "queue": {"penalty": 1e-4}}


def with_odd_stakes(game):
    for target, covered, uncovered in zip(game["targets"], (-1.5, 0, 3), (-1.5, -1e-3, -4), strict=False):
        target["by_risk_level"] = {
            level: {"defender": {"covered": covered, "uncovered": uncovered}} for level in target["by_risk_level"]
        }
    return game


@pytest.mark.parametrize("vary", [dict, games.with_rules, with_a_second_window, with_a_queue, with_odd_stakes])
@pytest.mark.parametrize("seed", range(2))
def test_the_bound_by_tangents_holds_has_its_proof_and_is_far_tighter_than_the_knots_own(vary, seed):
    request = read(vary(games.screening_hour(seed, 40, resources=5, teams=10)))
    adapter, stop = ADAPTERS["screening"](request.game, request.options, math.inf), Search(seconds=60, gap=1e-4)
    subgame = Subgame.of(adapter.arrays, stop)
    optimum = solve_lp(Marginal(Groups(subgame).aggregation()).program, stop).objective_value

    def checked_bound(marginal, solution):
        bound = certify_by_tangents(marginal, solution, search := Search(seconds=60, gap=1e-4))
        assert bound >= optimum - 1e-9
        proven = certified_bound(request.game, **adapter.name(search.certificate())).value
        assert proven <= adapter.in_game_units(bound) + 1e-9
        return bound

    knots, excess = Knots(subgame), []
    for _ in range(4):
        marginal = Marginal(knots.aggregation())
        solution = solve_lp(marginal.program, stop)
        for error in (0.3, 3):
            checked_bound(marginal, replace(solution, duals=error * solution.duals))
        excess.append([checked_bound(marginal, solution) - optimum, marginal.bound(solution) - optimum])
        marginal.responses.refine(knots, solution, 1e-6)
    by_tangents, by_knots = np.sum(excess[1:], axis=0)
    assert by_tangents < by_knots / 2


@pytest.mark.parametrize("seed", [7, 10, 13])
def test_a_game_with_a_queue_gets_knots_whose_own_bound_closes_its_gap(seed):
    game = games.screening_hour(seed, 100, resources=5, teams=10) | {"queue": {"penalty": 0.01}}
    assert solve(game, time_limit=20)["status"] == "optimal"


def test_an_interval_whose_regret_passes_its_allowance_by_a_rounding_error_is_cut(monkeypatch):
    request = read(games.screening_hour(0, 40))
    arrays = ADAPTERS["screening"](request.game, request.options, math.inf).arrays
    knots = Knots(Subgame.of(arrays, Search(seconds=60, gap=1e-4)))
    coarse = knots.aggregation()
    regret = np.zeros(len(coarse.window) - 1)
    regret[[0, 2]] = 2, np.nextafter(1, 2)
    monkeypatch.setattr(knots, "_regret", lambda *_: regret)
    assert knots.refine(coarse, None, None, tolerance=10)
    assert len(knots.aggregation().window) == len(coarse.window) + 3
