"""`solve` and its helper process."""

import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress

import psutil
import pytest

from testbed import games
from testbed.service import environment, eventually
from tests.support import instances
from watchbill import Problem, solve

pytestmark = pytest.mark.slow

QUICK = {"game": instances.odd_cycle()}
ENDLESS = {"game": instances.endless(), "options": {"gap": 0, "time_limit": 600}}

THREADS_AND_FORK = """
import json, os, sys, threading
from concurrent.futures import ThreadPoolExecutor
import psutil
from watchbill import solve

def value(loss, progress=None):
    game = {"kind": "targets", "resource_count": 0, "targets": [{"id": "a", "loss": loss}]}
    return solve({"game": game}, progress=progress)["value"]

def beside_another(loss, both=threading.Barrier(2)):
    first = [True]
    return value(loss, lambda _: first and first.pop() and both.wait(60))

with ThreadPoolExecutor() as threads:
    assert list(threads.map(beside_another, [1, 2])) == [-1, -2]
helpers = psutil.Process().children()
if os.fork() == 0:
    sys.exit(value(3) != -3 or len(psutil.Process().children()) != 1)
assert os.wait()[1] == 0
assert value(4) == -4 and psutil.Process().children() == helpers
solve(json.load(sys.stdin), progress=lambda now: now["value"] is not None and print("solving", flush=True))
"""


def helpers():
    found = []
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            found += [child] * ("watchbill.helper" in " ".join(child.cmdline()))
    return found


def gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_one_helper_serves_every_call_under_the_limits_of_that_call(monkeypatch):
    solve(QUICK)
    before = helpers()
    monkeypatch.setenv("WATCHBILL_MAX_BODY_BYTES", "10")
    with pytest.raises(Problem, match="too_large"):
        solve(QUICK)
    monkeypatch.setenv("WATCHBILL_MAX_BODY_BYTES", "many")
    with pytest.raises(ValueError, match="WATCHBILL_MAX_BODY_BYTES"):
        solve(QUICK)
    monkeypatch.delenv("WATCHBILL_MAX_BODY_BYTES")
    assert solve(QUICK)["status"] == "optimal"
    assert (helpers(), len(before)) == (before, 1)


def test_progress_comes_in_the_callers_thread_and_ctrl_c_ends_the_solve():
    seen = []

    def note(progress):
        seen.append((threading.current_thread(), list(progress)))
        if progress["value"] is not None:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        solve(ENDLESS, progress=note)
    assert all(each == (threading.current_thread(), ["stage", "value", "bound"]) for each in seen)
    assert not helpers()


def test_an_exception_in_the_callback_ends_the_solve():
    with pytest.raises(ZeroDivisionError):
        solve(ENDLESS, progress=lambda _: 1 / 0)
    assert not helpers()


def test_a_helper_that_dies_at_work_is_a_problem_and_one_that_dies_idle_is_not():
    with pytest.raises(Problem, match=r"solver_failed: .* signal 9"):
        solve(ENDLESS, progress=lambda _: [helper.kill() for helper in helpers()])
    for _ in range(2):
        with pytest.raises(Problem, match="invalid_request"):
            solve({})
        helpers()[0].kill()


def test_a_native_solver_that_ignores_the_time_limit_is_not_left_running():
    request = {"game": games.guards(0, 20_000, 200), "options": {"algorithm": "eraser", "time_limit": 1}}
    assert solve(request)["stopped_by"] == "time_limit"
    assert not helpers()


def test_threads_and_forks_get_their_own_helpers_and_none_outlives_its_caller():
    command, pipe = [sys.executable, "-c", THREADS_AND_FORK], subprocess.PIPE
    with subprocess.Popen(command, env=environment(), stdin=pipe, stdout=pipe, text=True) as caller:
        try:
            caller.stdin.write(json.dumps(ENDLESS))
            caller.stdin.close()
            assert caller.stdout.readline() == "solving\n"
            theirs = psutil.Process(caller.pid).children()
        finally:
            caller.kill()
    assert len(theirs) == min(2, os.cpu_count())
    eventually(lambda: all(map(gone, theirs)))


def test_a_callback_that_is_an_empty_list_is_called_all_the_same():
    class Log(list):
        def __call__(self, progress):
            raise InterruptedError

    with pytest.raises(InterruptedError):
        solve(ENDLESS | {"options": {"gap": 0, "time_limit": 5}}, progress=Log())
