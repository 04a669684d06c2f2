"""Solving on this machine, with no service."""

from collections.abc import Callable, Mapping
from typing import Any

from watchbill.encoding import encode
from watchbill.helper import pool, wire
from watchbill.helper.process import Helper
from watchbill.json_object import Json
from watchbill.problems import Problem
from watchbill.types import Progress, Result


def solve(request: Mapping[str, Any] | bytes, *, progress: Callable[[Progress], object] | None = None) -> Result:
    """Solve a request, as `POST /v1/jobs` takes it, with no service. Return its result, with the whole mix.

    `progress` is called several times a second, in this thread. An exception in it, like Ctrl-C, ends the solve.
    Raises `Problem` for whatever the service would refuse or fail.

    `progress` gets `stage`, `value` and `bound`. The `WATCHBILL_MAX_*` limits on requests apply as they stand at this
    call. A value that JSON cannot hold, such as a set or a date, raises a `TypeError` that names its place. A NumPy
    `float32` counts as the decimal that it prints as.

    The first call starts a helper process, which takes about a second and ends with your program. A script needs no
    `__main__` guard. Each concurrent call has its own helper, up to one for each core is kept, and a fork starts its
    own. If a helper dies, that call raises `solver_failed` and the next starts another.
    """
    return solve_body(encode(request), progress=progress)[0]


def solve_body(
    body: bytes,
    *,
    progress: Callable[[Progress], object] | None = None,
    cancelled: Callable[[], bool] = lambda: False,
    certify: bool = False,
) -> tuple[Result, bytes]:
    """Return the result of a JSON request, and its certificate if `certify` is set. Raises `Problem`.

    Once `cancelled` returns true, the solve stops and returns its best strategy so far.
    """
    helper, reply = _begin({"do": "solve", "settings": wire.settings(), "certify": certify}, body)
    certificate = b""
    try:
        while "progress" in reply:
            if progress is not None:
                progress(reply["progress"])
            reply, certificate = helper.ask({"do": "cancel" if cancelled() else "wait"})
    except wire.Closed:
        raise helper.loss() from None
    finally:
        if reply.get("reusable"):
            pool.give_back(helper)
        else:
            pool.end(helper)
    if "result" not in reply:
        raise _failure(reply)
    return reply["result"], certificate


def _begin(order: Json, body: bytes) -> tuple[Helper, Json]:
    """Send the request to a helper, and return it with its first reply. Helpers that died while idle are skipped."""
    while True:
        helper, taken = pool.take(), False
        try:
            reply, _ = helper.ask(order, body)
            taken = helper.used = True
            return helper, reply
        except wire.Closed:
            if not helper.used:
                raise helper.loss() from None
        finally:
            if not taken:
                pool.end(helper)


def _failure(outcome: Json) -> Exception:
    if "bad_setting" in outcome:
        return ValueError(outcome["bad_setting"])
    problem = Problem.from_body(outcome["problem"])
    if "trace" in outcome:
        problem.add_note(f"In the solver's process:\n{outcome['trace']}")
    return problem
