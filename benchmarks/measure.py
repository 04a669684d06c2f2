"""Runs one case: `auto` and each published algorithm over HTTP, and the plain marginal LP in this process."""

import json
import math
import statistics
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import psutil

from app.kinds import KINDS
from benchmarks.cases import Case
from testbed import plain
from testbed.service import Service
from watchbill.json_object import Json
from workers.solvers.linear import Stopped, StopToken, solve_lp

PLAIN = "plain LP"
TIMED_OUT = "out of time"
_HEAD_START = 5
"""A baseline that is stopped says nothing unless it had several times as long as `auto` took."""
_REPEATS = 3
_WORTH_REPEATING = 5.0


@dataclass(frozen=True)
class Row:
    series: str
    case: str
    size: int
    algorithm: str
    seconds: float | None = None
    megabytes: float | None = None
    value: float | None = None
    bound: float | None = None
    loss: float | None = None
    """Against the best bound that any algorithm proved for the game."""
    note: str = ""


def median_seconds(call: Callable[[], object], repeats: int, pause: float = 0) -> float:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        call()
        times.append(time.perf_counter() - began)
        time.sleep(pause)
    return statistics.median(times)


def run_case(service: Service, case: Case, seed: int, limit: float, earlier: list[Row]) -> list[Row]:
    """A baseline gets at least `limit` seconds. If it ran out on a smaller game of the series, it is not run again."""
    game, blank = case.make(seed), Row(case.series, case.name, case.size, "auto")
    spent = {
        row.algorithm for row in earlier if row.series == case.series and row.size < case.size and TIMED_OUT in row.note
    }
    rows = [_solve(service, game, blank, case.options)]
    limit, has_lp = (
        max(limit, math.ceil(_HEAD_START * (rows[0].seconds or 0))),
        game["kind"] in ("screening", "schedules", "tours"),
    )
    for name in [*list(KINDS[game["kind"]].algorithms)[1:], *[PLAIN] * has_lp] if case.baselines else []:
        row = replace(blank, algorithm=name)
        if name in spent:
            rows.append(replace(row, note=f"{TIMED_OUT} on a smaller game"))
        elif name == PLAIN:
            rows.append(_plain(game, row, limit))
        else:
            rows.append(_solve(service, game, row, {"algorithm": name, "time_limit": limit}))
    best = (max if game["kind"] == "staffing" else min)(row.bound for row in rows if row.bound is not None)
    return [
        row if row.value is None else replace(row, loss=abs(best - row.value) / max(abs(best), abs(row.value)))
        for row in rows
    ]


def _solve(service: Service, game: Json, row: Row, options: Json) -> Row:
    body, times, peak = json.dumps({"game": game, "options": options}).encode(), [], _Peak(service)
    _end_idle_processes(service)
    peak.start()
    while len(times) <= _REPEATS and max(times, default=0) < _WORTH_REPEATING:
        began = time.perf_counter()
        answer = service.http.post("/v1/jobs?wait=300", content=body, headers={"Content-Type": "application/json"})
        times.append(time.perf_counter() - began)
        # Watching memory takes time from a short solve, so that is timed in further runs.
        peak.done.set()
    if not answer.is_success:
        return replace(row, note="refused as too large" if answer.status_code == 422 else answer.json()["code"])
    result = answer.json()["result"]
    note = TIMED_OUT if result["stopped_by"] == "time_limit" else "estimated" if result["estimated"] else ""
    # A timetable has flights that no tour holds, and the worst of those would make any strategy look optimal.
    claim = result["coverable"] or result if game["kind"] == "tours" else result
    figures = {"value": claim["value"], "bound": claim["bound"], "megabytes": peak.bytes / 2**20 or None}
    return replace(row, seconds=statistics.median(times[1:] or times), note=note, **figures)


def _end_idle_processes(service: Service) -> None:
    """End the processes that workers have kept, so that the memory of an earlier game does not count."""
    for process in service.solving():
        with suppress(psutil.NoSuchProcess):
            process.kill()
            while process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.01)


def _plain(game: Json, row: Row, limit: float) -> Row:
    """The solve alone, with the program already built, by the quickest of three methods."""
    program, _ = plain.prepare(game)
    row = replace(row, note=f"{TIMED_OUT} at {limit:g} s")
    for method, name in (("interior", "HiGHS"), ("primal", "GLOP primal"), ("dual", "GLOP dual")):
        began = time.perf_counter()
        with suppress(Stopped):
            solve_lp(program, StopToken(time.monotonic() + limit), method=method)
            if (seconds := time.perf_counter() - began) < limit:
                row, limit, best = replace(row, seconds=seconds, note=name), seconds, method
    if row.seconds is None or row.seconds > _WORTH_REPEATING:
        return row
    return replace(row, seconds=median_seconds(lambda: solve_lp(program, StopToken(), method=best), _REPEATS))


class _Peak(threading.Thread):
    """The most resident memory seen in the process that solves the job."""

    def __init__(self, service: Service) -> None:
        super().__init__(daemon=True)
        self._workers, self.bytes, self.done = service.children("worker"), 0, threading.Event()

    def run(self) -> None:
        while not self.done.wait(0.02):
            with suppress(psutil.Error):
                self.bytes = max(
                    [self.bytes, *(fork.memory_info().rss for w in self._workers for fork in w.children())]
                )
