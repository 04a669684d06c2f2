import orjson
import pytest

from app.base.problems import Problem
from app.base.settings import Limits
from app.documents.certificates import assemble
from app.intake.requests import read_request
from app.messages.answers import Result
from tests.support import rules
from workers.run import Run
from workers.verify.checks import verify


def read(game, **options):
    return read_request(orjson.dumps({"game": game, "options": options}), Limits())


def solve(game, **options):
    """The result, once it is seen to fit its schema, its deployments to be legal and its certificate to hold."""
    return _solve(game, {"deployments": 5, **options})[0]


def as_sent(result):
    """A result as its caller reads it, with its deployments parsed."""
    return orjson.loads(orjson.dumps(result))


def certificate(game, **options):
    return orjson.loads(_solve(game, options)[1])


def _solve(game, options):
    solved = Run(read(game, **options)).finish()
    result = as_sent(solved.result)
    Result.model_validate(result)
    for deployment in result["deployments"]:
        rules.check(game, deployment, result["strategy"])
    written = assemble(orjson.dumps({"game": game, "options": options}), solved.result, solved.plan, solved.witness)
    assert [outcome for outcome in verify(written) if outcome.status == "fails"] == []
    return result, written


def refusal(game, **options):
    with pytest.raises(Problem) as raised:
        solve(game, **options)
    return raised.value


def faults(game, **options):
    with pytest.raises(Problem) as raised:
        read(game, **options)
    return {error["pointer"]: error["detail"] for error in raised.value.errors}


def assert_optimal(result, best, gap=1e-4):
    """`best` is the true optimum: the value must come within the gap of it, and the bound must not cut it off."""
    slack = 1e-7 * max(abs(best), 1)
    if best == pytest.approx(0, abs=1e-12) and result["ties"] == "against_defender" and result["status"] != "optimal":
        # Whatever a margin costs is more than a share of 0.
        assert any("stays open because of the margin" in warning for warning in result["warnings"])
        assert (result["value"], result["bound"]) == (pytest.approx(-5e-6, abs=5e-6), pytest.approx(0, abs=slack))
        return
    assert result["status"] == "optimal"
    assert best - 1.01 * gap * abs(best) - slack <= result["value"] <= best + slack
    assert result["bound"] >= best - slack


def assert_honest(result, best):
    slack = 1e-7 * max(abs(best), 1)
    assert result["estimated"] or result["value"] <= best + slack
    assert result["bound"] >= best - slack
