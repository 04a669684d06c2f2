"""In a general-sum game, the value of `auto` holds however the attacker breaks ties."""

import random

import numpy as np
import orjson
import pytest

from app.base.settings import Limits
from app.intake.requests import evaluate
from testbed import games
from tests.support import tiny
from tests.support.enumerate_coverage import optimum, utility
from tests.support.solving import assert_optimal, solve
from watchbill.cli.summary import figures
from workers.solvers.coverage.auto.inducing import Inducement
from workers.solvers.linear import Stopped
from workers.solvers.matrix import auto, tuning


def target(name, loss, prize, caught=0, **more):
    return {"id": name, "loss": loss, "attacker": {"covered": caught, "uncovered": prize}, **more}


def guards(count, *targets):
    return {"kind": "targets", "resource_count": count, "targets": list(targets)}


def tours(count, names, *targets):
    """Each of the `names` is a tour of the targets that are its letters."""
    schedules = [{"id": name, "targets": list(name)} for name in names]
    resources = [{"id": "base", "count": count}]
    return {"kind": "schedules", "targets": list(targets), "schedules": schedules, "resources": resources}


def alone(count, *targets):
    return tours(count, [each["id"] for each in targets], *targets)


def matrix(*types):
    """Each type is the defender's table and his own, and all are equally likely."""
    actions = [f"d{number}" for number in range(len(types[0][0]))]
    attackers = [
        {"id": f"k{number}", "probability": 1 / len(types), "actions": [f"a{n}" for n in range(len(own[0]))]}
        | {"defender_payoffs": own, "attacker_payoffs": theirs}
        for number, (own, theirs) in enumerate(types)
    ]
    return {"kind": "matrix", "actions": actions, "attacker_types": attackers}


def guaranteed(game, result, error=1e-7):
    """The defender's utility from the worst attack that is within `error` of the attacker's best."""
    own, theirs = np.array([utility(t, result["strategy"]["coverage"][t["id"]]) for t in game["targets"]]).T
    return own[theirs >= theirs.max() - error].min()


def with_many_ties(game, seed):
    rng = random.Random(seed)
    for each in game["targets"]:
        each["attacker"] = dict(
            zip(("covered", "uncovered"), rng.choice([(0, 4), (0, 4), (0, 2), (2, 2)]), strict=True)
        )
    return game


def warned(result, words):
    return any(words in warning for warning in result["warnings"])


TINY = {
    "targets": tiny.guards,
    "schedules": lambda seed: tiny.schedules(seed, general_sum=True),
    "fixed schedules": lambda seed: tiny.with_fixed(tiny.schedules(seed, general_sum=True), seed),
    "externalities": tiny.externalities,
}


@pytest.mark.parametrize("floors", [False, True], ids=["free", "floors"])
@pytest.mark.parametrize("kind", TINY)
def test_games_with_many_ties_match_enumeration(kind, floors):
    for seed in range(6):
        game = with_many_ties(TINY[kind](seed), seed)
        game = tiny.with_floors(game, seed) if floors else game
        if (best := optimum(game)) is not None:
            assert_optimal(result := solve(game), best)
            assert result["value"] == result["guaranteed_value"] == pytest.approx(guaranteed(game, result))


@pytest.mark.parametrize(
    "game",
    [games.guards(0, 20, 5), games.marshals(0, 30, 60, 2, [3, 3], general_sum=True)],
    ids=["targets", "schedules"],
)
def test_the_intended_attack_leads_by_over_a_millionth_of_the_attackers_range(game):
    result, payoffs = solve(game), [payoff for each in game["targets"] for payoff in each["attacker"].values()]
    assert (result["status"], result["ties"], result["warnings"]) == ("optimal", "against_defender", [])
    assert guaranteed(game, result, 1.5e-6 * np.ptp(payoffs)) == pytest.approx(result["value"])
    assert guaranteed(game, result, 2.5e-6 * np.ptp(payoffs)) < result["value"] - 1


