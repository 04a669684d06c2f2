import json

import pytest

from app.base.problems import Problem
from app.base.settings import Limits
from app.intake.requests import describe, read_submission
from tests.support import instances
from tests.support.solving import faults, read, solve

TEXT = json.dumps({"game": instances.checkpoint()}, indent=1, ensure_ascii=False).replace("UA1096", "東京 ✈ טיסה")


def problem(body, **limits):
    with pytest.raises(Problem) as raised:
        describe(body.encode() if isinstance(body, str) else body, Limits(**limits))
    return raised.value


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_every_encoding_gives_the_same_request(encoding):
    assert read_submission(TEXT.encode(encoding), Limits()) == read_submission(TEXT.encode(), Limits())


def test_ids_in_any_script_come_back_unchanged():
    result = solve(json.loads(TEXT)["game"])
    assert result["deployments"][0]["windows"][0]["assignments"][0]["target"] == "東京 ✈ טיסה"


def test_all_faults_are_listed_at_once_with_pointers_and_suggestions():
    game = instances.checkpoint()
    game["teams"][1]["resources"] = ["xray", "aid"]
    game["resources"][0]["capacty"] = game["resources"][0].pop("capacity")
    game["targets"][1] = {"id": "UA1096", "loss": 1, "defender": {"covered": 0, "uncovered": -1}}
    game["risk_levels"][0]["attacker_probability"] = 0.5
    game["windows"] = [{"id": "", "arrivals": {"a/b~": {"hihg": 1}}}]
    found = faults(game, algorithm="atuo", gap=-1)
    assert found.keys() == {
        "/game/teams/1/resources/1",
        "/game/resources/0/capacty",
        "/game/resources/0/capacity",
        "/game/targets/1/id",
        "/game/targets/1",
        "/game/risk_levels",
        "/game/windows/0/id",
        "/game/windows/0/arrivals/a~1b~0",
        "/game/windows/0/arrivals/a~1b~0/hihg",
        "/options/algorithm",
        "/options/gap",
    }
    assert "'ait'" in found["/game/teams/1/resources/1"]
    assert "'capacity'" in found["/game/resources/0/capacty"]
    assert "'auto'" in found["/options/algorithm"]


@pytest.mark.parametrize("count", ["true", "2.5", '"3"', "-1", "1000000001", "null", "NaN", "1e999"])
def test_what_is_no_count_is_refused(count):
    assert problem(TEXT.replace('"ait": 40', f'"ait": {count}')).errors[0]["pointer"] == "/game/windows/0/capacity/ait"


def test_a_whole_number_may_be_written_with_a_point():
    assert describe(TEXT.replace('"ait": 40', '"ait": 40.0').encode(), Limits()).kind == "screening"


@pytest.mark.parametrize("payoff", ["NaN", "-Infinity", "1e16", "true", "9" * 400])
def test_what_is_no_payoff_is_refused(payoff):
    assert problem(TEXT.replace('"loss": 5', f'"loss": {payoff}')).errors[0]["pointer"] == "/game/targets/1/loss"


def test_probabilities_that_miss_one_by_rounding_are_rescaled_with_a_warning():
    game = instances.two_windows()
    for level in game["risk_levels"]:
        level["attacker_probability"] = 0.4997
    result = solve(game)
    assert result["value"] == pytest.approx(-20 / 3)
    assert "rescaled" in result["warnings"][0]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('{\n "game": {,}}', "line 2, column 11"),
        (b'{\n"game": "\xe9"}', "line 2, column 10"),
        ("", "empty"),
        ("[]", "should be an object"),
        ("[" * 100_000, "nested deeper"),
        ('{"game": ' + "[" * 40 + "]" * 40 + "}", "nested deeper"),
        (json.dumps(instances.checkpoint()), "wrap it"),
        ('{"game": {"kind": "screning"}}', "nearest is 'screening'"),
        (TEXT.replace('"loss": 5', '"loss": 5, "loss": 6'), "/game/targets/1/loss: The key 'loss' is repeated"),
        (TEXT.replace('"06:00"', r'"\ud800"'), "/game/windows/0/id: This is not valid Unicode"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_body_is_told_where_and_why(body, words):
    assert words in problem(body).detail


def test_every_repeated_key_is_pointed_at_beside_the_other_faults():
    body = TEXT.replace('"loss": 5', '"loss": 5, "loss": 6').replace('"ait": 40', '"ait": 1, "\\u0061it": 1, "ct": 1')
    assert {error["pointer"] for error in problem(body).errors} == {
        "/game/targets/1/loss",
        "/game/windows/0/capacity/ait",
        "/game/windows/0/capacity/ct",
    }


@pytest.mark.parametrize(("depth", "too_deep"), [(32, False), (33, True)])
def test_the_nesting_limit_counts_lists_and_objects(depth, too_deep):
    body = '{"game": ' + "[" * (depth - 2) + '{"a": "[["}' + "]" * (depth - 2) + "}"
    assert ("nested deeper" in problem(body).detail) == too_deep


def test_a_flood_of_faults_stops_at_a_hundred_and_a_late_one_keeps_its_index():
    game = instances.odd_cycle()
    assert len(faults({**game, "targets": [{}] * 300_000})) == 100
    game["targets"] += [{"id": f"more{i}", "loss": 1} for i in range(4997)] + [{"id": "last", "loss": -1}]
    assert list(faults(game)) == ["/game/targets/5000/loss"]


@pytest.mark.parametrize("limit", [{"max_body_bytes": 100}, {"max_game_size": 10}, {"max_draw_rows": 15}])
def test_limits_are_refused_as_too_large(limit):
    body = json.dumps({"game": instances.checkpoint(), "options": {"deployments": 2}})
    assert problem(body, **limit).code == "too_large"


def test_a_time_limit_over_the_limit_is_refused_and_the_default_is_lowered_to_it():
    assert "3600" in faults(instances.checkpoint(), time_limit=4000)["/options/time_limit"]
    assert read_submission(TEXT.encode(), Limits(max_time_limit=9)).time_limit == 9
    assert read(instances.checkpoint()).options.time_limit == 60
