"""One site's pages, record and jobs. Another owner's site looks the same as one that does not exist."""

import secrets
from bisect import bisect_left
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, Literal

import orjson
from redis import RedisError

from app.base import Json
from app.base.problems import Problem
from app.sites.site import NewJob, Site
from app.store import FORMAT
from app.store.compression import compress, compressed, decompress, decompressed
from app.store.connection import PREFIX, Store, digest, flattened, job_key
from app.store.record_index import RecordIndex
from app.store.record_search import Search
from app.store.records import FIELDS, Listing, Record
from app.store.space import FOR_DRAWS, StoreSpace, over_quota, quota_of
from app.store.tickets import MAIN, Tickets

Need = Literal["optional", "fact", "essential"]
"""How much a commit is needed, which says when it is refused.

An `optional` one is refused like a new job. A `fact` has the allowance of a named draw. What keeps today and tomorrow
running is `essential`, and is bounded by the site's retention instead.
"""

DUE = "due"
"""The wake-up that says that some site must be tended."""
_LEASE = 10_000
_AT_A_TIME = 1000
_LEVEL = 9
"""Pages are small and are kept for long, so they are compressed harder than a job is."""


class Stale(Exception):
    """The site was written to while it was being read. The work must begin again."""


def site_id(owner: str, name: str) -> str:
    return f"{digest(owner)}:{digest(name)}"


def missing() -> Problem:
    return Problem("not_found", "There is no site of this name. Check it against the list of your sites.")


@dataclass(frozen=True)
class Snapshot:
    """One revision of a site. Its pages are read when they are first needed, and never change."""

    store: Store
    id: str
    revision: str
    """It is empty for a site that does not exist yet."""
    pages: dict[str, bytes | None] = field(default_factory=dict)
    derived: dict[str, Any] = field(default_factory=dict)
    """For what callers work out from the pages."""

    def read(self, name: str) -> bytes | None:
        """Return a page, or None. Raises `Stale`."""
        if name in self.pages:
            return self.pages[name]
        revision, page = self.store.redis.hmget(f"{PREFIX}site:{self.id}", ("revision", name))
        if (revision or b"").decode() != self.revision:
            raise Stale
        page = page and decompress(page)
        # Only what nearly every call reads is kept.
        if name in ("head", "changes", "calendar") or name.startswith("day:"):
            self.pages[name] = page
        return page


@dataclass(frozen=True, kw_only=True)
class Upkeep:
    """What the store keeps beside a site's pages."""

    due: int
    status: Json
    awaited_jobs: list[str]
    kept_from: int
    """The record's events before this instant are deleted."""


