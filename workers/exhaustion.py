"""Tells a solve that ran out of address space from one that crashed.

Under `ulimit -v`, any allocation may fail. Python then raises one of several exceptions, while native code prints a
line and aborts, hangs or carries on. So the worker, which still has memory to act, watches each job's standard error.
"""

import os
import re
import resource
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from app.base.problems import Problem
from app.base.settings import MIB

EXHAUSTED = Problem(
    "too_large",
    "Solving this game needs more memory than the worker's system allows it, as under a limit on its address space.",
)

_OUT_OF_MEMORY = re.compile(
    rb"out of memory|bad_alloc|memory allocation of|cannot allocate memory|insufficient memory|MemoryError",
    re.IGNORECASE,
)
_THREAD_BYTES = 128 * MIB
"""What a new thread may ask for at once, for its stack and its arena."""
_PIPE_BYTES = 1 << 16


class NativeOutput:
    """A pipe that is a job's standard error. It never blocks, and what is read from it is never logged."""

    def __init__(self) -> None:
        self._reading, self.writing = os.pipe()
        for end in (self._reading, self.writing):
            os.set_blocking(end, False)
        self._exhausted = False

    def shows_exhaustion(self) -> bool:
        """Return whether the job has printed, now or earlier, that memory ran out."""
        with suppress(BlockingIOError):
            self._exhausted |= bool(_OUT_OF_MEMORY.search(os.read(self._reading, _PIPE_BYTES)))
        return self._exhausted

    def close(self) -> None:
        os.close(self._reading)
        os.close(self.writing)


def is_exhaustion(failure: BaseException) -> bool:
    """Return whether a failure came from a lack of memory.

    A thread that cannot start and a solver that gives up do not say why. They count if the process came near its limit.
    """
    if isinstance(failure, MemoryError):
        return True
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY or (isinstance(failure, Problem) and failure.code != "solver_failed"):
        return False
    with suppress(OSError):
        peak = re.search(r"VmPeak:\s*(\d+)", Path("/proc/self/status").read_text())
        return peak is not None and 1024 * int(peak[1]) + _THREAD_BYTES > limit
    return False


def end_exhausted() -> NoReturn:
    """End the job's process at once, and tell its worker that memory ran out."""
    try:
        os.write(2, b"out of memory")
    finally:
        os._exit(1)
