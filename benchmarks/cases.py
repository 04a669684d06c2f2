"""What is measured. Within a series, games grow."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from testbed import games


@dataclass(frozen=True)
class Case:
    series: str
    name: str
    size: int
    make: Callable[[int], games.Json]
    """From a seed."""
    quick: bool = False
    options: dict[str, Any] = field(default_factory=dict)
    baselines: bool = True
    patience: float = 0
    """In a full run, the baselines get at least these seconds."""


def _overloaded(seed: int) -> games.Json:
    game = games.newark_day(seed)
    for resource in game["resources"]:
        resource["capacity"] //= 2
    return {**game, "queue": {"penalty": 0.0005}}


def _marshals(
    flights: int, tours: int, size: int, counts: list[int], general_sum: bool = False
) -> Callable[[int], games.Json]:
    return lambda seed: games.marshals(seed, flights, tours, size, counts, general_sum)


def _with_floors(count: int, floors: list[float]) -> Callable[[int], games.Json]:
    return lambda seed: games.with_floors(games.marshals(seed, 30_000, 86_000, 2, [150] * 20), seed, count, floors)


def _externalities(count: int, density: float) -> Callable[[int], games.Json]:
    return lambda seed: games.externalities(seed, count, count // 20, density)


def _with_error(make: Callable[[int], games.Json]) -> Callable[[int], games.Json]:
    """The error is about 5% of the range of the attacker's payoffs."""
    return lambda seed: make(seed) | {"attacker_error": 10}


def _with_strengths(reach: float) -> Callable[[int], games.Json]:
    return lambda seed: games.with_strengths(_externalities(200, reach / 10)(seed), seed)


_HARD = {"time_limit": 15}

CASES = [
    *(
        Case(
            "Screening hour",
            f"{flights:,} flights",
            flights,
            partial(games.screening_hour, flights=flights),
            flights in (10, 280),
        )
        for flights in (10, 50, 110, 280, 2800)
    ),
    Case("Newark day", "367 flights", 367, games.newark_day, True, patience=40),
    Case("Newark day", "half the capacity, with a queue", 367, _overloaded, baselines=False),
    Case(
        "Newark day",
        "quarter hours, with queues that must clear",
        367,
        lambda _: games.newark_quarter_hours(),
        False,
        _HARD,
        False,
    ),
    *(Case("Ten marshals", f"{n:,} flights", n, _marshals(n, 1000, 5, [10]), n < 1000) for n in (300, 900, 3500)),
    Case("National day", "3,500 flights, 400 marshals", 3500, _marshals(3500, 10_000, 2, [20] * 20), True),
    Case(
        "National day", "30,000 flights, 3,000 marshals", 30_000, _marshals(30_000, 86_000, 2, [150] * 20), patience=120
    ),
    Case(
        "National day",
        "35,000 flights, 4,000 marshals",
        35_000,
        _marshals(35_000, 100_000, 2, [200] * 20),
        baselines=False,
    ),
    *(
        Case("Floors", f"30,000 flights, {name}", 30_000, _with_floors(count, floors), baselines=False)
        for name, count, floors in (
            ("40 of them required", 40, [1.0]),
            ("1,000 with floors from 0.3 to 0.9", 1000, [0.3, 0.5, 0.7, 0.9]),
            ("5,000 with floors of 0.05", 5000, [0.05]),
        )
    ),
    *(
        Case("Small bases", f"{n:,} flights", n, partial(games.small_bases, flights=n), baselines=False)
        for n in (2500, 25_000)
    ),
    Case(
        "Long tours",
        "an airline's tours of up to four legs",
        3400,
        partial(games.airline, marshals=200, max_legs=4, max_duty_minutes=810),
    ),
    Case("Tours", "3,500 flights, 300 marshals", 3500, games.regional_day, True),
    Case("Tours", "30,000 flights, 3,000 marshals", 30_000, games.national_day, baselines=False),
    Case("Tours", "the same, with low losses early and late", 30_000, games.level_national_day, baselines=False),
    Case(
        "Hard rosters",
        "3,500 flights, 400 marshals, general-sum",
        3500,
        _marshals(3500, 10_000, 2, [20] * 20, True),
        True,
        baselines=False,
    ),
    Case(
        "Hard rosters",
        "100 flights, 10 marshals, tours of 5",
        100,
        _marshals(100, 1000, 5, [10]),
        True,
        {"time_limit": 10},
    ),
    Case("Hard rosters", "3,500 flights, 1,000 marshals", 3500, _marshals(3500, 10_000, 2, [50] * 20), baselines=False),
    Case(
        "Hard rosters",
        "300 flights, 50 marshals, tours of 5",
        300,
        _marshals(300, 1000, 5, [50]),
        False,
        {"time_limit": 20},
        False,
    ),
    *(
        Case("Guards", f"{n:,} targets", n, partial(games.guards, count=n, resources=max(n // 100, 10)), n < 2000)
        for n in (100, 1000, 10_000, 100_000)
    ),
    *(
        Case("Externalities, reach 0.5", f"{n} targets", n, _externalities(n, 10 / n), n == 100)
        for n in (100, 150, 200)
    ),
    Case(
        "Externalities, reach 0.5", "2,000 targets", 2000, _externalities(2000, 0.005), False, {"time_limit": 30}, False
    ),
    *(Case("Externalities, 200 targets", f"reach {r}", 200, _externalities(200, r / 10)) for r in (0.1, 1)),
    *(
        Case("Strengths", f"200 targets, reach {r}", 200, _with_strengths(r), False, {"time_limit": 30}, False)
        for r in (0.5, 1)
    ),
    *(
        Case("Attacker's error", name, size, _with_error(make), baselines=False)
        for name, size, make in (
            ("100,000 targets", 100_000, partial(games.guards, count=100_000, resources=1000)),
            ("3,500 flights, 400 marshals", 3500, _marshals(3500, 10_000, 2, [20] * 20, True)),
            ("200 externalities, reach 0.5", 200, _externalities(200, 0.05)),
        )
    ),
    Case("Cameras", "60 on a grid of 30 by 30", 900, partial(games.cameras, side=30, count=60), options=_HARD),
    Case("Staffing", "300 targets", 300, lambda seed: games.staffing(seed, 300, 600, 3), True, {"time_limit": 20}),
    Case("Staffing", "set cover, 1,000 types", 200, lambda seed: games.set_cover(seed, 200, 1000, 0.02, True), True),
    Case(
        "Staffing",
        "set cover, one type",
        200,
        lambda seed: games.set_cover(seed, 200, 1000, 0.02, False),
        False,
        {"time_limit": 20},
    ),
    Case("Staffing", "set cover, 500 trips and 47,000 duties", 500, games.crews, options={"time_limit": 30}),
    Case("Allocation", "30 assets, 100 objects", 3000, lambda seed: games.assignment(seed, 30, 100), True),
    Case("Matrix", "20 actions, 5 types of 8", 20, lambda seed: games.matrix(seed, 20, 8, 5), True),
    Case(
        "Zero-sum matrix", "40 actions, 30 types of 10", 40, lambda seed: games.zero_sum_matrix(seed, 40, 10, 30), True
    ),
    Case("Zero-sum matrix", "400 by 400", 400, lambda seed: games.zero_sum_matrix(seed, 400, 400, 1)),
    Case("Road checks", "56 actions, 10 types", 56, lambda seed: games.road_checks(seed, 8, 3, 10), options=_HARD),
    Case("Road checks", "5 actions, 50 types", 5, lambda seed: games.road_checks(seed, 5, 1, 50), options=_HARD),
]
