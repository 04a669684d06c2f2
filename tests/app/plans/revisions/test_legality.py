"""Which stored deployments a revision leaves legal."""

import pytest

from app.plans.revisions.legality import roster_allows, screening_allows
from tests.support.revising import plan
from tests.support.solving import solve

CHECKPOINT = {
    "kind": "screening",
    "attack_methods": ["m"],
    "risk_levels": [{"id": "x", "attacker_probability": 1}],
    "resources": [{"id": "arch", "capacity": 100}, {"id": "scanner", "capacity": 20, "detection": {"m": 0.9}}],
    "teams": [{"id": "plain", "resources": ["arch"]}, {"id": "both", "resources": ["arch", "scanner"]}],
    "targets": [{"id": "a", "loss": 5}, {"id": "b", "loss": 5}],
    "windows": [
        {"id": "06:00", "arrivals": {"a": {"x": 30}, "b": {"x": 0}}},
        {"id": "07:00", "arrivals": {"a": {"x": 30}}},
        {"id": "08:00", "arrivals": {"b": {"x": 1}}},
    ],
}
ROW = {"target": "a", "risk_level": "x", "teams": {"plain": 20, "both": 10}}
HEADROOM = {"headroom": {"surge": 0.1, "confidence": 0.95}}
QUEUE = {"queue": {"penalty": 1}}


@pytest.mark.parametrize(
    ("more", "changes", "legal"),
    [
        ({}, {"capacity": {"scanner": 10}}, [True, True]),
        ({}, {"capacity": {"scanner": 9}}, [False, False]),
        ({}, {"capacity": {"scanner": 0}, "until_window": "06:00"}, [False, True]),
        ({}, {"capacity": {"scanner": 0}, "from_window": "07:00"}, [True, False]),
        ({}, {"remove_targets": ["b"]}, [True, True]),
        ({}, {"remove_targets": ["a"]}, [False, False]),
        ({}, {"delay": {"a": 1}}, [False, True]),
        ({}, {"arrivals_factor": 1.1}, [False, False]),
        (HEADROOM, {"capacity": {"scanner": 19}}, [True, True]),
        (HEADROOM, {"capacity": {"scanner": 12}}, [False, False]),
        (QUEUE, {"capacity": {"scanner": 0}, "until_window": "06:00"}, [False, True]),
        ({"queue": {"penalty": 1e-6}}, {"capacity": {"scanner": 0}}, [False, False]),
        (QUEUE, {"capacity": {"arch": 25}}, [True, True]),
        (QUEUE, {"waiting": {"scanner": 15}}, [True, True]),
        ({"queue": {"penalty": 1, "must_clear": True}}, {"waiting": {"scanner": 15}}, [False, True]),
    ],
    ids=str,
)
def test_a_sheet_stays_while_it_has_the_right_people_and_room_for_them(more, changes, legal):
    game = CHECKPOINT | more
    revised = plan(game).revised(**changes).game
    sheets, result = [{"id": window, "assignments": [ROW]} for window in ("06:00", "07:00")], solve(revised)
    assert [screening_allows(game, revised, result, {"windows": [sheet]}) for sheet in sheets] == legal
    assert screening_allows(game, revised, result, {"windows": sheets}) == all(legal)


@pytest.mark.parametrize(
    ("queues", "capacities", "legal"),
    [
        ([9, 5, 0], [20, 15], True),
        ([0, 6, 0], [20, 15], False),
        ([0, 6, 1], [20, 15], True),
        ([None] * 3, [20, 10], True),
        ([None] * 3, [20, 9], False),
        ([0, 6, 0], [15, 15], True),
    ],
    ids=["just room", "a longer queue", "as long a queue", "no queues", "no queues and no room", "no capacity lost"],
)
def test_a_sheet_needs_room_for_the_queue_that_the_window_before_it_leaves(queues, capacities, legal):
    """The sheet is the third window's, and sends 10 to the scanner. `capacities` are before and after the revision."""
    earlier, game = (
        CHECKPOINT | {"windows": [{"id": w, "arrivals": {"a": {"x": 30}}, "capacity": {"scanner": n}} for w in "uvw"]}
        for n in capacities
    )
    uses = [{"id": "scanner", "capacity": capacities[1]} | ({} if n is None else {"queue": n}) for n in queues]
    result = {"strategy": {"windows": [{"resources": [use]} for use in uses]}}
    assert screening_allows(earlier, game, result, {"windows": [{"id": "w", "assignments": [ROW]}]}) == legal


@pytest.mark.parametrize(
    ("changes", "legal"),
    [
        ({"counts": {"P": 3}}, True),
        ({"counts": {"Q": 0}}, False),
        ({"remove_schedules": ["c"]}, True),
        ({"remove_schedules": ["b"]}, False),
        ({"remove_targets": ["a"]}, False),
        ({"min_coverage": {"b": 1, "c": 0.5}}, True),
        ({"min_coverage": {"c": 1}}, False),
        ({"keep": "friday"}, True),
        ({"keep": "swapped"}, False),
    ],
    ids=str,
)
def test_a_roster_stays_while_its_tours_and_units_are_left_and_it_has_all_that_is_required(changes, legal):
    game = {
        "kind": "schedules",
        "targets": [{"id": name, "loss": 1} for name in "abc"],
        "schedules": [{"id": name, "targets": [name]} for name in "abc"],
        "resources": [{"id": "P", "count": 1}, {"id": "Q", "count": 1, "schedules": ["a", "b", "c"]}],
    }
    friday = {"P": ["a"], "Q": ["b"]}
    revised = plan(game).drew("friday", friday).drew("swapped", {"P": ["b"], "Q": ["a"]}).revised(**changes)
    assert roster_allows(game, revised.game, {}, {"assignments": friday}) == legal


@pytest.mark.parametrize(("allowed", "legal"), [(["a"], True), (["b"], False), ([], False)])
def test_a_roster_stays_only_while_each_base_may_take_its_tours(allowed, legal):
    game = {
        "targets": [{"id": name} for name in "ab"],
        "schedules": [{"id": name, "targets": [name]} for name in "ab"],
        "resources": [{"id": "P", "count": 1}, {"id": "Q", "count": 1, "schedules": allowed}],
    }
    assert roster_allows(game, game, {}, {"assignments": {"P": ["b"], "Q": ["a"]}}) == legal
