"""An RQ worker that outlasts its store, and hands its job back when it is stopped.

Importing this loads every solver, so that each process that it forks starts with them.
"""

import logging
import math
import secrets
import signal
import time
from contextlib import suppress
from types import FrameType
from typing import Any

from redis import RedisError
from rq import Queue, Worker
from rq.exceptions import StopRequested
from rq.job import Job
from rq.serializers import JSONSerializer

from app import examples
from app.base import logs
from app.base.problems import Problem
from app.base.settings import Settings
from app.messages.requests import JobRequest
from app.store import health, presence
from app.store.attempts import Attempt
from app.store.connection import Store, connect
from app.store.space import Full
from app.store.tickets import EXPRESS, MAIN, Tickets
from workers.exhaustion import EXHAUSTED
from workers.job_process import JobProcess
from workers.run import Run

_BEAT, _TICK = 2, 0.1
_EXPRESS_IDLE = 30
"""Seconds after which an express worker with nothing to do ends."""
_OVERDUE = Problem("solver_failed", "The job was still running long after its time limit, and was ended.")


class _Worker(Worker):
    """Takes tickets from the express queue, and from the main queue too unless it is `express`."""

    max_connection_wait_time = 1.0

    def __init__(self, store: Store, name: str, *, express: bool) -> None:
        """`name` is its name in the register of live workers. RQ's own name changes each time it is restarted."""
        self._store, self._presence, self._express, self._last_beat = store, name, express, 0.0
        self._process: JobProcess | None = None
        self.stopping = self._attempting = False
        super().__init__(
            [EXPRESS] if express else [EXPRESS, MAIN],
            # RQ lengthens its connection's timeout, so it gets one of its own.
            connection=connect(self._store.settings),
            serializer=JSONSerializer,
            # RQ waits for a ticket 15 seconds less than this, and beats between waits.
            worker_ttl=15 + _BEAT,
            maintenance_interval=60,
            disable_default_exception_handler=True,
            log_job_description=False,
        )

    def subscribe(self) -> None:
        """Do not subscribe to RQ's remote commands. They are not used, and their thread would not survive a fork."""

    def heartbeat(self, timeout: int | None = None, pipeline: Any = None) -> None:
        """Send about one heartbeat in `_BEAT` seconds. RQ sends several for each job, and each costs writes to disk."""
        if time.monotonic() - self._last_beat > 0.9 * _BEAT:
            self._last_beat = time.monotonic()
            if not self._express:
                presence.announce(self._store, self._presence)
            super().heartbeat(timeout, pipeline)

    def dequeue_job_and_maintain_ttl(self, *args: Any, **kwargs: Any) -> Any:
        """Take the next ticket. If the store is full or cannot write, stop instead, so that `work` waits for it."""
        try:
            health.require_startable(self._store)
            return super().dequeue_job_and_maintain_ttl(*args, **kwargs)
        except (Full, RedisError):
            raise StopRequested from None

    def execute_job(self, job: Job, queue: Queue) -> None:
        """Make one attempt at the ticket's job. Its record holds the outcome, so RQ keeps nothing about the attempt."""
        self._attempting = True
        try:
            Tickets(self.connection, queue.name).use_up(job)
            self._attempt(job.args[0], trial=queue.name == EXPRESS, seconds=job.timeout or math.inf)
        except RedisError:
            raise StopRequested from None
        finally:
            self._attempting = False

    def request_stop(self, signum: int, frame: FrameType | None) -> None:
        """Stop at once if idle. During an attempt only set a flag, so that the job is handed back first.

        Raising then would not do, since Python ignores an exception that comes while the process forks.
        """
        self.stopping = self._stop_requested = True
        if not self._attempting:
            raise StopRequested

    def teardown(self) -> None:
        self._close_process()
        super().teardown()  # type: ignore[no-untyped-call]

    def _attempt(self, job_id: str, *, trial: bool, seconds: float) -> None:
        attempt, process = Attempt(self._store, job_id, self.name), self._ready_process()
        process.begin(attempt, trial=trial)
        problem = self._wait_for(process, until=time.monotonic() + seconds)
        if problem or self.stopping or not process.is_ready:
            self._close_process()
        if problem and attempt.fail(problem):
            logs.event("job out of memory" if problem is EXHAUSTED else "job overdue", job_id=job_id)
        if status := attempt.release(strike=not self.stopping):
            logs.event("attempt ended with no outcome", level=logging.WARNING, job_id=job_id, status=status)

    def _close_process(self) -> None:
        process, self._process = self._process, None
        if process:
            process.close()

    def _ready_process(self) -> JobProcess:
        if not (self._process and self._process.is_ready):
            self._close_process()
            self._process = JobProcess(self._store)
        return self._process

    def _wait_for(self, process: JobProcess, *, until: float) -> Problem | None:
        """Wait until the attempt is over. End its process on a stop, or with a problem if memory or time runs out."""
        while True:
            is_over = process.wait(_TICK)
            if (exhausted := process.output.shows_exhaustion()) or (not is_over and time.monotonic() > until):
                process.kill()
                return EXHAUSTED if exhausted else _OVERDUE
            if is_over:
                return None
            if self.stopping:
                process.kill()
                return None
            with suppress(RedisError):
                self.heartbeat()


def warm_up() -> None:
    """Solve one small game before any fork, so that libraries set themselves up once and not in every process.

    The game must be one that never calls HiGHS, whose threads would not survive a fork.
    """
    Run(JobRequest.model_validate(examples.request("checkpoint"))).finish()


def work(*, express: bool) -> None:
    """Run jobs until SIGTERM. An express worker also ends when it has been idle for a while."""
    store, name = Store(Settings()), secrets.token_hex(16)
    while True:
        worker = None
        with suppress(RedisError, Full, StopRequested):
            if not express:
                presence.announce(store, name)
            health.require_startable(store)
            worker = _Worker(store, name, express=express)
            worker.work(logging_level="WARNING", max_idle_time=_EXPRESS_IDLE if express else None)
        if express or (worker is not None and worker.stopping):
            with suppress(RedisError, StopRequested):
                presence.leave(store, name)
            return
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        time.sleep(0.5)
