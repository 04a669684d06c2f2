"""Draws from solved games average to the strategy that the result states, also once the plan has been stored."""

import pytest

from app.store.plans import pack, unpack
from testbed import games
from tests.support import instances, rules
from tests.support.chance import assert_averages, assert_follows, assert_screenings_average, drawn
from tests.support.solving import as_sent, read, solve
from workers.run import Run


def strategy_and_draws(game, algorithm, count):
    solved = Run(read(game, algorithm=algorithm, deployments=10, seed=0)).finish()
    strategy, stored = solved.result["strategy"], unpack(pack(solved.plan))
    assert drawn(stored, 10, seed=0) == as_sent(solved.result)["deployments"]
    deployments = drawn(stored, count)
    assert all(rules.is_legal(game, deployment, strategy) for deployment in deployments[::10])
    return strategy, deployments


@pytest.mark.parametrize(
    ("game", "algorithm"),
    [
        (games.screening_hour(2, 3), "auto"),
        (instances.checkpoint(), "auto"),
        (instances.checkpoint(), "mga"),
        (instances.checkpoint(), "column_generation"),
        ({**instances.checkpoint(), "queue": {"penalty": 0.001}}, "auto"),
    ],
    ids=["hour", "windows", "nested", "whole tables", "queue"],
)
def test_screenings_average_to_their_strategy(game, algorithm):
    strategy, deployments = strategy_and_draws(game, algorithm, 1500)
    assert_screenings_average(deployments, strategy)


@pytest.mark.parametrize(
    ("game", "algorithm"),
    [
        (games.marshals(3, 20, 30, 2, [2, 2]), "auto"),
        (instances.example("marshals"), "rand"),
        (instances.example("canine-units"), "auto"),
        (instances.example("cameras"), "auto"),
        (instances.example("inspectors"), "auto"),
        (instances.example("patrol-budget"), "auto"),
        (instances.example("patrol-budget"), "greedy"),
    ],
    ids=["rosters", "sampled rosters", "comb", "posts", "allocation", "staffing", "lotteries"],
)
def test_deployments_average_to_their_coverage(game, algorithm):
    strategy, deployments = strategy_and_draws(game, algorithm, 2000)
    coverage, covered = strategy["coverage"], [rules.protected(game, deployment) for deployment in deployments]
    assert any(0.1 < chance < 0.9 for chance in coverage.values())
    assert_averages([[each[name] for name in coverage] for each in covered], list(coverage.values()))


def test_actions_follow_their_mix():
    strategy, deployments = strategy_and_draws(instances.example("road-checks"), "auto", 2000)
    mix = {item["deployment"]["action"]: item["probability"] for item in strategy["mix"]["items"]}
    assert len(mix) > 1
    assert_follows([deployment["action"] for deployment in deployments], mix)


def test_a_jobs_seed_repeats_its_deployments_even_when_it_is_0():
    def deployments(**seed):
        return solve(instances.example("canine-units"), deployments=40, **seed)["deployments"]

    assert deployments(seed=0) == deployments(seed=0) != deployments(seed=1)
    assert deployments() != deployments()
