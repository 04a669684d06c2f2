"""Assignments and simulations for the Newark day, while both workers are busy; and what its rules cost to solve."""

import json
import statistics
import time

import numpy as np

from app import examples
from benchmarks.measure import median_seconds
from testbed import games
from testbed.service import Service, eventually
from watchbill.json_object import Json

SCANS = 1000


def all_of(service: Service, seed: int) -> list[str]:
    return [_cost_of_rules(service, seed), *_while_busy(service, seed)]


def _cost_of_rules(service: Service, seed: int) -> str:
    ratios = []
    for day in range(seed, seed + 3):
        ruled = games.with_rules(games.newark_day(day)) | {"headroom": {"surge": 0.1, "confidence": 0.95}}
        plain, own = (median_seconds(lambda g=game: service.solve(g), 3) for game in (games.newark_day(day), ruled))
        ratios.append(own / plain)
    return f"Three Newark days with rules and headroom take {', '.join(f'{each:.1f}' for each in ratios)} times as long"


def _while_busy(service: Service, seed: int) -> list[str]:
    game = examples.request(examples.REAL_LANES)["game"]
    path, people = f"/v1/jobs/{service.solve(game)['id']}", _passengers(game, seed, 10_000)
    busy = [service.submit(games.marshals(1, 120, 1500, 6, [18]), gap=0, time_limit=600).json()["id"] for _ in range(2)]
    eventually(lambda: all(service.job(job_id)["status"] == "running" for job_id in busy))

    def seconds(route: str, body: Json) -> float:
        content, began = json.dumps(body), time.perf_counter()
        service.http.post(
            f"{path}/{route}", content=content, headers={"Content-Type": "application/json"}
        ).raise_for_status()
        return time.perf_counter() - began

    scans = [1000 * seconds("assignments", {"passengers": [person]}) for person in people[:SCANS]]
    many = statistics.median(seconds("assignments", {"passengers": people}) for _ in range(5))
    days = statistics.median(seconds("simulations", {"days": 20, "surge": 0.1}) for _ in range(5))
    for job_id in busy:
        service.http.delete(f"/v1/jobs/{job_id}")
    return [
        f"One passenger: median {statistics.median(scans):.1f} ms, p99 {np.percentile(scans, 99):.1f} ms, "
        f"and {scans[0]:.0f} ms for a job's first; 10,000 in {many:.2f} s",
        f"20 simulated days: {days:.2f} s",
    ]


def _passengers(game: Json, seed: int, count: int) -> list[Json]:
    """Each for a flight that has arrivals in its window, and of any level, so that some were not forecast."""
    rng, places = np.random.default_rng(seed), [(w["id"], target) for w in game["windows"] for target in w["arrivals"]]
    picks = zip(rng.integers(len(places), size=count), rng.choice(game["risk_levels"], count), strict=True)
    return [
        {"id": str(number), "window": places[place][0], "target": places[place][1], "risk_level": level["id"]}
        for number, (place, level) in enumerate(picks)
    ]
