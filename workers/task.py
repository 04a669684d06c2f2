"""One attempt at a job, from claiming it to storing its outcome. It runs in the worker's `JobProcess`."""

import gc
import json
import logging
import time
from collections.abc import Callable
from typing import cast

import scipy.special  # noqa: F401  Headroom needs it. The worker imports it once, so that no job has to.
from redis import RedisError

from app.base import logs
from app.base.notices import Notice
from app.base.problems import Problem
from app.games.schedules import SchedulesGame
from app.games.screening import ScreeningGame
from app.messages.requests import JobRequest
from app.plans.revisions.kept import Kept
from app.sites.screening.days.lines import Lines
from app.store.attempts import Attempt
from app.store.compression import decompress
from app.store.plans import pack
from app.store.records import CANCELLED
from app.store.space import Full
from workers.exhaustion import end_exhausted, is_exhaustion
from workers.keeping import with_kept
from workers.queues import with_least_queues
from workers.run import Run
from workers.watchdog import Watchdog

_STORE_PATIENCE = 120
"""Seconds for which a finished result waits for a store that cannot be reached."""


def perform(attempt: Attempt, *, trial: bool) -> bool:
    """Claim a job, solve it, and store its result or its problem. Raises `RedisError` if the store stays down.

    Return whether all went well: the search finished and its result is stored, or there was no job to claim.
    """
    request = attempt.claim(trial=trial)
    if request is None:
        return True
    logs.event("job started", job_id=attempt.job_id)
    watchdog = Watchdog(attempt, trial=trial)
    try:
        ended_well = _solve(attempt, request, watchdog)
    except MemoryError:
        end_exhausted()
    finally:
        watchdog.done.set()
    if ended_well:
        watchdog.join()
    return ended_well


def _solve(attempt: Attempt, request: bytes, watchdog: Watchdog) -> bool:
    try:
        watchdog.start()
        return _solve_and_store(attempt, decompress(request), watchdog)
    except RedisError:
        raise  # The job is not at fault, and is queued again when its lease expires.
    except Full:
        _with_retries(lambda: bool(attempt.release(strike=False)))
        logs.event("job waits for room in the store", level=logging.WARNING, job_id=attempt.job_id)
    except Exception as failure:  # noqa: BLE001  Whatever went wrong, the job must end with an answer.
        if is_exhaustion(failure):
            end_exhausted()
        if isinstance(failure, Problem):
            problem = failure
        else:
            logs.event("solver failed", level=logging.ERROR, failure=failure, job_id=attempt.job_id)
            problem = Problem("solver_failed", "The solver met an error. The worker's log has its place, by job id.")
        if _with_retries(lambda: attempt.fail(problem, cancelled=watchdog.cancel_asked)):
            logs.event("job finished with no strategy", job_id=attempt.job_id, code=problem.code)
    return False


def _solve_and_store(attempt: Attempt, request: bytes, watchdog: Watchdog) -> bool:
    completed, notices = _completed(request, *attempt.completions())
    read = _read(completed or request)
    if completed:  # That took a while. Look for a cancellation, or a quick solve would still supersede the plan.
        watchdog.renew()
    if watchdog.cancel_asked:
        raise CANCELLED
    watchdog.solving = Run(read, most_bytes=attempt.store.settings.max_result_bytes)
    solved = watchdog.solving.finish(f"/v1/jobs/{attempt.job_id}/mix", notices)
    result, plan, draws = solved.result, pack(solved.plan), read.options.deployments
    if stored := _with_retries(lambda: attempt.succeed(result, plan, solved.witness, completed, draws)):
        figures = {name: result[name] for name in ("kind", "status", "stopped_by", "seconds")}
        logs.event("job finished", job_id=attempt.job_id, **figures)
    return stored and result["stopped_by"] == "finished"


def _completed(request: bytes, kept: bytes | None, lines: bytes | None) -> tuple[bytes | None, list[Notice]]:
    """For a site's day or a kept roster, return the request to solve in place of the queued one, and any warnings."""
    if lines is not None:
        return with_least_queues(request, cast(ScreeningGame, _read(request).game), Lines.model_validate_json(lines))
    if kept is None:
        return None, []
    return with_kept(request, cast(SchedulesGame, _read(request).game), Kept.read(kept))


def _read(request: bytes) -> JobRequest:
    """Parse a stored request. It is many containers and no garbage, so the garbage collector is kept away from it."""
    gc.disable()
    read = JobRequest.model_validate(json.loads(request))
    gc.freeze()
    gc.set_threshold(500_000)
    gc.enable()
    return read


def _with_retries(write: Callable[[], bool]) -> bool:
    deadline = time.monotonic() + _STORE_PATIENCE
    while True:
        try:
            return write()
        except RedisError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.25)