LEGS = target("a", 1, 10), target("b", 100, 10), target("c", 60, 10)
INDIFFERENT = target("a", 2, 5, 5), target("b", 6, 5, 5), target("c", 90, 10)
PINNED = target("a", 1, 4), target("b", 7, 4), target("c", 20, 2, min_coverage=1)
HALVED = target("a", 2, 4, min_coverage=0.5), target("b", 8, 4, min_coverage=0.5)
JUST_REACHED = target("a", 1, 5), target("b", 8, 10)
OPPOSITE = [[1, 0], [0, 1]]
BY_HAND = {
    "two legs of one tour": (tours(1, ["ab", "c"], *LEGS), -30, "c"),
    "two targets that nothing covers": (tours(1, ["c"], *LEGS), -100, "b"),
    "no guards": (guards(0, *LEGS), -100, "b"),
    "no units": (alone(0, *LEGS), -100, "b"),
    "guards on targets where he does not mind them": (guards(1, *INDIFFERENT), -3, "b"),
    "units on targets where he does not mind them": (alone(1, *INDIFFERENT), -3, "b"),
    "payoffs that differ in the tenth digit": (
        guards(1, target("a", 2, 5 + 1e-9, 5 + 1e-9), *INDIFFERENT[1:]),
        -3,
        "b",
    ),
    "a floor that takes the only guard": (guards(1, *PINNED), -7, "b"),
    "a floor that takes the only unit": (alone(1, *PINNED), -7, "b"),
    "floors that leave no choice": (alone(1, *HALVED), -4, "b"),
    "a bare target that only ties": (guards(1, *JUST_REACHED, target("c", 6, 10)), -3, "c"),
    "a bare flight that only ties": (alone(1, *JUST_REACHED, target("c", 6, 10)), -3, "c"),
    "a constant that only ties": (guards(1, target("a", 1, 5, 5), JUST_REACHED[1], target("c", 6, 10)), -3, "c"),
    "duplicate actions": (matrix(([[9, -9, 2], [9, -9, 0]], [[1, 1, 0], [0, 0, 1]])), 1, "a2"),
    "actions that differ in the tenth digit": (
        matrix(([[9, -9, 2], [9, -9, 0]], [[1 + 1e-10, 1, 0], [0, 0, 1]])),
        1,
        "a2",
    ),
    "two types that break one tie alike": (matrix(([[8, 0]] * 2, OPPOSITE), ([[0, 6]] * 2, OPPOSITE)), 4, "a0"),
}


@pytest.mark.parametrize(("game", "value", "attack"), BY_HAND.values(), ids=BY_HAND)
def test_a_tie_that_no_margin_breaks_counts_against_the_defender(game, value, attack):
    assert_optimal(result := solve(game), value)
    assert attack in result["attacks"][0].values()
    assert optimum(game, algorithm="published") > value + 0.1


def test_targets_that_floors_put_out_of_reach_need_only_one_search(monkeypatch):
    searched, steps = [], Inducement.steps
    monkeypatch.setattr(Inducement, "steps", lambda self: searched.append(self) or steps(self))
    game = alone(1, PINNED[2], *(target(name, loss, 4) for loss, name in enumerate("defghijk")))
    assert_optimal(solve(game), -7)
    assert len(searched) <= 1


def test_twins_that_only_floors_make_are_found():
    """The tours of `a` and `b` differ only in one that the floor of `d` rules out."""
    game = tours(2, ["ab", "ae", "c", "de"], *LEGS, target("d", 1, 0, min_coverage=1), target("e", 1, 0))
    assert_optimal(solve(game), -30)


def test_legs_that_differ_by_less_than_a_margin_are_defended_as_one():
    result = solve(tours(1, ["ab", "c"], target("a", 1, 10 + 1e-9), LEGS[1], target("c", 300, 10)))
    assert result["value"] == pytest.approx(-50, rel=1e-4)
    assert warned(result, "because of the margin")


@pytest.mark.parametrize("most", [0, tuning.MOST_PAIR_ENTRIES], ids=["big M", "pairs"])
def test_three_types_cannot_all_break_ties_kindly_at_one_point(most, monkeypatch):
    """Each prefers his second action on one side of a plane. The planes differ, and meet at the even mix."""
    monkeypatch.setattr(tuning, "MOST_PAIR_ENTRIES", most)
    monkeypatch.setattr(tuning, "POLISHED", 0)
    tables = [np.c_[np.zeros(3), np.roll([1, -1, 0], shift)].tolist() for shift in range(3)]
    game = matrix(*(([[0, gain]] * 3, theirs) for gain, theirs in zip((9, 3, 6), tables, strict=True)))
    assert_optimal(solve(game), 5)
    assert_optimal(solve(game, algorithm="dobss"), 6)


