"""The record of what was done with a job, and by which key. Each event is also a line in the log."""

from dataclasses import dataclass
from typing import Any, Literal

import orjson
from redis import ResponseError

from app.base import Json, logs
from app.store.connection import Store, job_key
from app.store.records import Record, moment, refuse_if_stale
from app.store.space import FOR_EVENTS, over_quota, quota_of

EventName = Literal["submitted", "drawn", "named", "replaced", "read", "assigned", "what_if", "revised", "cancelled"]

_FIELDS_A_STEP = 1000


@dataclass(frozen=True)
class Event:
    """One line of a job's record. It counts the events of one sort by one API key within one hour."""

    at: str | None
    event: EventName
    key: str | None
    name: str | None
    count: int


def log(job_id: str, event: EventName, key: str, count: int = 1, name: str | None = None) -> None:
    """Write a job's event to the log. `key` is the fingerprint of an API key, or is empty."""
    logs.event("job event", job_id=job_id, event=event, key=key or None, name=name, count=count)


def fields_under(store: Store, job_id: str, prefix: str) -> Json:
    """Return a record's JSON fields whose names start with `prefix`, keyed by the rest of their names."""
    found = store.redis.hscan_iter(job_key(job_id), f"{prefix}*", _FIELDS_A_STEP)
    return {name.decode().removeprefix(prefix): orjson.loads(value) for name, value in found}


class Events:
    """The events of one job. New ones are recorded under `key`, the fingerprint of the caller's API key."""

    def __init__(self, store: Store, record: Record, key: str) -> None:
        self._store, self._record, self._key = store, record, key

    def note(self, event: Literal["drawn", "read", "assigned"], count: int = 1, name: str | None = None) -> None:
        """Record a use of the plan, and postpone its expiry. Raises `superseded` if a revision has finished meanwhile.

        If the store cannot write, or the quota is far exceeded, a `drawn` event raises so that the draws are withheld.
        Assignments and reads go on, and are then recorded only in the log.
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
        """Return the events, oldest first. A new event always comes last, so an index can serve as a cursor."""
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
