"""Runs work off the event loop: in a thread, or in a helper process if it would hold the GIL for long."""

import asyncio
import gc
import importlib
import multiprocessing
import os
import resource
import signal
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import ParamSpec, TypeVar

from anyio import to_thread

from app.base import processes
from app.base.problems import Problem
from app.base.settings import MIB, Limits

P = ParamSpec("P")
T = TypeVar("T")

LIGHT_BYTES = 200_000
LIGHT_ROWS = 6000
"""Up to these sizes, a body or a draw takes a few tens of milliseconds, and is quicker in a thread."""


async def in_thread(work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Run work that waits for the store, or that is brief, in a thread."""
    return await to_thread.run_sync(partial(work, *args, **kwargs))


class Offload:
    """A pool of two helper processes, which is restarted if it breaks."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._pool = self._start()

    async def run(self, heavy: bool, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Run `heavy` work in a helper process, and other work in a thread. Raises `too_large` if memory runs out."""
        if not heavy:
            return await in_thread(work, *args, **kwargs)
        for _ in range(2):
            pool = self._pool
            try:
                return await asyncio.wrap_future(pool.submit(_without_gc, partial(work, *args, **kwargs)))
            except MemoryError:
                detail = f"This request needs more than the limit of {self._limits.max_job_memory_mb:,} MB of memory."
                raise Problem("too_large", detail) from None
            except BrokenProcessPool:
                if self._pool is pool:
                    self._pool = self._start()
        raise Problem("unavailable", "The process that was handling this request was lost.")

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)

    def _start(self) -> ProcessPoolExecutor:
        context, memory = multiprocessing.get_context("spawn"), self._limits.max_job_memory_mb
        pool = ProcessPoolExecutor(2, context, initializer=_prepare, initargs=(os.getpid(), memory))
        pool.submit(int)  # Starts a process now, so that the first large request does not wait for one.
        return pool


def _prepare(parent: int, memory_mb: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    processes.end_with(parent)
    # An evaluation runs native solvers here, and what they print must not reach the log.
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    _without_gc(partial(importlib.import_module, "app.documents.deployments"))
    gc.freeze()
    # The interpreter and its libraries come on top of the limit.
    most = (memory_mb + 1024) * MIB
    resource.setrlimit(resource.RLIMIT_DATA, (most, resource.getrlimit(resource.RLIMIT_DATA)[1]))


def _without_gc(work: Callable[[], T]) -> T:
    """Run `work` with the garbage collector off. It would scan a large request repeatedly, and find nothing."""
    gc.disable()
    try:
        return work()
    finally:
        gc.enable()
