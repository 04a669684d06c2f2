"""The one RQ task. It runs in a process of its own, forked for this job."""

import gc
import logging
import os
import time
from collections.abc import Callable
from functools import cache
from typing import cast

import orjson
from redis import RedisError
from rq import get_current_job

from app import logs
from app.problems import Problem
from app.revisions.kept import Kept
from app.schemas.requests import JobRequest
from app.schemas.schedules import SchedulesGame
from app.settings import Settings
from app.store.attempts import Attempt
from app.store.compression import decompress
from app.store.connection import Store
from app.store.plans import pack
from app.store.records import CANCELLED
from app.store.room import Full
from app.store.tickets import EXPRESS
from workers.exhaustion import address_space_is_limited, end_exhausted, is_exhaustion
from workers.keeping import with_kept
from workers.run import Run
from workers.watchdog import Watchdog

_NICENESS = 5
"""Where solves take every core, a passenger at the lane still comes first."""
_STORE_PATIENCE = 120
"""Seconds for which a finished result waits for a store that is away."""


@cache
def shared_store() -> Store:
    """Made in the worker. After a fork, redis-py opens new connections by itself."""
    return Store(Settings())


def perform(job_id: str) -> None:
    os.nice(_NICENESS)
    ticket = get_current_job()
    trial = ticket is not None and ticket.origin == EXPRESS
    attempt = Attempt(shared_store(), job_id, os.environ["RQ_WORKER_ID"])
    request = attempt.claim(trial=trial)
    if request is None:
        return
    logs.event("job started", job_id=job_id)
    watchdog = Watchdog(attempt, trial=trial)
    try:
        _solve(attempt, request, watchdog)
    except MemoryError:
        end_exhausted()
    finally:
        watchdog.done.set()


def _solve(attempt: Attempt, request: bytes, watchdog: Watchdog) -> None:
    try:
        watchdog.start()
        _solve_and_store(attempt, decompress(request), watchdog)
    except RedisError:
        raise  # The job is sound, and its lease will bring it back.
    except Full:
        _persistently(lambda: bool(attempt.release(strike=False)))
        logs.event("job waits for room in the store", level=logging.WARNING, job_id=attempt.job_id)
    except Exception as failure:  # noqa: BLE001  Whatever went wrong, the job must end with an answer.
        if is_exhaustion(failure):
            end_exhausted()
        if isinstance(failure, Problem):
            problem = failure
        else:
            logs.event("solver failed", level=logging.ERROR, failure=failure, job_id=attempt.job_id)
            problem = Problem("solver_failed", "The solver met an error. The worker's log has its place, by job id.")
        if _persistently(lambda: attempt.fail(problem, cancelled=watchdog.cancel_asked)):
            logs.event("job finished with no strategy", job_id=attempt.job_id, code=problem.code)


def _solve_and_store(attempt: Attempt, request: bytes, watchdog: Watchdog) -> None:
    completed, warnings = _completed(request, attempt.kept())
    read = _read(completed or request)
    if completed:  # That took a while, and a quick solve must not supersede a plan after it was called off.
        watchdog.renew()
    if watchdog.cancel_asked:
        raise CANCELLED
    watchdog.solving = Run(read, most_bytes=attempt.store.settings.max_result_bytes)
    solved = watchdog.solving.finish(f"/v1/jobs/{attempt.job_id}/mix")
    result, plan = solved.result | {"warnings": warnings + solved.result["warnings"]}, pack(solved.plan)
    if _persistently(lambda: attempt.succeed(result, plan, solved.witness, completed)):
        figures = {name: result[name] for name in ("kind", "status", "stopped_by", "seconds")}
        logs.event("job finished", job_id=attempt.job_id, **figures)


def _completed(request: bytes, kept: bytes | None) -> tuple[bytes | None, list[str]]:
    """For a revision that keeps a roster: the request to solve in place of the one that was queued, and warnings."""
    if kept is None:
        return None, []
    return with_kept(request, cast(SchedulesGame, _read(request).game), Kept.read(kept))


def _read(request: bytes) -> JobRequest:
    """A request is many containers and no garbage, so the collector is kept off it."""
    gc.disable()
    # orjson is the quicker parser, but where an allocation fails it crashes with no last words.
    if address_space_is_limited():
        read = JobRequest.model_validate_json(request)
    else:
        read = JobRequest.model_validate(orjson.loads(request))
    gc.freeze()
    gc.set_threshold(500_000)
    gc.enable()
    return read


def _persistently(write: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + _STORE_PATIENCE
    while True:
        try:
            return write()
        except RedisError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.25)
