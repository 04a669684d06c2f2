"""What the helper process runs. Its standard input is a socket to the caller, and its output goes nowhere."""

import gc
import math
import os
import socket
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING

from app.base import processes
from watchbill.helper import wire
from watchbill.json_object import Json
from watchbill.problems import Problem

if TYPE_CHECKING:
    from workers.run import Run

_TICK = 0.1
"""The most seconds between two reports of progress."""


class _BadSetting(Exception):
    """One of the caller's `WATCHBILL_*` variables has an invalid value."""


class _Solve(threading.Thread):
    """Solves one request in a thread of its own, so that the main thread can answer the caller meanwhile."""

    def __init__(self, body: bytes, *, certify: bool) -> None:
        super().__init__(daemon=True)
        self._body, self._certify = body, certify
        self._solving: Run | None = None
        self.outcome: Json = {}
        self.certificate = b""

    def progress(self) -> Json:
        return self._solving.progress() if self._solving else {"stage": "reading", "value": None, "bound": None}

    def cancel(self) -> None:
        if self._solving:
            self._solving.cancel()

    def run(self) -> None:
        try:
            self.outcome = {"result": self._result(), "reusable": True}
        except Problem as problem:
            self.outcome = {"problem": problem.body, "reusable": True}
        except _BadSetting as fault:
            self.outcome = {"bad_setting": str(fault), "reusable": True}
        except Exception as failure:  # noqa: BLE001  Whatever went wrong, the caller must hear of it.
            self.outcome = {"problem": _unexpected(failure).body, "trace": traceback.format_exc(), "reusable": False}
        # A native solver that ignored the stop would hold a core until its time limit.
        if any(thread.name == "solver" for thread in threading.enumerate()):
            self.outcome["reusable"] = False

    def _result(self) -> Json:
        """Solve the request. Imports are late, so a broken install is reported and an invalid request fails fast."""
        from pydantic import ValidationError

        from app.base.settings import Limits
        from app.intake.requests import read_request, read_submission

        try:
            limits = Limits()
        except ValidationError as invalid:
            faults = (f"WATCHBILL_{str(error['loc'][0]).upper()}: {error['msg']}" for error in invalid.errors())
            raise _BadSetting("; ".join(faults)) from None
        request = read_request(self._body, limits)

        from app.documents.certificates import assemble
        from workers.run import Run

        self._solving = Run(request)
        solved = self._solving.finish()
        if self._certify:
            stored = read_submission(
                self._body, limits.model_copy(update={"max_result_bytes": math.inf}), keyed=False
            ).request
            self.certificate = assemble(stored, solved.result, solved.plan, solved.witness)
        return solved.result


def serve() -> None:
    """Answer the caller's requests until the caller is gone."""
    gc.set_threshold(50_000)  # Imports and requests make many containers but no garbage.
    processes.end_with(os.getppid())  # The socket would stay open in a process that C code forked from the caller.
    channel = socket.socket(fileno=0)
    channel.setblocking(True)
    with suppress(Exception):  # Loads while the caller prepares its request. A failure recurs in the solve.
        import_module("app.intake.requests")
    with suppress(wire.Closed):
        while True:
            _answer(channel)
    os._exit(0)  # A native solver that is still running would crash an orderly exit.


def _answer(channel: socket.socket) -> None:
    order, body = wire.receive(channel)
    _adopt(order["settings"])
    solve = _Solve(body, certify=order["certify"])
    wire.send(channel, {"progress": solve.progress()})
    solve.start()
    while True:
        if wire.receive(channel)[0]["do"] == "cancel":
            solve.cancel()
        solve.join(_TICK)
        if not solve.is_alive():
            wire.send(channel, solve.outcome, solve.certificate)
            return
        wire.send(channel, {"progress": solve.progress()})


def _adopt(settings: dict[str, str]) -> None:
    for name in wire.settings():
        del os.environ[name]
    os.environ.update(settings)


def _unexpected(failure: Exception) -> Problem:
    if isinstance(failure, MemoryError):
        return Problem("too_large", "Solving this game needs more memory than there is.")
    return Problem("solver_failed", f"The solver met an error: {failure!r}.")