class SiteStore:
    """The reads and writes of one site."""

    def __init__(self, store: Store, site: str) -> None:
        self._store, self.id, self._record = store, site, f"{PREFIX}site:{site}:record"
        self._tally = f"{PREFIX}site:{site}:tally"

    def peek(self) -> tuple[int, str]:
        """Return the sites' time, and the site's revision, which is empty if it does not exist."""
        now, revision, stored_format = self._store.run("site_peek", self.id)
        if int(stored_format or 0) > FORMAT:
            raise Problem("unavailable", "This site was stored by a later release of Watchbill. Upgrade this one.")
        return now, (revision or b"").decode()

    def commit(self, was: str, site: Site, upkeep: Upkeep, need: Need) -> None:
        """Write the site's pages, events and jobs in one step. Raises `Stale` unless its revision is still `was`.

        Raises `too_large`, `overloaded` or `Full` if a commit that is not essential has no room.
        """
        store, writes, revision = self._store, site.writes(), secrets.token_hex(8)
        pages = {name: compress(page, _LEVEL) for name, page in writes.items() if page is not None}
        jobs = {job.id: _job_fields(site, job) for job in site.new_jobs}
        job_bytes = sum(len(fields["request"]) for fields in jobs.values())
        quota = None if need == "essential" else quota_of(store, FOR_DRAWS if need == "fact" else 1)
        if need == "optional":
            StoreSpace.of(store.redis, store.settings).require_for_job(job_bytes + sum(map(len, pages.values())))
        retention = store.settings.retention_seconds
        terms = {
            **vars(upkeep),
            **{"was": was, "revision": revision, "format": FORMAT, "now": site.now, "dropped_jobs": site.dropped_jobs},
            "status": orjson.dumps(upkeep.status).decode(),
            "events": [orjson.dumps(event).decode() for event in site.events],
            "deleted": [name for name in writes if name not in pages],
            "job_bytes": job_bytes,
            "kept_jobs": {job: (end - site.now) / 1000 + retention for job, end in site.kept_jobs.items()},
            "quota": str(quota or ""),
            "most_queued": str(store.settings.max_queued_jobs if jobs and need == "optional" else ""),
        }
        with store.redis.pipeline(transaction=True) as transaction:
            store.run("site_commit", self.id, orjson.dumps(terms), *flattened(pages), within=transaction)
            for job_id, fields in jobs.items():
                store.run("site_job", self.id, revision, job_id, *flattened(fields), within=transaction)
            verdict = transaction.execute()[0]
        if verdict == b"stale":
            raise Stale
        if verdict == b"quota":
            raise over_quota("This", quota or 0)
        if verdict == b"overloaded":
            raise Problem("overloaded", f"You have {store.settings.max_queued_jobs:,} jobs queued, which is the limit.")
        with suppress(RedisError):  # The janitor issues a missing ticket, and a dropped job's finds no work.
            tickets = Tickets(store.redis, MAIN)
            for job in site.new_jobs:
                tickets.issue(job.id, job.time_limit, first=job.urgent)

    def job(self, job_id: str, *more: str) -> Record | None:
        """Return one of the site's jobs with the extra fields in `more`, or None if it has expired."""
        names = (*FIELDS, *more)
        fields = dict(zip(names, self._store.redis.hmget(job_key(job_id), names), strict=True))
        return Record(job_id, decompressed(fields)) if fields["owner"] else None

    def drop_job(self, job_id: str) -> None:
        self._store.run("site_drop_job", job_id)

    def erase(self, now: int, note: Json, retention: int) -> None:
        """Erase the site and its jobs, and leave the note on its record. Raises `not_found`."""
        if not self._store.run("site_erase", self.id, now, orjson.dumps(note), retention):
            raise missing()

    def tally(self, start: int, now: int, event: Json, batch: Json) -> None:
        """Count assignments in the window that began at `start`. The first of them puts `event` on the record."""
        self._store.run("site_tally", self.id, start, now, orjson.dumps(event), orjson.dumps(batch))

    def events(self, search: Search) -> Listing[Json]:
        """Return a page of the record's events of every sort."""
        span, rest, most = search.span, search.rest, -1 if search.limit is None else search.limit + 1
        with self._store.redis.pipeline(transaction=True) as reads:
            reads.zcount(self._record, span.start, span.stop - 1)
            if search.newest_first:
                reads.zrevrangebyscore(self._record, rest.stop - 1, rest.start, start=0, num=most, withscores=True)
            else:
                reads.zrangebyscore(self._record, rest.start, rest.stop - 1, start=0, num=most, withscores=True)
            reads.hgetall(self._tally)
            total, found, tally = reads.execute()
        following = search.following([int(score) for _, score in found])
        return Listing(total, _with_counters(found[: search.limit], tally), following)

    def events_of(self, sorts: Collection[str], search: Search, index: RecordIndex) -> Listing[Json]:
        """Return a page of the record's events of some sorts. `index` is the one that is kept for this site."""
        scores = index.scores(self._store.redis, self._record, sorts, search.span)
        rest = scores[bisect_left(scores, search.rest.start) : bisect_left(scores, search.rest.stop)]
        rest, events = rest[::-1] if search.newest_first else rest, []
        page = rest[: search.limit]
        for first in range(0, len(page), _AT_A_TIME):
            with self._store.redis.pipeline(transaction=True) as reads:
                for score in page[first : first + _AT_A_TIME]:
                    reads.zrangebyscore(self._record, score, score, withscores=True)
                reads.hgetall(self._tally)
                *found, tally = reads.execute()
            events += _with_counters(chain.from_iterable(found), tally)
        return Listing(len(scores), events, search.following(rest))


def _with_counters(found: Iterable[tuple[bytes, float]], tally: dict[bytes, bytes]) -> list[Json]:
    """Parse events. The latest window's counters are kept apart from its event, and are put in here."""
    counters = {name.decode(): int(float(count)) for name, count in tally.items()}
    latest, _ = counters.pop("score", None), counters.pop("start", None)
    return [orjson.loads(event) | ({"counters": counters} if score == latest else {}) for event, score in found]


def claim(store: Store) -> str | None:
    """Return the id of a site that must be tended, which no other process is given for the next few seconds."""
    found = store.run("site_claim", _LEASE)
    return found.decode() if found else None


def present(store: Store) -> int:
    """Return the sites' time."""
    now: int = store.run("site_peek", "")[0]
    return now


def statuses(store: Store, owner: str | None = None) -> tuple[int, list[Json]]:
    """Return the sites' time, and the status of every site, or of one owner's in the order of their creation."""
    now, redis = present(store), store.redis
    if owner is None:
        return now, [orjson.loads(status) for status in redis.hvals(f"{PREFIX}sites")]
    ids = redis.zrange(f"{PREFIX}sites:{digest(owner)}", 0, -1)
    return now, [orjson.loads(status) for status in (redis.hmget(f"{PREFIX}sites", ids) if ids else ()) if status]


def _job_fields(site: Site, job: NewJob) -> dict[str, Any]:
    kind = orjson.loads(job.request)["game"]["kind"]
    fields = {"format": FORMAT, "kind": kind, "site_name": site.head.name, "time_limit": job.time_limit}
    fields |= {"request": job.request, "about": job.about} | ({"lines": job.lines} if job.lines else {})
    return compressed(fields | ({"what_if": 1} if job.what_if else {}))
