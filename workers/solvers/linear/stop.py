"""Stops a solve at its deadline or on request, inside native code too."""

import math
import time

from ortools.util.python.pybind_solve_interrupter import PySolveInterrupter


class Stopped(Exception):
    """Time ran out, or the solve was cancelled."""


class StopToken:
    """A deadline and a cancel, which long loops `check` and native solvers are given."""

    def __init__(self, deadline: float = math.inf) -> None:
        self.deadline = deadline
        self.interrupter = PySolveInterrupter()

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def for_at_most(self, seconds: float) -> "StopToken":
        """One for a part of the work, which also stops when this one does."""
        part = StopToken(min(self.deadline, time.monotonic() + seconds))
        part.interrupter = self.interrupter
        return part

    def cancel(self) -> None:
        """Safe to call from another thread."""
        self.interrupter.interrupt()

    def check(self) -> None:
        if self.seconds_left <= 0 or self.interrupter.interrupted:
            raise Stopped
