"""Measurements that are not one solve against another."""

import json
import multiprocessing

import numpy as np
from redis import Redis
from rq import Queue, Worker
from rq.serializers import JSONSerializer

from app import examples
from app.base.settings import Limits
from app.intake.requests import read_request
from benchmarks.measure import median_seconds
from testbed import games
from testbed.service import Service
from workers.run import Run
from workers.solvers.payoffs import GamePayoffs, Payoffs
from workers.solvers.search import Search
from workers.solvers.targets import origami
from workers.solvers.targets.game import Guards


def all_of(service: Service, seed: int, repeats: int) -> list[str]:
    return [
        million_targets(seed),
        thousand_draws(service, seed, repeats),
        tiny_round_trip(service),
        sensitivity(seed, repeats),
    ]


def million_targets(seed: int) -> str:
    win, lose, caught, free = np.random.default_rng(seed).uniform(0, 0.5, (4, 10**6))
    ours = median_seconds(
        lambda: origami.solve(
            Guards(GamePayoffs(Payoffs(win, -lose), Payoffs(caught, -free)), 10_000), Search(seconds=60, gap=0)
        ),
        5,
    )
    sort = median_seconds(lambda: np.argsort(free), 5)
    return f"ORIGAMI, 1,000,000 targets and 10,000 guards: {ours:.3f} s, {ours / sort:.1f} times an argsort"


def thousand_draws(service: Service, seed: int, repeats: int) -> str:
    game = games.screening_hour(seed, 280)

    def both(algorithm: str) -> tuple[float, float]:
        request = read_request(json.dumps({"game": game, "options": {"algorithm": algorithm}}).encode(), Limits())
        lottery, rng = Run(request).finish().plan.lottery, np.random.default_rng()  # type: ignore[attr-defined]
        path = f"/v1/jobs/{service.solve(game, algorithm=algorithm)['id']}/deployments"
        arrays = median_seconds(lambda: [lottery.draw(rng, np.zeros(25, np.int64)) for _ in range(40)], repeats)
        return arrays, median_seconds(lambda: service.http.post(path, json={"count": 1000}).raise_for_status(), repeats)

    ours, theirs = both("auto"), both("rand")
    return (
        f"1,000 draws of the 280-flight hour: {ours[0]:.2f} s against rand's {theirs[0]:.2f} s as arrays, "
        f"and {ours[1]:.2f} s against {theirs[1]:.2f} s over HTTP"
    )


def sensitivity(seed: int, repeats: int) -> str:
    game = games.newark_day(seed)

    def seconds(**options: object) -> float:
        request = read_request(json.dumps({"game": game, "options": {"compare": True, **options}}).encode(), Limits())
        return median_seconds(lambda: Run(request).finish(), repeats)

    plain, assessed = seconds(), seconds(uncertainty={})
    return f"Sensitivity of the Newark day and its comparisons: {assessed - plain:.2f} s on top of {plain:.2f} s"


def tiny_round_trip(service: Service) -> str:
    """The bare job runs on the same store, in a plain forking RQ worker that has the solvers loaded too."""
    socket = service.store_socket()
    queue = Queue("bare", connection=Redis(unix_socket_path=socket), serializer=JSONSerializer)
    worker = multiprocessing.get_context("spawn").Process(target=_work, args=[socket])
    worker.start()
    try:
        bare = median_seconds(lambda: queue.enqueue("time.time").latest_result(timeout=30), 41, pause=0.05)
    finally:
        worker.terminate()
        worker.join()
    requests = [examples.request(name)["game"] for name in ("canine-units", "marshals", "checkpoint")]
    ours = [median_seconds(lambda game=game: service.solve(game), 41, pause=0.05) for game in requests]  # type: ignore[misc]
    each = ", ".join(
        f"{g['kind']} {1000 * t:.0f} ms ({t / bare:.1f} times)" for g, t in zip(requests, ours, strict=True)
    )
    return f"Tiny games against a bare RQ job's {1000 * bare:.0f} ms: {each}"


def _work(socket: str) -> None:
    Worker(["bare"], connection=Redis(unix_socket_path=socket), serializer=JSONSerializer).work(logging_level="ERROR")
