"""The forked process in which a worker solves its jobs, one at a time.

A new process spends about as long on page faults as a small job takes, so one is kept for the next job. It is replaced
after any job that did not simply finish, that left a thread running, or that took much memory.
"""

import gc
import logging
import os
import signal
import threading
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection

from app.base import logs
from app.base.settings import MIB
from app.store.attempts import Attempt
from app.store.connection import Store
from workers.exhaustion import NativeOutput
from workers.task import perform
from workers.watchdog import peak_bytes

_NICENESS = 5
"""Solves run at a low priority, so that the API answers lane assignments promptly when every core is busy."""
_KEPT_MB = 192
"""A process whose peak memory is over this, or over a quarter of a job's limit, is not kept. What it holds would be
wasted while it idles, and would count against the next job."""


class JobProcess:
    """The worker's handle on that process."""

    def __init__(self, store: Store) -> None:
        self.output = NativeOutput()
        self._pipe, theirs = Pipe()
        self._pid = os.fork()
        if not self._pid:
            try:
                self._pipe.close()
                _serve(store, theirs, self.output)
            finally:
                os._exit(1)
        theirs.close()

    @property
    def is_ready(self) -> bool:
        """Whether it waits for a job. Between jobs, the only thing to read from it is that it has ended."""
        return not self._pipe.poll()

    def begin(self, attempt: Attempt, *, trial: bool) -> None:
        with suppress(BrokenPipeError):  # It has just ended, which `wait` shows.
            self._pipe.send((attempt.job_id, attempt.token, trial))

    def wait(self, seconds: float) -> bool:
        """Wait until the attempt is over or the process has ended, and return whether either happened in time."""
        if is_over := self._pipe.poll(seconds):
            with suppress(EOFError, ConnectionResetError):
                self._pipe.recv()
        return is_over

    def kill(self) -> None:
        os.kill(self._pid, signal.SIGKILL)

    def close(self) -> None:
        """Let a process that has no job end, and wait until it has."""
        self._pipe.close()
        os.kill(self._pid, signal.SIGCONT)  # A suspended one would never notice.
        os.waitpid(self._pid, 0)
        self.output.close()


def _serve(store: Store, pipe: Connection, output: NativeOutput) -> None:
    """Solve the jobs that come through the pipe, until it closes or this process must not be used again."""
    os.setpgrp()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.nice(_NICENESS)
    logs.divert_other_output(output.writing)
    most_bytes = min(_KEPT_MB, store.settings.max_job_memory_mb / 4) * MIB
    while True:
        job_id, token, trial = pipe.recv()
        try:
            ended_well = perform(Attempt(store, job_id, token), trial=trial)
        except Exception as failure:  # noqa: BLE001  Standard error is diverted, so nothing else would show it.
            logs.event("attempt failed", level=logging.ERROR, failure=failure, job_id=job_id)
            return
        if not ended_well or threading.active_count() > 1 or peak_bytes() > most_bytes:
            return
        gc.collect()
        pipe.send(None)
