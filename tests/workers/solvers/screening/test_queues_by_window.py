"""Whole queues that are chosen one window at a time."""

import pytest

from testbed import games
from tests.support import tiny
from tests.support.checkpoints import figures, queued
from tests.support.enumerate_screening import optimum_with_shared_queues
from tests.support.solving import assert_honest, read, refusal, solve
from workers.run import Run
from workers.solvers.linear import Stopped
from workers.solvers.screening import tuning
from workers.solvers.screening.auto import queue_search


@pytest.fixture
def nothing_else(monkeypatch):
    """Every game is taken window by window, and the search ends there."""

    def stop(*_):
        raise Stopped

    monkeypatch.setattr(tuning, "FEW_PEOPLE", -1)
    monkeypatch.setattr(tuning, "FEW_QUEUES", -1)
    monkeypatch.setattr(queue_search, "publish_prices", stop)


@pytest.mark.parametrize("seed", range(15))
def test_tiny_days_are_legal_under_rules_and_policies(seed, nothing_else):
    game = [queued(seed), tiny.with_rules(queued(seed), seed), queued(seed) | {"policy": "per_risk_level"}][seed % 3]
    if (best := optimum_with_shared_queues(game)) is None:
        assert refusal(game).code == "infeasible"
    else:
        assert_honest(result := (run := Run(read(game))).finish().result, best)
        assert run.progress()["value"] <= result["value"] + 1e-7


def morning(share, penalty):
    """Sixteen quarter hours. The basic lanes can take everyone, and the others have this share of their capacity."""
    game = games.newark_quarter_hours(penalty)
    game["windows"] = game["windows"][6:22]
    for place, resource in enumerate(game["resources"]):
        resource["capacity"] = int(resource["capacity"] * share) if place > 1 else 900
    return game


@pytest.mark.parametrize(("share", "penalty"), [(1, 1e-4), (0.6, 0)])
def test_a_morning_in_quarter_hours_clears_its_queues_near_the_bound(share, penalty, nothing_else):
    result = solve(morning(share, penalty), deployments=1)
    queues = figures(result, "queue")
    assert result["gap"] <= 5e-3
    assert max(queues.values()) > 5
    assert not any(
        waiting for (window, _), waiting in queues.items() if window == result["strategy"]["windows"][-1]["id"]
    )


@pytest.mark.parametrize("asked", ["leave", "spare_share"])
def test_a_day_that_ends_there_leaves_unused_what_it_was_asked_to(asked, nothing_else):
    game = morning(1, 1e-4)
    game["windows"] = game["windows"][:5]
    if asked == "spare_share":
        game["resources"][-1]["spare_share"] = 0.02
    result = solve(game, deployments=0, spare_capacity="leave" if asked == "leave" else "use")
    first = result["strategy"]["windows"][0]
    assert result["gap"] <= 5e-3
    assert first["resources"][-1]["load"] <= 0.02 * sum(row["arrivals"] for row in first["categories"]) + 1


def test_a_day_whose_queues_cannot_clear_is_taken_again_with_a_lower_aim(nothing_else, monkeypatch):
    roll, aims = queue_search.roll, []

    def failing_at_first(relaxation, queue, aim, *rest):
        aims.append(aim)
        return roll(relaxation, queue, aim, *rest) if aims[1:] else None

    monkeypatch.setattr(queue_search, "roll", failing_at_first)
    game = morning(1, 1e-4)
    game["windows"] = game["windows"][3:8]
    assert solve(game, deployments=0)["gap"] < 0.01
    assert (aims[1] < aims[0]).all()
