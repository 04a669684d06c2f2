"""Runs work in a thread, so that the caller can stop waiting for it. Some native calls never notice a stop."""

import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

_TICK = 0.05
_GRACE = 0.5
"""Seconds that the work gets to notice that it was stopped."""


class LeftBehind(Exception):
    """The work is still running. Its process must end without waiting for it."""


def wait_for(work: Callable[[], T], *, until: Callable[[], bool]) -> T:
    """Return or raise what `work` does. Raises `LeftBehind` if it is still running soon after `until` holds."""
    returned: list[T] = []
    raised: list[BaseException] = []

    def run() -> None:
        try:
            returned.append(work())
        except BaseException as failure:  # noqa: BLE001  It is raised again below.
            raised.append(failure)

    thread = threading.Thread(target=run, name="solver", daemon=True)
    thread.start()
    while thread.is_alive() and not until():
        thread.join(_TICK)
    thread.join(_GRACE)
    if returned:
        return returned[0]
    raise raised[0] if raised else LeftBehind
