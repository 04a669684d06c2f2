"""The least queues of a site's day, against enumeration."""

import itertools
import random

import numpy as np
import orjson
import pytest

from app.games.screening import ScreeningGame
from app.sites.screening.days.lines import Lines, Stage
from workers.queues import with_least_queues

TEAMS = {"a": "a", "b": "b", "ab": "ab", "bc": "bc", "ac": "ac"}


def random_day(rng):
    rates = [[rng.randint(1, 3) for _ in "abc"] for _ in range(3)]
    windows = [
        {
            "id": str(at),
            "capacity": dict(zip("abc", own, strict=True)),
            "arrivals": {"t": {"x": rng.randint(0, 3), "y": rng.randint(0, 2)}},
        }
        for at, own in enumerate(rates)
    ]
    if rng.random() < 0.4:
        windows[1] |= {"arrivals": {"t": {"x": 4}}, "fixed": {"t": {"x": {"a": 0.75, "bc": 0.25}}}}
    game = {
        "kind": "screening",
        "attack_methods": ["m"],
        "risk_levels": [
            {"id": name, "attacker_probability": 0.5, "teams": rng.sample(list(TEAMS), 2)} for name in "xy"
        ],
        "resources": [{"id": name, "capacity": 1} for name in "abc"],
        "teams": [{"id": name, "resources": list(checks)} for name, checks in TEAMS.items()],
        "targets": [{"id": "t", "loss": 1}],
        "windows": windows,
    }
    stages = [
        Stage(
            minutes=60,
            rates=own,
            places=own,
            joining=[rng.choice([0, 0, 2]), 0, 0],
            moves=rng.choice([{}, {}, {0: [0, 1, 1]}]),
        )
        for own in rates
    ]
    return game, Lines(
        opening=[rng.randint(0, 4), 0, rng.randint(0, 1)], stages=stages, headroom=None, window_minutes=60
    )


def possible_loads(game, window):
    if "fixed" in window:
        return {(3, 1, 1)}
    choices = [level["teams"] for level in game["risk_levels"] for _ in range(window["arrivals"]["t"][level["id"]])]
    return {tuple("".join(teams).count(name) for name in "abc") for teams in itertools.product(*choices)}


def waiting(lines, loads):
    queue, total = lines.opening, 0
    for stage, load in zip(lines.stages, loads, strict=True):
        a, b, c = (0, queue[1] + queue[0], queue[2] + queue[0]) if stage.moves else queue
        queue = np.maximum(np.array([a, b, c]) + stage.joining + load - stage.rates, 0)
        total += queue.sum()
    return total + queue.sum()


@pytest.mark.parametrize("seed", range(30))
def test_every_plan_within_the_planned_capacities_has_the_least_queues(seed):
    game, lines = random_day(random.Random(seed))
    request, notices = with_least_queues(orjson.dumps({"game": game}), ScreeningGame.model_validate(game), lines)
    every = [possible_loads(game, window) for window in game["windows"]]
    allowed = [
        [
            load
            for load in loads
            if "fixed" in window or np.all(np.array(load) <= list(window["planned_capacity"].values()))
        ]
        for window, loads in zip(orjson.loads(request)["game"]["windows"], every, strict=True)
    ]
    least = min(waiting(lines, loads) for loads in itertools.product(*every))
    assert ({waiting(lines, loads) for loads in itertools.product(*allowed)}, notices) == ({least}, [])
