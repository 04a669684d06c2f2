"""A client for a running service."""

import os
import re
import secrets
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self, SupportsIndex, cast
from urllib.parse import quote

import httpx

from watchbill.encoding import encode
from watchbill.problems import Problem
from watchbill.types import (
    Certificate,
    Deployment,
    Event,
    Job,
    NamedDeployment,
    OutlinedJob,
    Passenger,
    PassengerAssignment,
    Progress,
    Simulation,
    SolvedJob,
)

_LONGEST_WAIT, _SHORTEST_WAIT = 25.0, 0.3
"""Seconds for which one call waits for a job. Proxies commonly give up after 30 or 60."""
_AGAIN = (429, 502, 503, 504)
_JSON = {"Content-Type": "application/json"}


class Client:
    """Jobs, results and deployments are the API's JSON, as dictionaries. Every refusal is a `Problem`.

    A call that meets a service that is away or overloaded is repeated for up to `patience` seconds. That is
    safe: a submission or a revision carries an idempotency key, and nothing else changes a plan.
    """

    def __init__(self, url: str = "http://127.0.0.1:8000", api_key: str | None = None, *, patience: float = 30) -> None:
        """`api_key` defaults to the variable `WATCHBILL_API_KEY`."""
        key = api_key or os.environ.get("WATCHBILL_API_KEY")
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        if not re.fullmatch(r"https?://(\[[\w:.]+\]|[^/:\s]+)(:\d+)?(/\S*)?", url):
            raise ValueError("The URL should be like http://127.0.0.1:8000.")
        self._http = httpx.Client(base_url=url, headers=headers, timeout=httpx.Timeout(120, connect=5))
        self._patience, self._longest_wait = patience, _LONGEST_WAIT

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def submit(self, request: Mapping[str, Any] | bytes, *, idempotency_key: str | None = None) -> Job:
        """Returns the job as soon as it is on disk."""
        return self._make_job("/v1/jobs", request, idempotency_key)

    def revise(self, job_id: str, changes: Mapping[str, Any] | bytes, *, idempotency_key: str | None = None) -> Job:
        """Returns the new job once it is on disk. `wait` for it: the old plan is in force until it has a strategy."""
        return self._make_job(_path(job_id, "revisions"), changes, idempotency_key)

    def job(self, job_id: str) -> Job:
        """The job as it stands."""
        return cast(Job, self._json("GET", _path(job_id)))

    def current(self, job_id: str) -> Job:
        """The job in force, from any id of its chain. For a draw key or a lane key it has no result."""
        return cast(Job, self._json("GET", _path(job_id, "current")))

    def outline(self, job_id: str) -> OutlinedJob:
        """The job in force, with the ids of its windows, levels and targets under `outline`, and no result."""
        return cast(OutlinedJob, self._json("GET", _path(job_id, "current"), params={"outline": True}))

    def request(self, job_id: str) -> dict[str, Any]:
        """The job's request. A revision's has its changes made."""
        return dict(self._json("GET", _path(job_id, "request")))

    def wait(
        self, job_id: str, *, timeout: float | None = None, progress: Callable[[Progress], object] | None = None
    ) -> SolvedJob:
        """The finished job. Raises its problem if it has no strategy, and `TimeoutError` after `timeout` seconds."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        while True:
            job = self._awaited(
                job_id, deadline if progress is None else min(deadline, time.monotonic() + _SHORTEST_WAIT)
            )
            if job["error"]:
                raise Problem.from_body(job["error"])
            if job["result"]:
                return cast(SolvedJob, job)
            if time.monotonic() >= deadline:
                raise TimeoutError(f"job {job_id} is still {job['status']}")
            if progress is not None:
                progress(job["progress"])

    def draw(
        self, job_id: str, count: SupportsIndex = 1, *, window: str | None = None, seed: SupportsIndex | None = None
    ) -> list[Deployment]:
        """Fresh deployments, which are not stored."""
        wanted = encode({"count": count, "window": window, "seed": seed})
        return list(self._json("POST", _path(job_id, "deployments"), content=wanted, headers=_JSON)["deployments"])

    def draw_once(self, job_id: str, name: str, *, window: str | None = None) -> Deployment:
        """The deployment of this name: drawn by the first call, and replaced only if a revision makes it illegal."""
        parameters = {} if window is None else {"window": window}
        return cast(Deployment, self._json("PUT", _path(job_id, "deployments", name), params=parameters))

    def deployment(self, job_id: str, name: str) -> Deployment:
        """The deployment of a name that has been drawn. A superseded job gives the one that it had."""
        return cast(Deployment, self._json("GET", _path(job_id, "deployments", name)))

    def sheet(self, job_id: str, name: str) -> bytes:
        """The same as CSV, ready to save."""
        return self._call("GET", _path(job_id, "deployments", name), "text/csv", params={"format": "csv"}).content

    def deployments(self, job_id: str) -> list[NamedDeployment]:
        """The names that have been drawn anywhere in the job's chain, oldest first."""
        return self._items(_path(job_id, "deployments"))

    def events(self, job_id: str) -> list[Event]:
        """What was done with the job, oldest first."""
        return self._items(_path(job_id, "events"))

    def assign(self, job_id: str, passengers: Iterable[Passenger]) -> list[PassengerAssignment]:
        """A team for each of 1 to 10,000 passengers of a screening job, in order. Asking again gives the same."""
        if isinstance(passengers, Mapping):
            raise TypeError("`passengers` is a list, also for one passenger.")
        body = encode({"passengers": list(passengers)})
        return list(self._json("POST", _path(job_id, "assignments"), content=body, headers=_JSON)["assignments"])

    def simulate(
        self, job_id: str, *, days: SupportsIndex = 20, surge: float = 0, seed: SupportsIndex | None = None
    ) -> Simulation:
        """The waits at each resource of a screening job, on days with `surge` more people than forecast."""
        body = encode({"days": days, "surge": surge, "seed": seed})
        return cast(Simulation, self._json("POST", _path(job_id, "simulations"), content=body, headers=_JSON))

    def certificate(self, job_id: str) -> Certificate:
        """All that an outsider needs to check the job's answer. It holds no deployment and no seed."""
        return cast(Certificate, self._json("GET", _path(job_id, "certificate")))

    def cancel(self, job_id: str) -> Job:
        """The job, with its best strategy so far if it had one."""
        return cast(Job, self._json("POST", _path(job_id, "cancel")))

    def _make_job(self, path: str, body: Mapping[str, Any] | bytes, idempotency_key: str | None) -> Job:
        headers = _JSON | {"Idempotency-Key": idempotency_key or secrets.token_hex(16)}
        return cast(Job, self._json("POST", path, content=encode(body), headers=headers))

    def _awaited(self, job_id: str, until: float) -> Any:
        """A wait that is cut off may have been too long for a proxy, so later ones are shorter."""
        began = time.monotonic()
        seconds = max(min(until - began, self._longest_wait), 0)
        try:
            return self._json("GET", _path(job_id), params={"wait": f"{seconds:.3f}"}, once=True)
        except Problem as problem:
            if problem.code != "unavailable":
                raise
        if (waited := time.monotonic() - began) > _SHORTEST_WAIT:
            self._longest_wait = max(min(waited, self._longest_wait) / 2, _SHORTEST_WAIT)
        else:
            time.sleep(_SHORTEST_WAIT)
        return self._json("GET", _path(job_id))

    def _items(self, path: str) -> list[Any]:
        items = (page := self._json("GET", path))["items"]
        while page["next"]:
            items += (page := self._json("GET", path, params=httpx.URL(page["next"]).params))["items"]
        return list(items)

    def _json(self, method: str, path: str, **more: Any) -> Any:
        return self._call(method, path, "application/json", **more).json()

    def _call(self, method: str, path: str, media_type: str, *, once: bool = False, **more: Any) -> httpx.Response:
        give_up, pause = None, 0.1
        while True:
            try:
                response = self._http.request(method, path, **more)
            except (httpx.LocalProtocolError, UnicodeEncodeError):
                raise ValueError("A key holds characters that cannot be sent in a header.") from None
            except httpx.TransportError as error:
                problem = Problem("unavailable", f"The service cannot be reached: {error or type(error).__name__}.")
            else:
                if response.is_success and response.headers.get("Content-Type", "").startswith(media_type):
                    return response
                problem = _problem_in(response)
                if response.status_code not in _AGAIN:
                    raise problem
                if (asked := response.headers.get("Retry-After", "")).isdecimal():
                    pause = float(asked)
            give_up = give_up or time.monotonic() + self._patience
            if once or time.monotonic() + pause > give_up:
                raise problem
            time.sleep(pause)
            pause = min(2 * pause, 2)


def _path(*steps: str) -> str:
    return "/".join(["/v1/jobs", *(quote(step, safe="").replace(".", "%2E") for step in steps)])


def _problem_in(response: httpx.Response) -> Problem:
    if response.headers.get("Content-Type", "").startswith("application/problem+json"):
        return Problem.from_body(response.json())
    if response.status_code == 413:
        return Problem("too_large", "A proxy refuses so large a body. For nginx, raise `client_max_body_size`.")
    return Problem("unavailable", f"The address answered {response.status_code}, and not as Watchbill does.")
