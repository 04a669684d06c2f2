"""Tells a solve that ran out of address space from one that crashed.

Under `ulimit -v` an allocation fails wherever it happens to be. Python raises one of several exceptions; native code
prints a line and then aborts, hangs or carries on. So a job's process leaves its last words with its worker, which has
the memory to act on them.
"""

import os
import re
import resource
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from app.problems import Problem
from app.settings import MIB

EXHAUSTED = Problem(
    "too_large",
    "Solving this game needs more memory than the worker's system allows it, as under a limit on its address space.",
)

_WORDS = re.compile(
    rb"out of memory|bad_alloc|memory allocation of|cannot allocate memory|insufficient memory|MemoryError",
    re.IGNORECASE,
)
_LARGEST_STEP = 128 * MIB
"""What a new thread may ask for at once, for its stack and its arena."""
_PIPE_BYTES = 1 << 16


class LastWords:
    """A pipe that is a job's standard error. It never blocks, and what is read from it is never logged."""

    def __init__(self) -> None:
        self._reading, self.writing = os.pipe()
        for end in (self._reading, self.writing):
            os.set_blocking(end, False)
        self._exhausted = False

    def tell_of_exhaustion(self) -> bool:
        with suppress(BlockingIOError):
            self._exhausted |= bool(_WORDS.search(os.read(self._reading, _PIPE_BYTES)))
        return self._exhausted

    def close(self) -> None:
        os.close(self._reading)
        os.close(self.writing)


def address_space_is_limited() -> bool:
    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY


def is_exhaustion(failure: BaseException) -> bool:
    """A thread that cannot start and a solver that gives up do not say why, but the process is then at its limit."""
    if isinstance(failure, MemoryError):
        return True
    if not address_space_is_limited() or (isinstance(failure, Problem) and failure.code != "solver_failed"):
        return False
    with suppress(OSError):
        peak = re.search(r"VmPeak:\s*(\d+)", Path("/proc/self/status").read_text())
        return peak is not None and 1024 * int(peak[1]) + _LARGEST_STEP > resource.getrlimit(resource.RLIMIT_AS)[0]
    return False


def end_exhausted() -> NoReturn:
    try:
        os.write(2, b"out of memory")
    finally:
        os._exit(1)