def test_types_with_the_same_payoffs_need_only_one_integer_program(monkeypatch):
    game, calls, solve_milp = games.road_checks(0, 5, 1, 4), [], auto.solve_milp
    for each in game["attacker_types"]:
        each["attacker_payoffs"] = game["attacker_types"][0]["attacker_payoffs"]
    monkeypatch.setattr(auto, "solve_milp", lambda *given, **named: calls.append(1) or solve_milp(*given, **named))
    assert (solve(game)["status"], len(calls) <= 1) == ("optimal", True)


THREE = target("a", 2, 4), target("b", 8, 4), target("c", 9, 4)
EACH_FAMILY = {
    "targets": guards(1, *THREE),
    "schedules": alone(1, *THREE),
    "matrix": matrix((((np.eye(3) - 1) * [2, 8, 9]).tolist(), (4 - 4 * np.eye(3)).tolist())),
}


@pytest.mark.parametrize("game", EACH_FAMILY.values(), ids=EACH_FAMILY)
def test_the_margin_shrinks_to_fit_the_gap_and_a_gap_that_it_keeps_open_is_explained(game, monkeypatch):
    monkeypatch.setattr("workers.solvers.coverage.tuning.SPREAD_AMBITIONS", ())
    assert_optimal(solve(game, gap=3e-7), -4 / 3, gap=3e-7)
    result = solve(game, gap=0)
    assert (result["status"], result["stopped_by"], result["bound"]) == ("feasible", "finished", pytest.approx(-4 / 3))
    assert 1e-8 < result["gap"] < 3e-7
    assert [each["code"] for each in result["notices"]] == ["gap_tie_margin"]


@pytest.mark.parametrize("kind", [guards, alone])
def test_a_margin_that_spare_units_can_give_costs_nothing(kind):
    result = solve(kind(3, target("a", 5, 4, 2), target("b", 5, 4, 2), target("c", 5, 4)), gap=0)
    assert (result["status"], result["value"]) == ("optimal", 0)


def test_a_search_that_is_stopped_before_any_margin_reports_the_worst_tie(monkeypatch):
    def stop(_):
        raise Stopped

    monkeypatch.setattr(Inducement, "steps", stop)
    monkeypatch.setattr("workers.trust.Assessor.maximin", lambda *_: None)  # That plan would take this one's place.
    result = solve(EACH_FAMILY["schedules"])
    assert (result["status"], result["value"], result["attacks"][0]["target"]) == ("feasible", pytest.approx(-6), "c")


@pytest.mark.parametrize(
    ("family", "algorithm"), [("targets", "origami"), ("schedules", "eraser_c"), ("matrix", "dobss")]
)
def test_a_published_algorithm_says_that_it_counts_on_ties(family, algorithm):
    result = solve(EACH_FAMILY[family], algorithm=algorithm)
    assert (result["value"], result["guaranteed_value"]) == pytest.approx((-4 / 3, -6))
    assert result["ties"] == "for_defender"
    assert warned(result, "If he breaks them against her, this strategy is worth -6.")
    assert dict(figures(result))["Ties"].endswith("the value is -6")


def test_a_zero_sum_result_says_nothing_of_ties():
    result = solve(tiny.guards(0, general_sum=False), algorithm="origami")
    assert (result["ties"], result["guaranteed_value"], result["warnings"]) == (None, None, [])


def test_evaluations_and_comparisons_break_ties_as_auto_does():
    game = EACH_FAMILY["targets"]
    result = solve(game, compare=True)
    assert {each["name"]: each["value"] for each in result["comparisons"]}["at_random"] == pytest.approx(-6)
    for strategy, value in ((result, result["value"]), (solve(game, algorithm="origami"), -6)):
        score = orjson.loads(evaluate(orjson.dumps({"game": game, "strategy": strategy["strategy"]}), Limits()))
        assert score["value"] == pytest.approx(value)
