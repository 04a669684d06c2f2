"""One supervised process."""

import logging
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from typing import Any

from app.base import logs
from app.base.settings import Settings
from watchbill.service import CannotStart

_STEADY = 10
"""Seconds after which a process counts as having started successfully."""
_MOST_FALSE_STARTS = 8


class Child:
    """A command that is started again when it ends."""

    def __init__(self, role: str, command: list[str], **options: Any) -> None:
        self.role, self._command, self._options = role, command, options
        self._process: subprocess.Popen[bytes] | None = None
        self._started, self._not_before, self._pause = 0.0, 0.0, 0.1
        self._false_starts = 0
        self.exit_code: int | None = None
        """The exit code of the last process that ended without being asked to."""

    @classmethod
    def of_python(cls, role: str, settings: Settings, *descriptors: int) -> "Child":
        # -P keeps modules in the working directory from standing in for those that we import.
        command = [
            sys.executable,
            "-P",
            "-m",
            "watchbill.service.children",
            role,
            *map(str, (os.getpid(), *descriptors)),
        ]
        # One job is one core's work, and BLAS threads would not survive a fork.
        environment = {
            **os.environ,
            "WATCHBILL_REDIS_URL": settings.redis_url or "",
            "WATCHBILL_EMBEDDED_FILES": str(settings.embedded_files or ""),
            "OPENBLAS_NUM_THREADS": "1",
            "OMP_NUM_THREADS": "1",
            # After a kill, multiprocessing would note in plain text, amid the JSON log, that it has cleaned up.
            "PYTHONWARNINGS": f"{os.environ.get('PYTHONWARNINGS', '')},ignore:resource_tracker",
        }
        return cls(role, command, env=environment, pass_fds=descriptors)

    def running(self) -> bool:
        """Tell whether the process is alive, and clean up if it has ended. Raises `CannotStart` if it keeps failing."""
        if self._process is not None and (code := self._process.poll()) is not None:
            if code:
                logs.event("process ended", level=logging.WARNING, role=self.role, pid=self._process.pid, code=code)
            self._kill_group()
            self.exit_code, now = code, time.monotonic()
            self._pause = 0.1 if now - self._started > _STEADY else min(2 * self._pause, 3)
            self._not_before = now + self._pause
            # Python's own exit code for an exception. A store that cannot start may yet get its disk back.
            failed = code == 1 and now - self._started < _STEADY and self.role != "store"
            self._false_starts = self._false_starts + 1 if failed else 0
            if self._false_starts >= _MOST_FALSE_STARTS:
                raise CannotStart(f"The {self.role} process fails as it starts. Its errors are above.")
        return self._process is not None

    def due(self) -> bool:
        """Tell whether the process should be started: it is not running, and the pause after its end is over."""
        return not self.running() and time.monotonic() >= self._not_before

    def start(self, *more: str) -> None:
        # A process group of its own keeps Ctrl-C from it, so that the supervisor decides the order of stopping.
        command = [*self._command, *more]
        self._process = subprocess.Popen(command, stdin=subprocess.DEVNULL, process_group=0, **self._options)
        self._started = time.monotonic()
        logs.event("process started", role=self.role, pid=self._process.pid)

    def keep_running(self) -> None:
        if self.due():
            self.start()

    def ask_to_stop(self) -> None:
        if self._process is not None:
            self._process.terminate()

    def stop_by(self, deadline: float) -> None:
        if self._process is not None:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(max(deadline - time.monotonic(), 0))
            self._kill_group()

    def _kill_group(self) -> None:
        """Ends whatever is left of the process and its group."""
        assert self._process is not None
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._process = None
