"""An RQ worker that outlasts its store, and hands its job back when it is stopped.

Importing this loads every solver, so that each job's forked process starts with them.
"""

import logging
import os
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
from app.messages.requests import JobRequest
from app.store import health, presence
from app.store.attempts import Attempt
from app.store.connection import connect
from app.store.space import Full
from app.store.tickets import EXPRESS, MAIN, Tickets
from workers.exhaustion import EXHAUSTED, NativeOutput
from workers.run import Run
from workers.task import shared_store

_BEAT = 2
_EXPRESS_IDLE = 30
"""Seconds after which an express worker with nothing to do ends."""


class _Worker(Worker):
    """Takes tickets from the express queue, and from the main queue too unless it is `express`."""

    max_connection_wait_time = 1.0

    def __init__(self, process: str, *, express: bool) -> None:
        """`process` is its name in the register of live workers. RQ's own name changes each time it is restarted."""
        self._store, self._process, self._express, self._last_beat = shared_store(), process, express, 0.0
        self.stopping = False
        super().__init__(
            [EXPRESS] if express else [EXPRESS, MAIN],
            # RQ lengthens its connection's timeout, so it gets one of its own.
            connection=connect(self._store.settings),
            serializer=JSONSerializer,
            # RQ waits for a ticket 15 seconds less than this, and beats between waits.
            worker_ttl=15 + _BEAT,
            job_monitoring_interval=_BEAT,
            maintenance_interval=60,
            disable_default_exception_handler=True,
            log_job_description=False,
        )

    def subscribe(self) -> None:
        """Do not subscribe to RQ's remote commands. They are not used, and their thread would not survive a fork."""

    def heartbeat(self, timeout: int | None = None, pipeline: Any = None) -> None:
        """Send at most one heartbeat a second. RQ sends several for each job, and each costs writes to disk."""
        if not self.is_horse and time.monotonic() - self._last_beat > 1:
            if not self._express:
                presence.announce(self._store, self._process)
            super().heartbeat(timeout, pipeline)
            self._last_beat = time.monotonic()

    def maintain_heartbeats(self, *args: Any, **kwargs: Any) -> None:
        if self._native_output.shows_exhaustion():
            self._end_job()
        with suppress(RedisError):
            super().maintain_heartbeats(*args, **kwargs)

    def dequeue_job_and_maintain_ttl(self, *args: Any, **kwargs: Any) -> Any:
        """Take the next ticket. If the store is full or cannot write, stop instead, so that `work` waits for it."""
        try:
            health.require_startable(self._store)
            return super().dequeue_job_and_maintain_ttl(*args, **kwargs)
        except (Full, RedisError):
            raise StopRequested from None

    def main_work_horse(self, job: Job, queue: Queue) -> None:
        logs.divert_other_output(self._native_output.writing)
        super().main_work_horse(job, queue)

    def execute_job(self, job: Job, queue: Queue) -> None:
        self._native_output = NativeOutput()
        try:
            super().execute_job(job, queue)
        finally:
            job_id, exhausted = job.args[0], self._native_output.shows_exhaustion()
            self._native_output.close()
            attempt = Attempt(self._store, job_id, self.name)
            if exhausted and attempt.fail(EXHAUSTED):
                logs.event("job out of memory", job_id=job_id)
            # The job's record holds its outcome, so RQ keeps nothing, however the attempt ended.
            if self.connection.exists(job.key):
                Tickets(self.connection, queue.name).withdraw(job_id)
            if status := attempt.release(strike=not self.stopping):
                logs.event("attempt ended with no outcome", level=logging.WARNING, job_id=job_id, status=status)

    def request_stop(self, signum: int, frame: FrameType | None) -> None:
        self.stopping = self._stop_requested = True
        if not self.horse_pid:
            raise StopRequested
        self._end_job()

    def _end_job(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.horse_pid, signal.SIGKILL)


def warm_up() -> None:
    """Solve one small game before any fork, so that libraries set themselves up once and not in every job.

    The game must be one that never calls HiGHS, whose threads would not survive a fork.
    """
    Run(JobRequest.model_validate(examples.request("checkpoint"))).finish()


def work(*, express: bool) -> None:
    """Run jobs until SIGTERM. An express worker also ends when it has been idle for a while."""
    name = secrets.token_hex(16)
    while True:
        worker = None
        with suppress(RedisError, Full, StopRequested):
            if not express:
                presence.announce(shared_store(), name)
            health.require_startable(shared_store())
            worker = _Worker(name, express=express)
            worker.work(logging_level="WARNING", max_idle_time=_EXPRESS_IDLE if express else None)
        if express or (worker is not None and worker.stopping):
            with suppress(RedisError, StopRequested):
                presence.leave(shared_store(), name)
            return
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        time.sleep(0.5)
