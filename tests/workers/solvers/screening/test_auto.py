import copy
import math

import pytest

from app.messages.requests import Options
from testbed import games, plain
from tests.support import instances, tiny
from tests.support.enumerate_screening import optimum
from tests.support.solving import assert_optimal, read, refusal, solve
from workers.run import ADAPTERS
from workers.solvers.linear import backend, solve_lp
from workers.solvers.screening import tuning
from workers.solvers.screening.model.best_response import BestResponseRows
from workers.solvers.screening.model.relaxation import Relaxation
from workers.solvers.screening.model.subgame import Subgame
from workers.solvers.search import Search


@pytest.mark.parametrize("seed", range(30))
def test_tiny_games_match_enumeration(seed):
    game = tiny.screening(seed)
    if (best := optimum(game)) is None:
        assert refusal(game).code == "infeasible"
    else:
        assert_optimal(solve(game), best)


def test_windows_are_solved_together():
    game = instances.two_windows()
    assert_optimal(solve(game), -20 / 3)
    alone = [solve({**game, "windows": [window]})["attacks"] for window in game["windows"]]
    worst = [min(attack["defender_utility"] for attack in level) for level in zip(*alone, strict=True)]
    assert sum(worst) / 2 == pytest.approx(-10)


def test_knots_lose_nothing_against_the_plain_lp():
    game = games.screening_hour(0, 50)
    result, relaxed = solve(game), plain.marginal_lp(game, "interior")
    assert result["status"] == "optimal"
    assert result["value"] == pytest.approx(relaxed, rel=1.2e-4)


def test_a_different_covered_payoff_for_every_flight():
    game = games.screening_hour(4, 25)
    for number, target in enumerate(game["targets"]):
        for payoffs in target["by_risk_level"].values():
            payoffs["defender"]["covered"] = -1 + number / 40
    assert solve(game)["value"] == pytest.approx(plain.marginal_lp(game, "interior"), rel=3e-4)


def test_the_real_day_closes_and_leaves_no_better_scanner_idle():
    result = solve(instances.example("newark-day"), deployments=1)
    assert result["gap"] <= 1e-4
    for window in result["strategy"]["windows"]:
        idle = {each["id"]: each["capacity"] - each["load"] for each in window["resources"]}
        basic = sum(row["arrivals"] * row["teams"].get("basic", 0) for row in window["categories"])
        assert min(basic, idle["body-scanner"]) < 1


@pytest.mark.parametrize("factor", [1e-6, 1e10])
def test_scaled_payoffs_give_the_same_value_scaled(factor):
    game = games.screening_hour(1, 8)
    scaled = copy.deepcopy(game)
    for target in scaled["targets"]:
        for payoffs in target["by_risk_level"].values():
            payoffs["defender"] = {name: payoff * factor for name, payoff in payoffs["defender"].items()}
    assert solve(scaled)["value"] / factor == pytest.approx(solve(game)["value"], rel=1e-4)


def test_a_billion_people_are_counted_exactly():
    game = instances.two_windows()
    game["resources"][0]["capacity"] = 5 * 10**8
    for window in game["windows"]:
        window["arrivals"]["ship"] = {level: n * 5 * 10**7 for level, n in window["arrivals"]["ship"].items()}
    assert_optimal(solve(game), -20 / 3)


def test_a_day_with_nobody_is_worth_nothing_and_warns():
    result = solve({**instances.two_windows(), "windows": [{"id": "night", "arrivals": {}}]})
    assert (result["value"], result["gap"], result["attacks"]) == (0, 0, [])
    assert "Nobody arrives" in result["warnings"][0]


@pytest.mark.parametrize("spare", ["use", "leave", "spare_share"])
def test_a_quiet_window_spends_in_one_lp_what_it_would_in_two(spare, monkeypatch):
    game = games.newark_day(0)
    peak = max(game["windows"], key=lambda window: sum(sum(at.values()) for at in window["arrivals"].values()))
    game["windows"] = [peak, game["windows"][-4]]
    for resource in game["resources"][-3:] if spare == "spare_share" else ():
        resource["spare_share"] = 0.02

    def quiet_loads():
        result = solve(game, spare_capacity="leave" if spare == "leave" else "use", deployments=0)
        loads = [each["load"] for each in result["strategy"]["windows"][1]["resources"]]
        return [sum(loads)] if spare == "leave" else loads

    together, reach_and_spend = quiet_loads(), BestResponseRows.reach_and_spend
    monkeypatch.setattr(BestResponseRows, "reach_and_spend", lambda *given: (reach_and_spend(*given)[0], False))
    assert together == pytest.approx(quiet_loads(), abs=3)


def test_teams_that_a_knot_starts_without_are_priced_in(monkeypatch):
    monkeypatch.setattr(tuning, "LIKELY_TEAMS", 0)
    arrays = ADAPTERS["screening"](read(games.screening_hour(0, 15)).game, Options(), math.inf).arrays
    search = Search(seconds=60, gap=1e-4)
    relaxation = Relaxation(Subgame.of(arrays, search), search)
    # With no bound in reach it ends only when nothing is left to add.
    relaxation._refine(relaxation.subgame.cap, lambda: math.inf, 1)
    every_team = solve_lp(relaxation.marginal.program, search)
    assert relaxation.solution.objective_value == pytest.approx(every_team.objective_value, rel=1e-8)


def test_the_search_for_binding_windows_begins_where_most_is_at_stake_and_not_where_most_people_are(monkeypatch):
    monkeypatch.setattr(tuning, "FEW_CATEGORIES", 0)
    game, solved, maximise = games.screening_hour(0, 10), [], Relaxation.maximise
    monkeypatch.setattr(
        Relaxation, "maximise", lambda lp, **how: solved.append(lp.subgame.windows.tolist()) or maximise(lp, **how)
    )
    names, (hour,) = [target["id"] for target in game["targets"]], game["windows"]
    game["targets"] = [{"id": name, "loss": 10} for name in names] + [{"id": f"minor {n}", "loss": 1} for n in names]
    fewer = {name: {level: n * 9 // 10 for level, n in own.items()} for name, own in hour["arrivals"].items()}
    more = {f"minor {name}": own for name, own in hour["arrivals"].items()}
    game["windows"] = [{"id": "more", "arrivals": more}, {"id": "fewer", "arrivals": fewer}]
    assert (solve(game, deployments=0)["status"], solved[0]) == ("optimal", [1])


def test_glop_takes_every_start_that_one_window_or_round_hands_to_the_next(monkeypatch):
    monkeypatch.setitem(backend._METHODS, "second opinion", None)
    day = games.newark_day(1)
    day["windows"] = day["windows"][1:7]
    for game in (day, games.screening_hour(0, 110)):
        assert solve(game, deployments=0)["status"] == "optimal"
