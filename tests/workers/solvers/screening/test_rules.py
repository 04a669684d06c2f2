"""Teams that only some may go through, and limits on spare capacity."""

import numpy as np
import pytest

from app.messages.requests import Options
from app.plans.draw.rounding import ONE
from testbed import games
from tests.support import instances, tiny
from tests.support.checkpoints import assert_matches_enumeration, figures, queued, with_more
from tests.support.enumerate_screening import optimum
from tests.support.solving import assert_optimal, faults, read, refusal, solve
from workers.kinds.screening import ScreeningAdapter
from workers.solvers.linear import StopToken
from workers.solvers.screening.model.best_case import BestCase
from workers.solvers.screening.model.exact_tables import exact_table
from workers.solvers.screening.model.totals import WindowCapacity


def ruled(seed, **more):
    return tiny.with_rules(tiny.screening(seed, windows=1 + seed % 2), seed) | more


@pytest.mark.parametrize("seed", range(30))
def test_rules_match_enumeration(seed):
    assert_matches_enumeration(ruled(seed))


@pytest.mark.parametrize("seed", range(16))
def test_rules_with_queues_match_enumeration(seed):
    assert_matches_enumeration(tiny.with_rules(queued(seed), seed))


@pytest.mark.parametrize("seed", range(16))
def test_a_policy_screens_alike_only_those_who_are_allowed_the_same_teams(seed):
    assert_matches_enumeration(ruled(seed, policy=["per_risk_level", "uniform"][seed // 2 % 2]))


@pytest.mark.parametrize("seed", range(8))
def test_column_generation_keeps_the_rules_too(seed):
    if (best := optimum(game := ruled(seed))) is None:
        assert refusal(game, algorithm="column_generation").code == "infeasible"
    else:
        assert_optimal(solve(game, algorithm="column_generation"), best)


def test_a_rule_costs_what_it_should_and_prices_the_place_that_it_needs():
    """Level x takes every check, so y is bare where x has 10 people; and with 20 of x, only more places help."""
    game = instances.two_windows()
    game["risk_levels"][0]["teams"] = ["checked"]
    assert refusal(game).body["shortfalls"] == [{"window": "late", "resource": "perfect", "extra_capacity": 10}]
    result = solve(with_more(game, [("late", "perfect", 15)]))
    assert_optimal(result, -5)
    assert figures(result, "price") == pytest.approx({("early", "perfect"): 0.25, ("late", "perfect"): 0})


def test_many_flights_in_two_terminals_close_their_gap():
    game = games.with_rules(games.screening_hour(0, 40))
    result, free = solve(game), solve(games.screening_hour(0, 40))
    assert (result["status"], result["proof"]) == ("optimal", "certificate")
    assert result["bound"] < free["value"]


def test_a_billion_people_under_a_rule_are_counted_exactly():
    game = instances.two_windows()
    game["risk_levels"][0]["teams"], game["resources"][0]["capacity"] = ["checked"], 10**9
    game["windows"] = [{"id": "all", "arrivals": {"ship": {"x": 10**9 - 3, "y": 4}}}]
    assert_optimal(solve(game), -1.25)


def test_totals_that_fit_capacity_do_not_hold_unless_people_can_be_found_for_them():
    allowed, none = np.array([[1, 0, 0], [1, 1, 1]], bool), np.zeros(1, int)
    capacity = WindowCapacity(
        arrivals=np.array([2, 2]), allowed=allowed, uses=np.zeros((1, 3), int), most=none, least=none
    )
    assert [capacity.holds(np.array(totals)) for totals in ([2, 1, 1], [4, 0, 0], [1, 2, 1])] == [True, True, False]


def test_a_team_that_nobody_may_use_loosens_no_bound():
    game = instances.case("queue-one-passenger")
    game["targets"][0]["teams"] = [team["id"] for team in game["teams"]]
    before = [solve(game, gap=gap)["bound"] for gap in (1e-4, 1)]
    game["teams"].append({"id": "perfect", "resources": [], "detection": dict.fromkeys(game["attack_methods"], 1)})
    assert [solve(game, gap=gap)["bound"] for gap in (1e-4, 1)] == pytest.approx(before)
    adapter = ScreeningAdapter(read(game).game, Options(), np.inf)
    assert BestCase.of(adapter.arrays, StopToken(deadline=np.inf)).worst * adapter.scale.unit == pytest.approx([-5.5])


def test_rounding_error_is_passed_on_through_allowed_cells_only():
    allowed, shares = np.array([[1, 1, 0], [0, 1, 1]], bool), np.array([[1.0, 0, 0], [0, 1, 0]])
    whole, fraction = exact_table(shares, np.array([2, 2]), allowed, [ONE, 2 * ONE, ONE])
    assert (whole.tolist(), fraction.any()) == ([[1, 1, 0], [0, 1, 1]], False)


def test_people_with_no_team_are_refused_at_the_rule_that_leaves_them_none():
    game = instances.checkpoint()
    game["risk_levels"][0]["teams"], game["targets"][1]["teams"] = ["scanner"], ["standard"]
    assert "'high'" in faults(game)["/game/targets/1/teams"]
    for window in game["windows"]:
        window["arrivals"]["US1895"]["high"] = 0
    assert solve(game)["status"] == "optimal"
    game["risk_levels"][0]["teams"] = []
    assert list(faults(game)) == ["/game/risk_levels/0/teams"]
    game["risk_levels"][0]["teams"], game["targets"][1]["teams"] = ["scaner"], ["standard", "standard"]
    assert faults(game) == {
        "/game/risk_levels/0/teams/0": "There is no team 'scaner'. The nearest is 'scanner'.",
        "/game/targets/1/teams/1": "'standard' is listed twice.",
    }


@pytest.mark.parametrize("algorithm", ["rand", "mga", "fra"])
def test_a_published_method_refuses_rules_and_spare_limits_by_name(algorithm):
    game = instances.two_windows()
    game["targets"][0]["teams"] = ["checked", "waved"]
    assert solve(game, algorithm=algorithm)["algorithm"] == algorithm
    game["risk_levels"][0]["teams"] = ["waved"]
    assert "`teams`" in faults(game, algorithm=algorithm)["/options/algorithm"]
    game["resources"][0]["spare_share"] = 0.5
    assert "`spare_share`" in faults(game, algorithm=algorithm)["/options/algorithm"]


@pytest.mark.parametrize(("share", "load"), [(None, 10), (1, 10), (0.6, 7), (0.5, 6), (0, 4)])
@pytest.mark.parametrize("more", [{}, {"queue": {"penalty": 5}}], ids=["plain", "queue"])
def test_spare_capacity_stops_at_its_share_but_the_worst_case_gets_what_it_needs(share, load, more):
    """The busy windows check one in three, so the quiet one must check 4 of its 12."""
    game = instances.two_windows() | more
    game["resources"][0]["spare_share"] = share
    game["windows"].append({"id": "quiet", "arrivals": {"ship": {"x": 6, "y": 6}}})
    result = solve(game)
    assert_optimal(result, -20 / 3)
    assert list(figures(result, "load").values()) == pytest.approx([10, 10, load], abs=1e-6)


def test_a_spare_share_is_of_those_who_may_use_the_resource():
    game = instances.two_windows()
    game["resources"][0]["spare_share"] = 0.5
    game["targets"].append({"id": "other terminal", "loss": 1, "teams": ["waved"]})
    game["windows"].append({"id": "quiet", "arrivals": {"ship": {"x": 6, "y": 6}, "other terminal": {"x": 100}}})
    assert figures(solve(game), "load")["quiet", "perfect"] == pytest.approx(6)


def test_newark_with_its_rules_gives_selectees_enhanced_checks_and_pats_down_few_in_a_quiet_hour():
    result = solve(instances.example("newark-lanes"), deployments=1)
    assert (result["status"], result["proof"]) == ("optimal", "certificate")
    for window in result["strategy"]["windows"]:
        watched = {team for row in window["categories"] if row["risk_level"] == "selectee" for team in row["teams"]}
        assert watched <= {"body+ct", "body+ct+dog", "full"}
        use = {each["id"]: each for each in window["resources"]}
        assert use["pat-down"]["load"] <= 0.02 * sum(row["arrivals"] for row in window["categories"]) + 1
        assert all(each["load"] <= each["planned_capacity"] < each["capacity"] / 1.1 for each in use.values())
