"""Whatever is put in whatever field, `verify` ends with its lines or with a refusal."""

import math

import pytest

from app.base.problems import Problem
from tests.support.certificates import CERTIFICATES, GONE, checked, edited, failures, sealed

MISFITS = [GONE, None, "z", [], {}, True, -1, 1e308, 10**400]

pytestmark = pytest.mark.filterwarnings("ignore:overflow encountered")


def fields(value, path=""):
    """Every path and what is there, but for the later items of lists, and the game, which intake reads."""
    parts = value.items() if isinstance(value, dict) else enumerate(value[:1]) if isinstance(value, list) else ()
    for key, part in parts:
        yield f"{path}{key}", part
        yield from fields(part, f"{path}{key}/") if key != "game" else ()


def ending(certificate):
    try:
        return "fails" if failures(checked(certificate)) else "passes"
    except Problem as problem:
        return problem.code


@pytest.mark.parametrize("name", sorted(CERTIFICATES.keys() - {"schedules", "screening"}))
def test_no_field_can_cause_a_traceback(name):
    true = sealed(CERTIFICATES[name])
    for path, value in fields(true):
        for misfit in MISFITS:
            assert ending(edited(true, {path: misfit})) in ("passes", "fails", "invalid_request"), (path, misfit)
        for misfit in (str(value), math.nan, math.inf, True) if type(value) in (int, float) else ():
            assert ending(edited(true, {path: misfit})) == "invalid_request", (path, misfit)


@pytest.mark.parametrize(
    "name", ["general-sum", "coverable", "tours", "externalities", "matrix", "allocation", "staffing", "parts"]
)
def test_the_strategy_of_another_kind_does_not_pass(name):
    true = CERTIFICATES[name]
    others = [each["result"] for each in CERTIFICATES.values() if each["result"]["kind"] != true["result"]["kind"]]
    assert {ending(edited(true, {"result/strategy": other["strategy"]})) for other in others} <= {
        "fails",
        "invalid_request",
    }


@pytest.mark.parametrize(
    ("name", "stint", "lacking"), [("schedules", {"resource": "van"}, "schedule"), ("tours", {"base": "H"}, "flights")]
)
def test_a_stints_fault_is_reported_against_its_own_form(name, stint, lacking):
    with pytest.raises(Problem) as raised:
        checked(CERTIFICATES[name] | {"stints": [stint | {"start": 0, "end": 1}]})
    assert [error["pointer"] for error in raised.value.errors] == [f"/stints/0/{lacking}"]
