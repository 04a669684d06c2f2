"""One site at one instant, as pages of JSON. A `Site` is a draft: nothing is stored until its writes are committed.

head            the kind's `BaseHead`
changes         the changes that stand, and for a week those that have ended or were withdrawn
calendar        the dates that have flights loaded
flights:DATE    a date's flights as they were loaded, by name
late:DATE       flights of that date which came as the tail of the table for the day before
day:DATE        the kind's `BaseDay`

Each kind has other pages besides.
"""

import secrets
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property, lru_cache
from typing import Any, TypeVar

import orjson
from pydantic import BaseModel, RootModel

from app.base import Json
from app.base.notices import Notice, notice
from app.games.base import some_of
from app.sites.clock import Clock
from app.sites.numbers import FlightT
from app.sites.schemas import BaseSettings
from app.sites.stored import BaseDay, BaseHead, Loaded

PageT = TypeVar("PageT", bound=BaseModel)
Read = Callable[[str], bytes | None]
"""Returns a page as it is stored, or None. All of its answers are of one revision of the site."""


class _Calendar(RootModel[dict[date, Loaded]]):
    pass


@dataclass(frozen=True)
class NewJob:
    """A job that is queued in the same step as the site's writes."""

    id: str
    request: bytes
    about: bytes
    time_limit: float
    lines: bytes | None = None
    """At a checkpoint, the `Lines` from which the worker plans the queues."""
    what_if: bool = False
    urgent: bool = False
    """Whether it goes to the front of the queue."""


class Site(ABC):
    """Reads pages when they are first needed, and collects what is to be written."""

    def __init__(self, read: Read, now: int, key: str = "", head: BaseHead | None = None) -> None:
        """`key` is the fingerprint of the caller's API key. `head` is given for a site that is being created."""
        self._read, self.key = read, key
        self._models: dict[str, BaseModel] = {"head": head} if head else {}
        self._unwritten: dict[str, bytes] = {}
        """What each model that has no page would be written as while it holds nothing."""
        self._written: dict[str, bytes | None] = {}
        self._flights_by_page: dict[bytes | None, dict[str, Any]] = {}
        self.now = max(now, self.head.at + 1)
        self.events: list[Json] = []
        self.new_jobs: list[NewJob] = []
        self.dropped_jobs: list[str] = []
        self.kept_jobs: dict[str, int] = {}
        """Jobs whose retention counts from a later instant than their end."""

    @property
    @abstractmethod
    def head(self) -> BaseHead: ...

    @property
    @abstractmethod
    def settings(self) -> BaseSettings: ...

    @property
    @abstractmethod
    def changes(self) -> list[Any]:
        """Each is the kind's `BaseChange`, and the oldest is first."""

    @abstractmethod
    def day(self, day: date) -> BaseDay:
        """Return what is kept of the date. If that is nothing, it is not stored."""

    @property
    def clock(self) -> Clock:
        return Clock(self.settings.timezone)

    @property
    def today(self) -> date:
        return self.clock.date_of(self.now)

    @cached_property
    def calendar(self) -> dict[date, Loaded]:
        return self._model("calendar", _Calendar, {}).root

    def timetables(self, read: Callable[[Json | None], dict[str, FlightT]]) -> Callable[[date], Mapping[str, FlightT]]:
        """Return a function that gives a date's flights as they were loaded. Later writes do not reach it."""
        written = dict(self._written)

        def parsed(page: bytes | None) -> dict[str, FlightT]:
            if page not in self._flights_by_page:
                self._flights_by_page[page] = read(orjson.loads(page or b"null"))
            return self._flights_by_page[page]

        @cache
        def timetable(day: date) -> Mapping[str, FlightT]:
            pages = (
                written[name] if name in written else self._read(name) for name in (f"late:{day}", f"flights:{day}")
            )
            late, own = map(parsed, pages)
            return late | own

        return timetable

    def facts_changed(self) -> None:
        self.head.facts = secrets.token_hex(8)

    def page(self, name: str) -> Any:
        """Return the value of a page that has no model, or None."""
        return orjson.loads((self._written[name] if name in self._written else self._read(name)) or b"null")

    def write(self, name: str, page: bytes | None) -> None:
        """Write a page, or delete it."""
        self._models.pop(name, None)
        self._written[name] = page

    def record(self, event: str, *, by_caller: bool = True, **fields: object) -> None:
        """Add an event to the site's record."""
        key = self.key if by_caller else ""
        self.events.append({"at": self.clock.shown(self.now), "event": event, "key": key or None, **fields})

    def side_effects(self) -> list[Notice]:
        """Return a warning if this draft has altered an issued roster, for an answer that does not say so otherwise."""
        repairs = [event for event in self.events if event["event"] == "roster"]
        ids, days = sorted({name for each in repairs for name in each["moved"]}), [each["date"] for each in repairs]
        text = f"This alters the sheets of {some_of(ids)} on {', '.join(days[:7])}. The record lists them all."
        return [notice("marshals_moved", text, ids=ids)] if ids else []

    def writes(self) -> dict[str, bytes | None]:
        """Return the pages that differ from what is stored. None deletes one."""
        writes = dict(self._written)
        for name, model in self._models.items():
            page = model.model_dump_json(exclude_defaults=True).encode()
            if page != (self._read(name) or self._unwritten.get(name)):
                writes[name] = page
        return writes

    def _model(self, name: str, model: type[PageT], empty: object) -> PageT:
        if name not in self._models:
            page = self._written[name] if name in self._written else self._read(name)
            self._models[name] = model.model_validate_json(page) if page else model.model_validate(empty)
            if not page:
                self._unwritten[name] = self._models[name].model_dump_json(exclude_defaults=True).encode()
        found = self._models[name]
        assert isinstance(found, model)
        return found


def new_head(name: str, settings: Json, now: int, key: str) -> Json:
    """Return the fields of a new site's `BaseHead`."""
    tokens = {"secret": secrets.token_hex(32), "facts": secrets.token_hex(8)}
    return {"name": name, "settings": settings, "settings_at": now, "settings_key": key, "at": now - 1, **tokens}


def settings_as(model: type[PageT], sent: Json) -> PageT:
    """Return stored settings as their model. Sites are read far more often than their settings change."""
    found = _validated(model, orjson.dumps(sent))
    assert isinstance(found, model)
    return found


@lru_cache(maxsize=500)
def _validated(model: type[BaseModel], stored: bytes) -> BaseModel:
    return model.model_validate(orjson.loads(stored))
