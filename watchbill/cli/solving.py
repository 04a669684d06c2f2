"""Solves here or on a service, with live progress on a terminal and Ctrl-C as a cancel."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import orjson

from watchbill.cli.exits import give_up
from watchbill.json_object import Json
from watchbill.local import solve_body
from watchbill.types import Progress

_PATIENCE = 10


class Answer(NamedTuple):
    """What a solve gives the command."""

    result: Json
    certificate: Callable[[], bytes]
    """Returns the certificate. It is called last, so that a service that refuses it does not cost the result."""


def here(body: bytes, *, certify: bool) -> Answer:
    """Solve the request in a helper process on this machine."""
    latest: Json = {"stage": "reading", "value": None, "bound": None}
    interrupted: list[bool] = []

    def cancel() -> None:
        if latest["stage"] == "reading":
            raise KeyboardInterrupt  # There is nothing to keep yet.
        interrupted.append(True)

    with _showing(latest), _on_interrupt(cancel):
        result, certificate = solve_body(
            body, progress=latest.update, cancelled=lambda: bool(interrupted), certify=certify
        )
    return Answer(dict(result), lambda: certificate)


def there(body: bytes, url: str) -> Answer:
    """Solve the request on the service at `url`."""
    from watchbill.client import Client

    latest: Json = {"stage": "queued", "value": None, "bound": None}
    interrupted: list[bool] = []
    try:
        with Client(url, patience=_PATIENCE) as client:
            job_id = client.submit(body)["id"]

            def note(progress: Progress) -> None:
                latest.update(progress)
                if interrupted and interrupted.pop():
                    client.cancel(job_id)

            with _showing(latest), _on_interrupt(lambda: interrupted.append(True)):
                result = client.wait(job_id, progress=note)["result"]
    except ValueError as error:
        give_up(f"cannot use {url}: {error}")

    def certificate() -> bytes:
        with Client(url, patience=_PATIENCE) as client:
            return orjson.dumps(client.certificate(job_id))

    return Answer(dict(result), certificate)


@contextmanager
def _showing(latest: Json) -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return

    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner

    spinner = Spinner("dots")

    def line() -> Spinner:
        now = latest.copy()
        known = [f"{name} {now[name]:.6g}" for name in ("value", "bound") if now[name] is not None]
        spinner.update(text="  ".join([f"{now['stage']:<9}", *known]))
        return spinner

    with Live(get_renderable=line, console=Console(stderr=True), transient=True, refresh_per_second=8):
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
