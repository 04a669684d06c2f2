"""What the report and the command line say of how far a plan can be trusted. All numbers are invented."""

import orjson

from app.documents.report import render
from app.report.numbers import figure
from app.report.trust import trust_of
from testbed import games
from tests.support import instances
from tests.support.command import run
from tests.support.solving import read, solve
from watchbill.cli.summary import figures


def page(game, result):
    return render(read(game), result).decode()


def test_the_sentence_and_the_chart_have_the_results_figures():
    result = solve(game := instances.checkpoint(), uncertainty={}, compare=True)
    found, trust = result["sensitivity"], trust_of(result, has_rates=True, types=2)
    share = result["comparisons"][0]["plan_better_share"]
    assert trust.sensitivity.headline == (
        f"If the inputs are off, expect a loss of {-found['mean']:.3g} on average, where the plan states a loss of "
        f"{figure(-result['value'])}; it beats screening by risk level alone in {share:.0%} of cases."
    )
    sampled = [
        f"{-each:.3g}" for each in (found["mean"], found["p05"], *(way["mean"] for way in result["comparisons"]))
    ]
    losses = [figure(-result["value"]), *sampled[:2], figure(-found["worst"]), *sampled[2:]]
    assert [text for *_, text in trust.sensitivity.bars.bars] == [f"loses {each}" for each in losses]
    assert [length for _, length, _ in trust.inputs.bars] == [each["share"] for each in found["inputs"][:6]]
    shown = page(game, result)
    assert trust.sensitivity.headline in shown
    assert "each detection rate by 10 points" in shown
    assert "style=" not in shown


def test_a_target_that_nothing_covers_does_not_set_the_sentence():
    game = instances.odd_cycle()
    game["targets"].append({"id": "bare", "loss": 90})
    result = solve(game, uncertainty={})
    mean = result["sensitivity"]["among_coverable"]["mean"]
    assert f"expect a loss of {-mean:.3g} on average, where the plan states a loss of 1." in page(game, result)
    assert dict(figures(result))["Inputs off"].startswith(f"{mean:.4g} on average")


def test_a_general_sum_report_leads_with_the_errors_and_says_when_assuming_nothing_is_better():
    result = solve(game := games.guards(0, 20, 5), compare=True)
    found, shown = result["robustness"], page(game, result)
    at_five, sure = found["errors"][1]["value"], found["maximin"]["value"]
    assert shown.index(f"worst case is an expected loss of {figure(-at_five)}.") < shown.index("What it is worth")
    assert f"is better than that: an expected loss of {figure(-sure)}." in shown
    assert "not proven" not in shown

    found["maximin"] = {"value": at_five - 1, "bound": at_five + 1, "proven": False}
    found["attacker_error"] = 2.5
    shown, lines = page(game, result), dict(figures(result))
    assert ("better than that" in shown, "It is not proven best" in shown) == (False, True)
    assert "is guaranteed if each of his expected payoffs is off by at most 2.5." in shown
    assert (lines["Guaranteed"].endswith("up to 2.5"), "not proven best" in lines["Maximin plan"]) == (True, True)

    del result["robustness"]
    assert "not quite known" not in page(game, result)


def test_the_report_says_which_figures_include_the_games_own_error_and_why_the_maximin_plan_is_missing():
    result = solve(game := instances.example("canine-units") | {"attacker_error": 4}, uncertainty={})
    shown = page(game, result)
    assert "As planned: off by 4" in shown
    assert "each of his expected payoffs may still be off by 4." in shown

    result["robustness"]["maximin"] = None
    assert "was not found in time." in page(game, result)
    assert "was not found before the job was cancelled." in page(game, result | {"stopped_by": "cancel"})


def test_the_flag_keeps_the_requests_own_sizes_and_the_summary_has_the_figures():
    game = instances.checkpoint()
    own = orjson.dumps({"game": game, "options": {"uncertainty": {"loss_factor": 3}}})
    result = orjson.loads(run("solve", "-", "--sensitivity", "--json", given=own).stdout)
    assert result["sensitivity"]["uncertainty"] == {"loss_factor": 3, "detection": 0.1, "prior_factor": 2}
    printed = run("solve", "-", "--sensitivity", "--compare", given=orjson.dumps({"game": game})).stdout
    assert f"Inputs off     {solve(game, uncertainty={})['sensitivity']['mean']:.4g} on average" in printed
    assert "Better than    per_risk_level in " in printed
