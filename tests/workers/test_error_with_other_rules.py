"""An attacker's error together with partial strengths or unordered payoffs, in the plan and all that assesses it."""

import numpy as np
import pytest

from app.report.coverage import targets_content
from tests.support import instances
from tests.support.enumerate_coverage import coverages
from tests.support.enumerate_guarantees import best_guarantee, guaranteed, tiny_game
from tests.support.solving import assert_optimal, read, refusal, solve

CERTAIN = {"loss_factor": 1, "detection": 0, "prior_factor": 1}


def with_strengths(seed):
    game, rng = tiny_game(seed, "externalities"), np.random.default_rng(seed)
    for target in game["targets"]:
        others = [each["id"] for each in game["targets"] if each is not target]
        target["protects"] = {name: float(rng.choice([0, 0, 0.25, 0.5, 0.8, 1])) for name in others}
    return game


def unordered(seed):
    return tiny_game(seed, "targets", unordered=True)


@pytest.mark.parametrize("make", [with_strengths, unordered])
@pytest.mark.parametrize("seed", range(25))
def test_the_plan_the_fixed_deployment_and_the_sensitivity_agree_with_enumeration(make, seed):
    game = make(seed)
    if (best := best_guarantee(game)) is None:
        assert refusal(game).code == "infeasible"
        return
    assert_optimal(result := solve(game, compare=True, uncertainty=CERTAIN), best)
    ids, floors = zip(*((each["id"], each.get("min_coverage", 0)) for each in game["targets"]), strict=True)
    legal = [dict(zip(ids, row, strict=True)) for row in coverages(game) if (row >= floors).all()]
    fixed = max((guaranteed(game, each, 1e-12) for each in legal), default=None)
    assert result["comparisons"][1]["value"] == pytest.approx(fixed, abs=1e-6)
    for figures in (result | result["sensitivity"], *result["comparisons"]):
        assert [figures.get(name) for name in ("mean", "p05", "worst")] == pytest.approx([figures["value"]] * 3)


def test_the_report_does_not_call_the_worst_possible_attack_his_best():
    game = instances.example("canine-units")
    for error, is_his_best in ((0, True), (1.5, False)):
        changed = game | {"attacker_error": error}
        content = targets_content(read(changed).game, solve(changed), None)
        assert ("attacker's best choice" in content.weakest) == is_his_best
        assert ("within twice the error" in content.charts[1].note) != is_his_best
