"""Solves here or on a service, with live progress on a terminal and Ctrl-C as a cancel."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner

from app.intake.requests import read_request
from app.settings import Limits
from watchbill.cli.exits import give_up
from watchbill.client import Client

Json = dict[str, Any]


def here(body: bytes, limits: Limits) -> Json:
    request = read_request(body, limits)
    from workers.run import Run

    run = Run(request)
    with _showing(run.progress), _on_interrupt(run.cancel):
        return run.finish().result


def there(body: bytes, url: str) -> Json:
    latest: Json = {"stage": "queued", "value": None, "bound": None}
    interrupted: list[bool] = []
    try:
        with Client(url, patience=10) as client:
            job_id = client.submit(body)["id"]

            def note(progress: Json) -> None:
                latest.update(progress)
                if interrupted and interrupted.pop():
                    client.cancel(job_id)

            with _showing(lambda: latest), _on_interrupt(lambda: interrupted.append(True)):
                result: Json = client.wait(job_id, progress=note)["result"]
    except ValueError as error:
        give_up(f"cannot use {url}: {error}")
    return result


@contextmanager
def _showing(progress: Callable[[], Json]) -> Iterator[None]:
    spinner = Spinner("dots")

    def line() -> Spinner:
        now = progress()
        known = [f"{name} {now[name]:.6g}" for name in ("value", "bound") if now[name] is not None]
        spinner.update(text="  ".join([f"{now['stage']:<9}", *known]))
        return spinner

    if sys.stderr.isatty():
        with Live(get_renderable=line, console=Console(stderr=True), transient=True, refresh_per_second=8):
            yield
    else:
        yield


@contextmanager
def _on_interrupt(cancel: Callable[[], None]) -> Iterator[None]:
    """The first Ctrl-C cancels; a second ends the process at once."""

    def handle(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        cancel()

    before = signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
