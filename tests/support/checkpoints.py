"""What the tests of the screening solvers share."""

import copy
import random

import pytest

from tests.support import tiny
from tests.support.enumerate_screening import optimum, optimum_with_shared_queues
from tests.support.solving import assert_optimal, refusal, solve


def with_more(game, places):
    richer, usual = copy.deepcopy(game), {each["id"]: each["capacity"] for each in game["resources"]}
    for window, resource, extra in places:
        (own,) = (each.setdefault("capacity", {}) for each in richer["windows"] if each["id"] == window)
        own[resource] = own.get(resource, usual[resource]) + extra
    return richer


def queued(seed):
    rng, game = random.Random(seed), tiny.screening(seed, windows=1 + seed % 2)
    waiting = {"r0": rng.choice([0, 0, 1, 4])}
    return {
        **game,
        "queue": {"penalty": rng.choice([0, 0.05, 0.3, 2]), "must_clear": seed % 3 == 0, "waiting": waiting},
    }


def figures(result, name):
    return {(w["id"], each["id"]): each[name] for w in result["strategy"]["windows"] for each in w["resources"]}


def assert_matches_enumeration(game):
    """The value is the best with shared queues, and the bound that of strategies whose queues may differ."""
    if (best := optimum(game)) is None:
        assert refusal(game).code == "infeasible"
        return
    result = solve(game)
    assert not any("ended early" in warning for warning in result["warnings"])
    if result["status"] == "optimal" or "queue" not in game:
        assert_optimal(result, best)
    else:
        assert (shared := optimum_with_shared_queues(game)) < best - 1e-9
        assert (result["status"], result["stopped_by"]) == ("feasible", "finished")
        assert [result["value"], result["bound"]] == pytest.approx([shared, best], rel=1e-4, abs=1e-7)
        assert result["bound"] >= best - 1e-7
        assert any("same whole queues" in warning for warning in result["warnings"])
