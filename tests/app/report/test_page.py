"""What every report has: the value, the bound, the warnings, and the right draw."""

from functools import cache

import pytest

from app import examples
from tests.support import instances
from tests.support.pages import numbers, report, shown
from tests.support.solving import solve

KINDS = {each["kind"]: each["name"] for each in examples.listed() if "newark" not in each["name"]}
NEAR = "How near the best possible"
HEADINGS = {"staffing": "Cost", "targets": "Expected outcome", "matrix": "Expected outcome"}
"""The last two examples are general-sum."""


@cache
def solved(kind):
    game = instances.example(KINDS[kind])
    game.pop("attacker_error", None)
    return game, solve(game, deployments=30, seed=1)


@pytest.mark.parametrize("kind", KINDS)
def test_the_headline_is_the_value_and_the_proof_is_the_bound(kind):
    game, result = solved(kind)
    value, bound = result["value"], result["value"] + (-1 if kind == "staffing" else 1) * abs(result["value"]) / 4
    answers = report(game, result | {"bound": bound, "gap": 0.25}).answers
    headline, (nearness, proof) = answers[HEADINGS.get(kind, "Worst case")][0], answers[NEAR]
    assert numbers(f"{headline} {proof}") == shown(abs(value), abs(bound))
    assert nearness == "Within 25%"
    assert headline.startswith("Costs" if kind == "staffing" else "Expected loss")
    assert ("costs less than" if kind == "staffing" else "loses less than") in proof


@pytest.mark.parametrize(
    ("value", "bound", "headline", "proof"),
    [
        (0.5, 2.25, "Expected gain 0.5", "gains more than 2.25."),
        (-0.01234, 0.5, "Expected loss 0.0123", "gains more than 0.5."),
        (-1234567.8, -12.345678, "Expected loss 1,234,568", "loses less than 12.35."),
        (0.0, 0.0, "Expected loss 0", "loses less than 0."),
    ],
)
def test_gains_and_losses_are_told_apart(value, bound, headline, proof):
    game, result = solved("matrix")
    answers = report(game, result | {"value": value, "bound": bound}).answers
    assert answers["Expected outcome"][0] == headline
    assert answers[NEAR][1].endswith(proof)


@pytest.mark.parametrize(
    ("gap", "words"),
    [(0, "The best possible"), (1e-7, "Within 0.001%"), (0.0004213, "Within 0.042%"), (0.123, "Within 12.3%")],
)
def test_only_a_closed_gap_is_called_the_best_possible(gap, words):
    game, result = solved("targets")
    assert report(game, result | {"gap": gap}).answers[NEAR][0] == words


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"stopped_by": "time_limit"}, "stopped at its time limit"),
        ({"stopped_by": "cancel"}, "was cancelled"),
        ({"estimated": True}, "estimated from samples"),
        ({"warnings": ["First <one>.", "Second."]}, "First <one>.\nSecond."),
        ({"deployments": []}, "drew no deployment"),
    ],
)
def test_a_caveat_is_shown_when_it_holds_and_only_then(change, words):
    game, result = solved("screening")
    assert words in report(game, result | change).root.text
    assert words not in report(game, result).root.text


@pytest.mark.parametrize("kind", KINDS)
def test_the_tables_are_the_named_draw_or_else_the_first(kind):
    game, result = solved(kind)
    first = result["deployments"][0]
    other = next(each for each in result["deployments"] if each != first)
    alone = [report(game, result | {"deployments": [each]}).tables for each in (first, other)]
    both = result | {"deployments": [first, other]}
    plain, named = report(game, both), report(game, both, {"name": "monday", "window": None, "deployment": other})
    assert plain.tables == alone[0] != alone[1] == named.tables
    assert [page.root.texts("h2")[-1] for page in (plain, named)] == ["Sample deployment", "Deployment “monday”"]
    assert report(game, result | {"deployments": []}).tables == {}


@pytest.mark.parametrize(
    ("value", "uniform", "by_level", "headline"),
    [
        (-1, -4, -2, "75% less loss than screening everyone alike"),
        (-1, None, -2, "50% less loss than screening by risk level alone"),
        (-1, -1.0001, -1, "No better than screening everyone alike"),
        (-2, -1.5, -1, "Worse than screening everyone alike, by 0.5"),
        (2, -1, 1, "Better than screening everyone alike, by 3"),
        (-1, None, None, "No simpler way keeps the rules"),
    ],
)
def test_the_gain_is_put_as_it_is(value, uniform, by_level, headline):
    game, result = solved("screening")
    comparisons = [{"name": "per_risk_level", "value": by_level}, {"name": "uniform", "value": uniform}]
    (gain,) = report(game, result | {"value": value, "comparisons": comparisons}).root.all("section", "gain")
    assert gain.texts("strong") == [headline]
    assert ("cannot keep" in gain.text) == (uniform is None)


def test_the_gain_is_of_the_targets_that_can_be_covered_where_the_page_is():
    game = instances.odd_cycle()
    game["targets"].append({"id": "bare", "loss": 9})
    result = solve(game) | {"comparisons": [{"name": "at_random", "value": -9, "coverable": -2}]}
    assert "50% less loss than placing units at random" in report(game, result).root.text


def test_an_attacker_with_payoffs_of_his_own_gets_a_chart_that_explains_the_headline():
    game, result = solved("targets")
    page, (attack,) = report(game, result), result["attacks"]
    bars = page.bars("What draws the attacker")
    assert (bars[0][0], [bars[0][2][0]]) == (attack["target"], shown(attack["attacker_utility"]))
    assert "If he struck baggage-hall instead, you would lose more: 4.667" in page.root.text
    assert "most exposed" not in page.root.text


@pytest.mark.parametrize(
    ("fields", "words", "costs"),
    [
        ({}, "The figure holds however he chooses", "most"),
        ({"ties": "for_defender", "guaranteed_value": -61}, "Otherwise it may be an expected loss of 61.", "least"),
        ({"ties": None, "guaranteed_value": None}, "The figure counts on him choosing", "least"),
    ],
    ids=["auto", "published", "stored by an earlier release"],
)
def test_a_page_says_how_the_attacker_is_taken_to_break_ties(fields, words, costs):
    game, result = solved("targets")
    text = report(game, result | fields).root.text
    assert words in text
    assert f"the one that costs you {costs}." in text
