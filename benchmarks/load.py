"""A bounded load run on loopback: `make load`."""

import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from app import examples
from testbed import games
from testbed.service import Service, eventually

JOBS, CLIENTS, PROBES = 1000, 50, 1000


def throughput(service: Service, *, kill: bool) -> str:
    game, began = examples.request("checkpoint")["game"], time.perf_counter()
    if kill:
        threading.Timer(5, service.children("worker")[0].kill).start()
    with ThreadPoolExecutor(CLIENTS) as clients:
        jobs = list(clients.map(lambda _: service.submit(game, wait=300).json(), range(JOBS)))
    seconds, solved = time.perf_counter() - began, sum(job.get("status") == "succeeded" for job in jobs)
    return f"{solved} of {JOBS} succeeded, {JOBS / seconds:.1f} jobs a second"


def latency(service: Service) -> str:
    day = service.solve(examples.request(examples.REAL_DAY)["game"])["id"]
    busy = [service.submit(games.marshals(1, 120, 1500, 6, [18]), gap=0, time_limit=600).json()["id"] for _ in range(2)]
    eventually(lambda: all(service.job(job_id)["status"] == "running" for job_id in busy))
    alive = _p99(lambda _: service.http.get("/healthz").raise_for_status())
    drawn = _p99(lambda n: service.http.put(f"/v1/jobs/{day}/deployments/{n}?window=06:00").raise_for_status())
    return f"p99 of /healthz {alive:.1f} ms, of a named draw of Newark's 06:00 {drawn:.1f} ms"


def _p99(call: Callable[[int], object]) -> float:
    times = []
    for number in range(PROBES):
        began = time.perf_counter()
        call(number)
        times.append(time.perf_counter() - began)
    return float(1000 * np.percentile(times, 99))


def main() -> None:
    runs: list[tuple[str, int, Callable[[Service], str]]] = [
        ("one worker", 1, lambda service: throughput(service, kill=False)),
        ("two workers", 2, lambda service: throughput(service, kill=False)),
        ("two workers, one killed", 2, lambda service: throughput(service, kill=True)),
        ("two workers, both busy", 2, latency),
    ]
    for name, workers, run in runs:
        with tempfile.TemporaryDirectory() as directory, Service(Path(directory), workers=workers) as service:
            print(f"{name}: {run(service)}", flush=True)


if __name__ == "__main__":
    main()
