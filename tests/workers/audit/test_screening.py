"""What the audit finds of a screening, against sums done by hand."""

import numpy as np
import pytest

from app.plans.draw.nested import NestedTables
from app.plans.evaluation.checkpoint import Checkpoint
from tests.support.auditing import audit
from tests.support.by_hand import AM, PM, SCREENING, entries, game, ints, repaired, screening, tables
from workers.audit.magnitudes import Magnitudes
from workers.audit.tables import outcomes

CHECKPOINT = Checkpoint.read(game(SCREENING))


def test_resources_catch_independently_unless_the_team_says_otherwise():
    assert CHECKPOINT.detection.tolist() == [[0, 0], [0.5, 0.25], [0.75, 0.625]]
    teams = [{"id": "xy", "resources": ["x", "y"], "detection": {"bomb": 0.125}}, {"id": "y", "resources": ["y"]}]
    resources = [{"id": "x", "capacity": 1}, {"id": "y", "capacity": 1, "detection": {"gun": 0.5}}]
    assert Checkpoint.read(game(SCREENING, teams=teams, resources=resources)).detection.tolist() == [
        [0, 0.125],
        [0.5, 0],
    ]


def test_each_level_takes_its_worst_category_and_method():
    verdict = audit(SCREENING, screening())
    assert (verdict.value, verdict.best_case, verdict.estimated) == (0.25 * -7 + 0.75 * -4, -1, False)
    assert verdict.magnitudes == Magnitudes(14, 1, 14)
    assert verdict.attacks == entries(
        "attacker_type target window method defender_utility attacker_utility",
        ("low", "f", "am", "bomb", -7, 7),
        ("high", "f", "am", "bomb", -4, 4),
    )


def test_the_strategy_is_written_out_with_its_detection_and_loads():
    category, resource = "target risk_level arrivals teams detection", "id capacity load queue price"
    morning = [
        ("f", "low", 2, {"none": 0.5, "x": 0.5}, {"gun": 0.25, "bomb": 0.125}),
        ("f", "high", 2, {"xy": 1}, {"gun": 0.75, "bomb": 0.625}),
        ("g", "low", 1, {"none": 1}, {"gun": 0, "bomb": 0}),
    ]
    evening = [("g", "high", 1, {"x": 1}, {"gun": 0.5, "bomb": 0.25})]
    assert audit(SCREENING, screening()).strategy["windows"] == entries(
        "id categories resources",
        ("am", entries(category, *morning), entries(resource, ("x", 3, 3, 0, 0), ("y", 2, 2, 0, 1))),
        ("pm", entries(category, *evening), entries(resource, ("x", 1, 1, 0, 2), ("y", 2, 0, 0, 3))),
    )


def test_a_queue_is_carried_on_and_paid_for_in_every_window():
    windows = [*SCREENING["windows"], {"id": "night", "capacity": {"x": 1}, "arrivals": {}}]
    plan = screening(windows=["am", "pm", "night"])
    verdict = audit(SCREENING, plan, windows=windows, queue={"penalty": 20, "waiting": {"x": 2, "y": 1}})
    queues = [[each["queue"] for each in window["resources"]] for window in verdict.strategy["windows"]]
    assert (queues, verdict.value, verdict.magnitudes.largest) == ([[2, 1], [2, 0], [1, 0]], -4.75 - 6 * 20, 20)


def test_a_level_in_which_nobody_arrives_adds_nothing():
    levels = [{"id": name, "attacker_probability": p} for name, p in [("low", 0.25), ("odd", 0.5), ("high", 0.25)]]
    verdict = audit(SCREENING, screening(), risk_levels=levels)
    assert (verdict.value, verdict.best_case, len(verdict.attacks)) == (-2.75, -0.5, 2)


def test_tables_are_averaged_and_each_has_its_own_load():
    found = outcomes(
        CHECKPOINT, tables((0, 0.75, AM), (0, 0.25, [[1.5, 0.5, 0], [2, 0, 0], [0.5, 0.5, 0]]), (1, 1, PM))
    )
    assert found.people.tolist() == [[1.125, 0.875, 0], [0.5, 0, 1.5], [0.875, 0.125, 0], [0, 1, 0]]
    assert (found.window.tolist(), found.loads.tolist()) == ([0, 0, 1], [[3, 2], [1, 0], [1, 0]])


@pytest.mark.parametrize(
    ("first", "parent", "loads"),
    [
        ([1, 0.5, 0.5], [3, 3, 3, 0], [2, 1]),
        ([1, 0.5, 0.5], [4, 3, 3, 4, 0], [1, 1]),
        ([1, 0.5, 0.5], [3, 3, 4, 4, 0], [2, 1]),
        ([0.75, 0.75, 0.5], [4, 3, 3, 4, 0], [2, 1]),
        ([1, 1, 0], [3, 3, 3, 0], [1, 0]),
    ],
)
def test_a_nested_load_is_at_most_the_ceiling_of_every_node_above(first, parent, loads):
    people = tables((0, 1, [first, [2, 0, 0], [1, 0, 0]]), (1, 1, PM))
    assert outcomes(CHECKPOINT, NestedTables(tables=people, parent=ints([parent] * 2))).loads.tolist() == [
        loads,
        [1, 0],
    ]


def test_a_repair_is_valued_by_its_estimate_and_says_so():
    verdict = audit(SCREENING, screening(repaired(estimate=np.array([[2, 0, 0], *AM[1:], *PM], float))))
    assert (verdict.value, verdict.estimated) == (0.25 * -8 + 0.75 * -4, True)


def test_some_draws_of_a_repair_are_loaded_beside_its_fallback():
    found = outcomes(CHECKPOINT, repaired())
    assert found.loads.tolist() == [[3, 2]] * 20 + [[1, 0]] * 20 + [[3, 2], [1, 0]]


def test_probabilities_that_nearly_sum_to_1_are_rescaled():
    levels = [{"id": name, "attacker_probability": 0.5 + 2.0**-23} for name in ("low", "high")]
    assert Checkpoint.read(game(SCREENING, risk_levels=levels)).prior.tolist() == [0.5, 0.5]
