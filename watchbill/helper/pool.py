"""This process's helpers: one for each solve under way, and a few that wait for the next."""

import atexit
import os
import threading

from watchbill.helper.process import Helper

_MOST_IDLE = os.cpu_count() or 1

_lock = threading.RLock()
_all: set[Helper] = set()
_idle: list[Helper] = []


def take() -> Helper:
    """Return an idle or new helper. The caller has sole use of it until `give_back` or `end`."""
    with _lock:
        helper = _idle.pop() if _idle else Helper()
        _all.add(helper)
        return helper


def give_back(helper: Helper) -> None:
    with _lock:
        if len(_idle) < _MOST_IDLE:
            _idle.append(helper)
            return
    end(helper)


def end(helper: Helper) -> None:
    helper.end()
    with _lock:
        _all.discard(helper)


def warm_up() -> None:
    """Start a helper now, so that it loads while the caller does something else."""
    give_back(take())


@atexit.register
def _end_idle() -> None:
    with _lock:
        while _idle:
            end(_idle.pop())


def _start_afresh() -> None:
    for helper in _all:
        helper.disown()
    _all.clear()
    _idle.clear()
    _lock.release()


# A fork waits for the lock, so that it inherits no helper that is half started.
os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_start_afresh)
