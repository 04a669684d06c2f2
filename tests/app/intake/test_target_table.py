"""Targets that are read by column are read just as they are one by one."""

import copy

import pytest
from pydantic import TypeAdapter, ValidationError

from app.games.base import Some
from app.games.payoffs import AnyTarget
from app.games.target_table import TargetTable
from app.games.targets import TargetsGame
from tests.support import instances
from tests.support.solving import faults

ONE_BY_ONE = TypeAdapter(Some[AnyTarget], config={"strict": True})
ABSENT = object()
VALUES = [ABSENT, None, True, "", "3", "x" * 513, "\ud800", 0, 1, -1, 0.5, 7.5, -7.5, 1e15, 2e15, -2e15, 10**400]
VALUES += [float("nan"), float("inf"), [], [0, -1], {}, {"covered": 0, "uncovered": 0}, {"covered": 0, "x": 0}]
SHORT = [{"id": "a", "loss": 0}, {"id": "b", "loss": 2.5, "label": "B", "min_coverage": 1}]
FULL = [
    {"id": name, "defender": {"covered": 1, "uncovered": -2}, "attacker": {"covered": -3, "uncovered": 4.5}}
    for name in "ab"
]
PLACES = [(name,) for name in [*AnyTarget.model_fields, "other"]]
PLACES += [(side, name) for side in ("defender", "attacker") for name in ("covered", "uncovered", "other")]


def outcome(read, sent):
    try:
        targets = read(sent)
    except ValidationError as invalid:
        return [(error["type"], error["loc"][-1]) for error in invalid.errors()]
    table = TargetTable.of(targets)
    return repr([list(targets), table.ids, table.defender, table.attacker, table.floors, len(targets), targets[-1]])


def by_column(sent):
    return TargetsGame.model_validate({"kind": "targets", "resource_count": 1, "targets": sent}).targets


@pytest.mark.parametrize("targets", [SHORT, FULL], ids=["short", "full"])
def test_every_value_in_every_place_is_taken_or_refused_alike(targets):
    assert isinstance(by_column(targets), TargetTable)
    for *holders, name in PLACES:
        for value in VALUES:
            for changed in (slice(1, None), slice(None)):
                sent = copy.deepcopy(targets)
                for target in sent[changed]:
                    holder = target.setdefault(holders[0], {}) if holders else target
                    holder.pop(name, None) if value is ABSENT else holder.update({name: value})
                assert outcome(by_column, sent) == outcome(ONE_BY_ONE.validate_python, sent), sent


@pytest.mark.parametrize("sent", [[], None, {}, "ab", [*SHORT, None], [*SHORT, ["id", "loss"]]])
def test_what_is_no_list_of_targets_is_refused(sent):
    with pytest.raises(ValidationError):
        by_column(sent)


def test_short_and_full_payoffs_may_be_mixed():
    mixed = [*SHORT, {"id": "c", "defender": {"covered": 1, "uncovered": -2}}]
    assert TargetTable.of(by_column(mixed)).defender.tolist() == [[0, 0, 1], [0, -2.5, -2]]


@pytest.mark.parametrize(("flights", "words"), [(["t0", "t0"], "twice"), (["t0", "t9"], "t9"), (["t0", 1], "string")])
def test_one_faulty_tour_among_sound_ones_is_named(flights, words):
    game = instances.odd_cycle()
    game["schedules"][2]["targets"] = flights
    assert words in faults(game)["/game/schedules/2/targets/1"]


def test_a_game_that_was_read_by_column_is_dumped_and_compared_like_any_other():
    sent = {"kind": "targets", "resource_count": 1, "targets": FULL}
    game = TargetsGame.model_validate(sent)
    assert game.model_dump(exclude_unset=True) == sent
    assert game == copy.deepcopy(game) != TargetsGame.model_validate(sent | {"targets": SHORT})
    with pytest.raises(ValueError, match="read-only"):
        game.targets.floors[0] = 1
