"""How a certificate is written makes no difference, and what is no certificate is refused in words."""

import json
import math

import pytest

from app.base.problems import Problem
from tests.support.certificates import CERTIFICATES, checked, edited, sealed
from workers.verify.checks import verify

FORMS = {
    "sorted keys": lambda sent: json.dumps(sent, sort_keys=True).encode(),
    "reversed keys": lambda sent: json.dumps(
        json.loads(json.dumps(sent), object_pairs_hook=lambda pairs: dict(pairs[::-1]))
    ).encode(),
    "indented": lambda sent: json.dumps(sent, indent="\t").replace("\n", "\r\n").encode(),
    "1.0 for 1": lambda sent: json.dumps(json.loads(json.dumps(sent), parse_int=float)).encode(),
    "BOM": lambda sent: json.dumps(sent).encode("utf-8-sig"),
    "UTF-16": lambda sent: json.dumps(sent).encode("utf-16"),
}


@pytest.mark.parametrize("name", CERTIFICATES)
def test_reformatting_changes_nothing(name):
    sent = sealed(CERTIFICATES[name])
    said = verify(json.dumps(sent).encode())
    assert {form: verify(write(sent)) for form, write in FORMS.items()} == dict.fromkeys(FORMS, said)


def refusal(sent):
    with pytest.raises(Problem) as raised:
        checked(sent)
    assert raised.value.code == "invalid_request"
    return raised.value


@pytest.mark.parametrize("sent", [None, ["request"], {}, CERTIFICATES["targets"]["result"]])
def test_other_json_is_no_certificate(sent):
    assert "This is not a certificate" in refusal(sent).detail


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("attack", 1, "This should be a list."),
        ("request/game/resource_count", "1", "This should be a whole number."),
        ("result/value", "-0.75", "This should be a number."),
        ("result/strategy/coverage/a", None, "This should be a number."),
        ("result/gap", False, "This should be a number."),
        ("result/estimated", "no", "This should be true or false."),
        ("attack/1/probability", "0.75", "This should be a number."),
        ("result/bound", math.inf, "This should be a finite number: NaN and infinities are refused."),
        ("request/game/targets/0/defender", math.nan, "This should be an object."),
        ("request/game/targets/0/id", "\ud800", "This is not valid Unicode."),
    ],
)
def test_a_fault_is_pointed_at(path, value, words):
    problem = refusal(edited(CERTIFICATES["targets"], {path: value}))
    assert (problem.errors[0]["pointer"], problem.errors[0]["detail"]) == (f"/{path}", words)
    assert problem.detail.startswith(f"/{path}: {words}")


def test_a_result_of_another_kind_is_refused():
    problem = refusal(CERTIFICATES["targets"] | {"result": CERTIFICATES["matrix"]["result"]})
    assert problem.errors == [
        {"pointer": "/result/kind", "detail": "This is 'matrix', but the game is of kind 'targets'."}
    ]


def test_the_limits_of_a_service_do_not_apply():
    sent = edited(CERTIFICATES["targets"], {"request/options/time_limit": 1e12})
    assert checked(sent) == checked(CERTIFICATES["targets"])
