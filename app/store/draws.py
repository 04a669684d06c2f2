"""Named draws. They belong to a chain: a name has one deployment, and any replacements that revisions forced."""

from dataclasses import dataclass

import orjson

from app.base import Json
from app.base.problems import Problem
from app.store import FORMAT, events
from app.store.compression import compress, decompress
from app.store.connection import Store, digest, job_key
from app.store.records import Listing, Record, moment, refuse_if_stale
from app.store.space import FOR_DRAWS, over_quota, quota_of


@dataclass(frozen=True, kw_only=True)
class NamedDraw:
    """A stored deployment."""

    name: str
    window: str | None
    deployment: Json
    job_id: str
    """The job that it was drawn from. A later one may lack its flights and tours."""
    number: int = 0
    """How many deployments the name had before this one."""


@dataclass(frozen=True)
class NameEntry:
    """A named draw as the list of names shows it."""

    name: str
    window: str | None
    created_at: str | None
    job_id: str


class NamedDraws:
    """The named draws of one solved job's chain. `key` is the fingerprint of the caller's API key."""

    def __init__(self, store: Store, record: Record, key: str) -> None:
        self._store, self._record, self._key = store, record, key

    def find(self, name: str) -> NamedDraw | None:
        """Return the name's newest deployment, or None if it has not been drawn."""
        number = int(self._store.redis.hget(job_key(self._record.first), f"replacements:{digest(name)}") or 0)
        return self._numbered(name, number)[0]

    def as_it_stood(self, newest: NamedDraw) -> NamedDraw | None:
        """Return the deployment that the name had while this job was in force, or None if it was first drawn later."""
        for number in range(newest.number, -1, -1):
            draw, drawn_at = self._numbered(newest.name, number)
            if draw and (draw.job_id == self._record.id or drawn_at < float(self._record.fields["finished"])):
                return draw
        return None

    def add(
        self, name: str, window: str | None, deployment: bytes, *, number: int = 0, total: int | None = None
    ) -> bool:
        """Store a name's first deployment, or its replacement of this `number`.

        Returns False if another caller was first, or if the chain no longer has the `total` of named deployments that
        the caller saw. Raises `superseded` if the job is not in force, and `too_large` past a limit.
        """
        settings, job_id = self._store.settings, self._record.id
        entry = orjson.dumps({"name": name, "window": window, "job_id": job_id})
        draw = compress(orjson.dumps({"name": name, "window": window, "deployment": orjson.Fragment(deployment)}))
        quota, most = quota_of(self._store, FOR_DRAWS), settings.max_named_deployments
        terms = (self._key, settings.retention_seconds, most, quota or "", FORMAT, "" if total is None else total)
        verdict, newest = self._store.run(
            "name_draw", job_id, *terms, orjson.dumps(name), digest(name), number, entry, draw
        )
        refuse_if_stale(verdict, newest)
        if verdict == b"full":
            raise Problem("too_large", f"The job has {most:,} named deployments, which is the limit.")
        if verdict == b"quota":
            raise over_quota("Even with the allowance for named draws, this one", quota or 0)
        if verdict == b"new":
            events.log(job_id, "replaced" if number else "named", self._key, name=name)
        return bool(verdict == b"new")

    def names_by_job(self) -> tuple[int, dict[str, list[str]]]:
        """Return the number of named deployments, and the names that were drawn from each job, oldest first."""
        total = int(self._store.redis.hget(job_key(self._record.first), "draws") or 0)
        entries, names = events.fields_under(self._store, self._record.first, "named:"), dict[str, list[str]]()
        for entry in sorted(entries.values(), key=lambda each: each["at"]):
            names.setdefault(entry["job_id"], []).append(entry["name"])
        return total, names

    def page(self, start: int, limit: int) -> Listing[NameEntry]:
        """Return a page of the chain's named draws, oldest first."""
        redis, first = self._store.redis, self._record.first
        # The names are read first, so that a draw which is made meanwhile is not taken for one with no entry.
        digests = [name[5:].decode() for name in redis.hkeys(job_key(first)) if name.startswith(b"draw:")]
        entries = events.fields_under(self._store, first, "named:")
        digests.sort(key=lambda each: (entries[each]["at"] if each in entries else 0, each))
        page = Listing.cut_from(digests, start, limit)
        chosen = filter(None, (entries.get(each) or self._undated(each) for each in page.items))
        items = [NameEntry(each["name"], each["window"], moment(each["at"]), each["job_id"]) for each in chosen]
        return Listing(page.total, items, page.following)

    def _numbered(self, name: str, number: int) -> tuple[NamedDraw | None, int]:
        """Return one of a name's deployments, and when it was drawn. Formats 1 and 2 kept no time, so they give 0."""
        first, slot = self._record.first, f"{digest(name)}:{number}" if number else digest(name)
        draw, stored_entry = self._store.redis.hmget(job_key(first), f"draw:{slot}", f"named:{slot}")
        entry: Json = orjson.loads(stored_entry) if stored_entry else {"job_id": first, "at": 0}
        found = NamedDraw(**orjson.loads(decompress(draw)), job_id=entry["job_id"], number=number) if draw else None
        return found, entry["at"]

    def _undated(self, name_digest: str) -> Json | None:
        """Build the list entry of a draw from format 1 or 2, which stored none."""
        draw = self._store.redis.hget(job_key(self._record.first), f"draw:{name_digest}")
        return {**orjson.loads(decompress(draw)), "at": None, "job_id": self._record.first} if draw else None
