"""Watches a running job: renews its lease, passes on a cancel, and ends the process when it must not go on."""

import os
import resource
import sys
import threading
import time
from contextlib import suppress
from typing import NoReturn

from redis import RedisError

from app.base import logs
from app.base.problems import Problem
from app.base.settings import MIB
from app.store.attempts import Attempt
from workers.run import Run

_TICK = 0.05
_TICKS_A_RENEWAL = 5


class Watchdog(threading.Thread):
    """A thread beside the solve, which looks at the job twenty times a second."""

    def __init__(self, attempt: Attempt, *, trial: bool) -> None:
        """With `trial`, the job is handed back to the queue if it runs for longer than a short job may."""
        super().__init__(name="watchdog", daemon=True)
        self._attempt, self._settings = attempt, attempt.store.settings
        self._trial_ends = time.monotonic() + self._settings.short_job_seconds if trial else None
        self._worker = os.getppid()
        self.solving: Run | None = None
        self.cancel_asked = False
        self.done = threading.Event()

    def run(self) -> None:
        ticks = 0
        while not self.done.wait(_TICK):
            ticks += 1
            with suppress(RedisError):
                self._check()
                if ticks % _TICKS_A_RENEWAL == 0:
                    self.renew()

    def _check(self) -> None:
        if os.getppid() != self._worker:
            self._end("worker lost")
        if peak_bytes() > (limit := self._settings.max_job_memory_mb) * MIB:
            detail = f"Solving this game needs more than the limit of {limit:,} MB of memory a job."
            self._attempt.fail(Problem("too_large", detail))
            self._end("job out of memory")
        if self._trial_ends and time.monotonic() > self._trial_ends and not (self.solving and self.solving.cancelled):
            self._attempt.release(strike=False)
            self._end("job too long for the express lane")

    def renew(self) -> None:
        """Renew the lease and pass on any cancel. End the process if the lease is lost."""
        solving = self.solving
        state = self._attempt.renew(
            solving.progress() if solving else {"stage": "reading", "value": None, "bound": None}
        )
        if state == "cancel":
            self.cancel_asked = True
            if solving:
                solving.cancel()
        elif state == "lost" and not self.done.wait(1):
            self._end("job no longer held")

    def _end(self, why: str) -> NoReturn:
        logs.event(why, job_id=self._attempt.job_id)
        os._exit(1)


def peak_bytes() -> int:
    """Return the most memory that this process has held."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
