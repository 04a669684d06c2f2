"""The record of what was done with a job, and by which key. Each event is also a line in the log."""

from dataclasses import dataclass
from typing import Any, Literal

import orjson
from redis import ResponseError

from app.base import logs
from app.store.connection import Store, job_key
from app.store.records import Record, moment, refuse_if_stale
from app.store.space import FOR_EVENTS, over_quota, quota_of

EventName = Literal["submitted", "drawn", "named", "replaced", "read", "assigned", "what_if", "revised", "cancelled"]

_FIELDS_A_STEP = 1000


@dataclass(frozen=True)
class Event:
    """One line of a job's record: all that one key did in one way within one hour."""

    at: str | None
    event: EventName
    key: str | None
    name: str | None
    count: int


def log(job_id: str, event: EventName, key: str, count: int = 1, name: str | None = None) -> None:
    """`key` is a fingerprint, or empty."""
    logs.event("job event", job_id=job_id, event=event, key=key or None, name=name, count=count)


def fields_under(store: Store, job_id: str, prefix: str) -> dict[str, Any]:
    """A record's JSON fields whose names start with `prefix`, by the rest of their names."""
    found = store.redis.hscan_iter(job_key(job_id), f"{prefix}*", _FIELDS_A_STEP)
    return {name.decode().removeprefix(prefix): orjson.loads(value) for name, value in found}


class Events:
    """Those of one job, as one key adds to them."""

    def __init__(self, store: Store, record: Record, key: str) -> None:
        self._store, self._record, self._key = store, record, key

    def note(self, event: Literal["drawn", "read", "assigned"], count: int = 1, name: str | None = None) -> None:
        """Record a use of the plan, and put off its expiry. Raises `superseded` if a revision has finished meanwhile.

        A store that cannot write withholds fresh draws, as does a quota that is far exceeded. Lanes and stored draws go
        on, with only the log to show it.
        """
        quota, retention = quota_of(self._store, FOR_EVENTS), self._store.settings.retention_seconds
        try:
            verdict, newest = self._store.run(
                "note", self._record.id, event, self._key, count, orjson.dumps(name), quota or "", retention
            )
            refuse_if_stale(verdict, newest)
            if verdict == b"quota" and event == "drawn":
                raise over_quota("The record of this draw", quota or 0)
        except ResponseError:
            if event == "drawn":
                raise
        log(self._record.id, event, self._key, count, name)

    def listed(self) -> list[Event]:
        """Oldest first. A new event always comes last, so that a place in this list is a cursor."""
        found: list[tuple[Any, ...]] = [
            (at, *slot.split(":")[1:3], name, count)
            for slot, (at, count, name) in fields_under(self._store, self._record.id, "event:").items()
        ]
        if not any(event == "submitted" for _, event, *_ in found):  # Formats 1 and 2 kept no events.
            found.append((int(float(self._record.fields["created"])), "submitted", "", None, 1))
        return [
            Event(moment(at), event, key or None, name, count)
            for at, event, key, name, count in sorted(found, key=lambda each: each[:3])
        ]
