"""The client of one site."""

import datetime
import math
import os
import secrets
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, cast

from watchbill.connection import JSON, LONGEST_WAIT, Connection, path_to
from watchbill.encoding import encode
from watchbill.problems import Problem
from watchbill.types import (
    Audit,
    ChangesMade,
    DaySensitivity,
    FlightsLoaded,
    ListedFlight,
    ListedLeg,
    MarshalSiteChange,
    MarshalSiteDetails,
    NamedPassenger,
    RosterDay,
    RosterSheet,
    ScannedPassenger,
    Sheet,
    SiteAssignment,
    SiteChange,
    SiteDay,
    SiteDetails,
    SiteEvent,
)

Time = str | datetime.datetime
"""An instant. One with no offset is in the site's zone, whatever the machine's."""
Date = str | datetime.date
Changes = Mapping[str, Any] | Iterable[Mapping[str, Any]] | bytes
OnProblem = Callable[[Problem], object] | None

_PAUSE = 1.0
"""Seconds after which a watch asks again when the service was away."""


class Site:
    """One site of a service, from `Client.site`. It works until that client is closed.

    Every call is safe to retry: a change carries an idempotency key, and the others do the same if they are repeated.
    """

    def __init__(self, connection: Connection, name: str) -> None:
        if not name or "/" in name:
            raise ValueError("A site's name cannot be empty or hold a slash.")
        self._connection, self.name = connection, name

    def put(self, settings: Mapping[str, Any] | bytes) -> SiteDetails | MarshalSiteDetails:
        """Create the site, or replace its settings from now on."""
        return cast(SiteDetails | MarshalSiteDetails, self._send("PUT", self._path(), settings))

    def settings(self) -> SiteDetails | MarshalSiteDetails:
        """Return the settings, which can be edited and given to `put`, and the dates that have flights."""
        return cast(SiteDetails | MarshalSiteDetails, self._connection.json("GET", self._path()))

    def exists(self) -> bool:
        """Return whether the caller has a site of this name."""
        try:
            self.settings()
        except Problem as problem:
            if problem.code != "not_found":
                raise
            return False
        return True

    def delete(self) -> None:
        """Erase the site with its sheets and record. It is no error if there is none, since a retry finds none."""
        try:
            self._connection.call("DELETE", self._path())
        except Problem as problem:
            if problem.code != "not_found":
                raise

    def load_table(
        self, table: bytes | str | os.PathLike[str], *, reading: Mapping[str, Any] | bytes | None = None, **options: Any
    ) -> FlightsLoaded:
        """Load a flight table, given as its content or its path. It replaces the flights of the dates that it covers.

        `reading` is a saved reading. `options` are the route's parameters, such as `where=["io=O"]` or `confirm=True`.
        """
        parts = {"file": _content(table)}
        if reading is not None:
            parts["reading"] = encode(reading)
        return cast(FlightsLoaded, self._connection.json("PUT", self._path("flights"), params=options, files=parts))

    def load_marshals(
        self, marshals: Iterable[Mapping[str, Any]] | bytes | str | os.PathLike[str], **options: Any
    ) -> MarshalSiteDetails:
        """Replace a marshal site's marshals with a list, or with a table that is given as its content or its path.

        `options` are the route's parameters for a table, such as `column=["id=badge"]`.
        """
        path = self._path("marshals")
        if not isinstance(marshals, bytes | str | os.PathLike):
            return cast(MarshalSiteDetails, self._send("PUT", path, {"marshals": list(marshals)}, params=options))
        parts = {"file": _content(marshals)}
        return cast(MarshalSiteDetails, self._connection.json("PUT", path, params=options, files=parts))

    def load_flights(
        self, flights: Iterable[Mapping[str, Any]], *, dates: Iterable[Date] = (), confirm: bool = False
    ) -> FlightsLoaded:
        """Replace the flights of the dates that these depart on, and of `dates`.

        Raises `needs_confirmation` if a date would lose half or more of its flights or people, unless you `confirm`.
        """
        body = {"flights": list(map(_written, flights)), "dates": list(map(_written, dates))}
        return cast(FlightsLoaded, self._send("PUT", self._path("flights"), body, params={"confirm": confirm}))

    def flights(self, date: Date = "today", *, search: str | None = None) -> list[ListedFlight | ListedLeg]:
        """Return the flights that are scheduled for a date, as the changes leave them.

        `search` is a number or a part of one. At a marshal site it may be an airport, or a route like `DAL HOU`.
        """
        return self._connection.items(self._path("flights"), {"date": _written(date), "search": search, "limit": 1000})

    def change(self, changes: Changes, *, wait: float = 0, idempotency_key: str | None = None) -> ChangesMade:
        """Post one change or several. They are in force when this returns.

        `days` says what they cost, if their plans are ready within `wait` seconds. A marshal site's issued days need
        no wait.
        """
        body = changes if isinstance(changes, Mapping | bytes) else list(map(_written, changes))
        headers = JSON | {"Idempotency-Key": idempotency_key or secrets.token_hex(16)}
        path = self._path("changes")
        return cast(ChangesMade, self._send("POST", path, _written(body), headers=headers, params={"wait": wait}))

    def what_if(self, changes: Mapping[str, Any] | Iterable[Mapping[str, Any]], *, wait: float = 60) -> ChangesMade:
        """Return what the changes would cost, and make none of them."""
        tried = {"what_if": True}
        body = {**changes, **tried} if isinstance(changes, Mapping) else [{**each, **tried} for each in changes]
        return self.change(body, wait=wait)

    def changes(self) -> list[SiteChange | MarshalSiteChange]:
        """Return the changes that are in force or still to come, oldest first."""
        return self._connection.items(self._path("changes"))

    def withdraw(self, change_id: str, *, by: str | None = None) -> None:
        """Withdraw a change, or all that one call made, from now on. `by` is the person's name, for the record."""
        self._connection.call("DELETE", self._path("changes", change_id), params={"by": by})

    def day(self, date: Date = "today") -> SiteDay | RosterDay:
        """Return the plan of a local date, which may also be `today` or `tomorrow`."""
        return cast(SiteDay | RosterDay, self._connection.json("GET", self._path("days", _written(date))))

    def sensitivity(
        self,
        date: Date = "today",
        *,
        loss_factor: float | None = None,
        detection: float | None = None,
        prior_factor: float | None = None,
    ) -> DaySensitivity:
        """Return what a day's plan is worth when its inputs are off. The sizes are those of `options.uncertainty`."""
        sizes = {"loss_factor": loss_factor, "detection": detection, "prior_factor": prior_factor}
        path = self._path("days", _written(date), "sensitivity")
        return cast(DaySensitivity, self._connection.json("GET", path, params=sizes))

    def sheet(
        self,
        at: Time | Date | None = None,
        *,
        version: int | None = None,
        marshal: str | None = None,
        base: str | None = None,
    ) -> Sheet | RosterSheet:
        """Return the sheet in force at a time, by default now. `version` gives one that has been replaced.

        A marshal site's sheet is a day's roster, which has `stranded`. Reading it issues the day. There, `at` may be a
        date, and `marshal` or `base` gives a part.
        """
        params = _which_sheet(at, version, marshal, base)
        return cast(Sheet | RosterSheet, self._connection.json("GET", self._path("sheet"), params=params))

    def sheet_csv(
        self,
        at: Time | Date | None = None,
        *,
        version: int | None = None,
        marshal: str | None = None,
        base: str | None = None,
    ) -> bytes:
        """Return the same sheet as CSV, ready to save."""
        return self._connection.csv(self._path("sheet"), _which_sheet(at, version, marshal, base))

    def sheet_html(
        self,
        at: Time | Date | None = None,
        *,
        version: int | None = None,
        marshal: str | None = None,
        base: str | None = None,
    ) -> bytes:
        """Return the same sheet as a self-contained page, ready to print."""
        params = _which_sheet(at, version, marshal, base) | {"format": "html"}
        return self._connection.call("GET", self._path("sheet"), "text/html", params=params).content

    def watch_sheet(
        self,
        at: Time | Date | None = None,
        *,
        marshal: str | None = None,
        base: str | None = None,
        timeout: float | None = None,
        on_problem: OnProblem = None,
    ) -> Iterator[Sheet | RosterSheet]:
        """Yield the sheet in force, and then each one that takes its place, for `timeout` seconds or for ever.

        It waits while the service is away or answers 503, and the last sheet may then be out of date. If you give
        `on_problem`, it is called each time, and the sheet in force is yielded afterwards even if it is the same.
        Any other problem is raised, including `no_flights`.
        """
        return self._watch(self._path("sheet"), _which_sheet(at, None, marshal, base), timeout, on_problem)

    def watch_day(
        self, date: Date = "today", *, timeout: float | None = None, on_problem: OnProblem = None
    ) -> Iterator[SiteDay | RosterDay]:
        """Yield the day's plan and each later one, as `watch_sheet` does. `today` moves on at the site's midnight."""
        return self._watch(self._path("days", _written(date)), {}, timeout, on_problem)

    def assign(
        self, passengers: Iterable[NamedPassenger | ScannedPassenger], *, terminal: str | None = None
    ) -> list[SiteAssignment]:
        """Return a team for each of 1 to 10,000 passengers who are here now, in order.

        Where `team` is None, `held` or `error` says why.
        """
        if isinstance(passengers, Mapping):
            raise TypeError("`passengers` is a list, also for one passenger.")
        body = {"passengers": list(map(_written, passengers)), "terminal": terminal}
        return list(self._send("POST", self._path("assignments"), body)["assignments"])

    def record(self, start: Time | Date | None = None, until: Time | Date | None = None) -> list[SiteEvent]:
        """Return what was done at the site, oldest first. A date stands for its midnight."""
        params = {"from": _written(start), "until": _written(until), "limit": 1000}
        return self._connection.items(self._path("record"), params)

    def record_csv(self, start: Time | Date | None = None, until: Time | Date | None = None) -> bytes:
        """Return the same record as CSV."""
        return self._connection.csv(self._path("record"), {"from": _written(start), "until": _written(until)})

    def audit(self, at: Time | None = None) -> Audit:
        """Return what was in force at a time, by default now, who made it so, and what the lanes did."""
        return cast(Audit, self._connection.json("GET", self._path("audit"), params={"at": _written(at)}))

    def audit_csv(self, at: Time | None = None) -> bytes:
        """Return the same audit as CSV."""
        return self._connection.csv(self._path("audit"), {"at": _written(at)})

    def _path(self, *steps: str) -> str:
        return path_to("sites", self.name, *steps)

    def _send(self, method: str, path: str, body: object, headers: dict[str, str] = JSON, **more: Any) -> Any:
        return self._connection.json(method, path, content=encode(body), headers=headers, **more)

    def _watch(self, path: str, params: dict[str, Any], timeout: float | None, on_problem: OnProblem) -> Iterator[Any]:
        deadline, known = time.monotonic() + (math.inf if timeout is None else timeout), dict[str, str]()
        while (left := deadline - time.monotonic()) > 0:
            waiting = params | {"wait": f"{min(left, LONGEST_WAIT):.3f}"}
            try:
                response = self._connection.call("GET", path, params=waiting, headers=known, once=True)
            except Problem as problem:
                if problem.code not in ("unavailable", "overloaded"):
                    raise
                if on_problem:
                    on_problem(problem)
                    known = {}
                time.sleep(max(min(deadline - time.monotonic(), _PAUSE), 0))
                continue
            if response.status_code != 304:
                known = {"If-None-Match": response.headers["ETag"]}
                yield response.json()


def _content(table: bytes | str | os.PathLike[str]) -> bytes:
    return table if isinstance(table, bytes) else Path(table).read_bytes()


def _which_sheet(at: Time | Date | None, version: int | None, marshal: str | None, base: str | None) -> dict[str, Any]:
    return {"at": _written(at), "version": version, "marshal": marshal, "base": base}


def _written(value: Any) -> Any:
    """Write a date or a time in ISO 8601, also within a mapping. Anything else is returned as it is."""
    if isinstance(value, Mapping):
        return {name: _written(each) for name, each in value.items()}
    return value.isoformat() if isinstance(value, datetime.date) else value
