"""A real `watchbill` process on loopback, for the benchmarks and the tests."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self, TypeVar

import httpx
import psutil

from watchbill.json_object import Json

T = TypeVar("T")

COMMAND = [sys.executable, "-m", "watchbill"]
MEASURING = "COVERAGE_PROCESS_CONFIG"
"""Under `make coverage`, a process that inherits this variable is measured, which takes memory and writes a file."""


def environment(**settings: object) -> dict[str, str]:
    """This process's, with no Watchbill settings but these."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("WATCHBILL_")}
    return inherited | {f"WATCHBILL_{name.upper()}": str(value) for name, value in settings.items()}


def eventually(check: Callable[[], T | None], seconds: float = 60) -> T:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if found := check():
                return found
        time.sleep(0.05)
    raise TimeoutError(f"not within {seconds} s")


class Service:
    def __init__(
        self, directory: Path, *flags: str, workers: int | None = 1, within: Sequence[str] = (), **settings: object
    ) -> None:
        """`within` is a command that sets the scene, and then becomes the service."""
        self.directory, self.log, self._within = directory, directory / "service.log", within
        self.arguments = [
            "serve",
            "--port",
            "0",
            *([] if workers is None else ["--workers", str(workers)]),
            "--data-dir",
            str(directory / "data"),
            *flags,
        ]
        self._workers, self._settings = workers, settings

    def __enter__(self) -> Self:
        with self.log.open("a") as log:
            command, variables = [*self._within, *COMMAND, *self.arguments], environment(**self._settings)
            self.process = subprocess.Popen(command, env=variables, stdout=subprocess.PIPE, stderr=log, text=True)
        try:
            assert self.process.stdout is not None
            self.url = self.process.stdout.readline().split()[3].rstrip(",")
            self.http = httpx.Client(
                base_url=self.url, timeout=320, trust_env=False, headers={"Accept-Encoding": "identity"}
            )
            eventually(lambda: self.http.get("/healthz" if self._workers == 0 else "/readyz", timeout=30).is_success)
        except BaseException:
            self.process.terminate()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.http.close()
        self.process.terminate()
        self.process.communicate(timeout=30)

    def submit(self, game: Json, wait: float = 0, **options: object) -> httpx.Response:
        return self.http.post("/v1/jobs", params={"wait": wait}, json={"game": game, "options": options})

    def solve(self, game: Json, **options: object) -> Json:
        job: Json = self.submit(game, 300, **options).raise_for_status().json()
        return job

    def job(self, job_id: str, wait: float = 0) -> Json:
        job: Json = self.http.get(f"/v1/jobs/{job_id}", params={"wait": wait}).json()
        return job

    def events(self) -> list[Json]:
        return [json.loads(line) for line in self.log.read_text().split("\n")[:-1]]

    def children(self, role: str) -> list[psutil.Process]:
        """The live processes that this service started in this role."""
        started = {event["pid"] for event in self.events() if event.get("role") == role}
        return [child for child in psutil.Process(self.process.pid).children() if child.pid in started]

    def store_socket(self) -> str:
        (server,) = self.children("store")
        return str(next(each.laddr for each in server.net_connections("unix") if each.laddr))

    def family(self) -> list[psutil.Process]:
        own = psutil.Process(self.process.pid)
        return [own, *own.children(recursive=True)]

    def solving(self) -> list[psutil.Process]:
        """The processes that workers have forked for jobs, which may be waiting for the next one."""
        return [fork for worker in self.children("worker") for fork in worker.children()]

    def solver_of(self, job_id: str) -> int:
        """The id of the process in which this job was last started."""
        own = [event for event in self.events() if event.get("job_id") == job_id]
        return int([event["process"] for event in own if event["message"] == "job started"][-1])
