"""`watchbill draw`, which draws a named deployment from a running service."""

import time
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.base.problems import Problem
from watchbill.cli import files
from watchbill.cli.exits import give_up
from watchbill.cli.remote import USUAL_URL, Url, as_json, check_timeout, connected
from watchbill.cli.windows import local_zone, running_window

if TYPE_CHECKING:
    from watchbill.client import Client
    from watchbill.types import OutlinedJob

WindowChooser = Callable[["OutlinedJob"], str | None]

_POLL_SECONDS = 0.5


def draw(
    job: Annotated[str, typer.Argument(help="A job's id. If it was revised, the job in force is used.")],
    name: Annotated[str, typer.Argument(help="Your name for the draw. The same name gives the same deployment.")],
    url: Url = USUAL_URL,
    window: Annotated[
        str | None, typer.Option(metavar="ID|now", help="One window of a screening plan; now goes by the local clock.")
    ] = None,
    output: Annotated[Path | None, typer.Option(help="Replace this file, or on any failure leave it as it is.")] = None,
    csv: Annotated[bool, typer.Option("--csv", help="Write the sheet as CSV, and not JSON.")] = False,
    timeout: Annotated[float, typer.Option(help="Seconds in all, after which it gives up.")] = 30,
) -> None:
    """Draw a deployment once, under a name. The key is taken from WATCHBILL_API_KEY.

    Exit codes: 0 written, 1 failure, 2 usage, 3 no such window today, 5 the job has no strategy, or none yet,
    6 service unavailable or too slow, 7 key refused.
    """
    check_timeout(timeout)
    if not job or not name or "/" in name:
        give_up("JOB and NAME cannot be empty, and NAME cannot hold a slash.")
    files.check_writable(output)
    choose_window, deadline = _window_chooser(window), time.monotonic() + timeout
    with connected(url, timeout) as client:
        while (content := _attempt(client, job, name, choose_window, csv, deadline)) is None:
            time.sleep(_POLL_SECONDS)
    files.write(output, content, private=True)


def _window_chooser(window: str | None) -> WindowChooser:
    """Return a function that picks a job's window. `now` means the current time, unless a window has that name."""
    if window != "now":
        return lambda _: window
    try:
        now, zone = datetime.now(UTC), local_zone()
    except ValueError as error:
        give_up(str(error))
    return lambda job: window if window in job["outline"]["windows"] else running_window(job, now, zone)


def _attempt(
    client: "Client", job: str, name: str, choose_window: WindowChooser, csv: bool, deadline: float
) -> bytes | None:
    """Return the deployment to write, or None to retry because the job is unfinished or was just superseded."""
    current = client.outline(job)
    window = choose_window(current)
    # JOB is asked first. If it is a revision that is unfinished or has failed, the plan in force is not what was meant.
    for source in (job, current["id"]):
        try:
            deployment = client.draw_once(source, name, window=window)
        except Problem as problem:
            late = time.monotonic() + 2 * _POLL_SECONDS > deadline
            if problem.code != "superseded" and (problem.code != "not_ready" or late):
                raise
            if problem.code == "not_ready":
                break
        else:
            return client.sheet(source, name) if csv else as_json(deployment)
    return None
