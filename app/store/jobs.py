"""One owner's jobs. Another owner's job is as unknown here as one that never was."""

import re
import secrets
from typing import Any

import orjson

from app.intake.requests import Submission
from app.problems import Problem
from app.store import FORMAT
from app.store.connection import PREFIX, Store, digest, flattened, job_key
from app.store.records import CANCELLED, FIELDS, Record
from app.store.tickets import EXPRESS, MAIN, Tickets

_ID = re.compile(r"[0-9a-f]{32}")


class Jobs:
    """The transitions and reads that an owner makes."""

    def __init__(self, store: Store, owner: str) -> None:
        self._store, self._owner = store, digest(owner)

    def submit(self, submission: Submission, idempotency_key: str | None) -> Record:
        store, most = self._store, self._store.settings.max_queued_jobs
        key = "" if idempotency_key is None else f"{PREFIX}key:{self._owner}:{digest(idempotency_key)}"
        terms = (self._owner, key, submission.digest, most)
        verdict, found = store.run("admit", *terms)
        if verdict == b"new":
            job_id, tickets = secrets.token_hex(16), Tickets(store.redis, MAIN)
            fields = {
                "format": FORMAT,
                "kind": submission.kind,
                "time_limit": submission.time_limit,
                "request": submission.request,
                "secret": _new_secret(),
            }
            with store.redis.pipeline(transaction=True) as transaction:
                # RQ opens the transaction itself, so its commands come first.
                tickets.issue(job_id, submission.time_limit, within=transaction)
                store.run("create", *terms, job_id, *flattened(fields), within=transaction)
                verdict, found = transaction.execute()[-1]
            if verdict != b"new":
                tickets.withdraw(job_id)
        if verdict == b"conflict":
            raise Problem("conflict", "This Idempotency-Key was already used with another request.")
        if verdict == b"overloaded":
            raise Problem("overloaded", f"You have {most:,} jobs queued, which is the limit. Wait, or cancel some.")
        return self.read(found.decode())

    def read(self, job_id: str, *more: str) -> Record:
        """The record, with `more` of its fields, such as `result` or `plan`."""
        names = (*FIELDS, *more)
        if _ID.fullmatch(job_id):
            fields = dict(zip(names, self._store.redis.hmget(job_key(job_id), names), strict=True))
            if fields["owner"] == self._owner.encode():
                return Record(job_id, fields)
        raise _missing()

    def solved(self, job_id: str, *more: str) -> Record:
        """Like `read`, for a job that must have a strategy."""
        record = self.read(job_id, *more)
        if not record.finished:
            raise Problem(
                "not_ready", f"The job is still {record.status}. Wait for it with GET /v1/jobs/{job_id}?wait=60."
            )
        if problem := record.problem:
            raise Problem("no_strategy", f"The job has no strategy. {problem.detail}", {"job_id": job_id})
        return record

    def page(self, status: str | None, limit: int, before: int | None) -> tuple[int, list[Record], int | None]:
        """The total, the newest jobs created `before` a cursor, and the next cursor."""
        redis, index = self._store.redis, f"{PREFIX}owner:{self._owner}:{status or 'all'}"
        self._store.run("purge")
        newest = "+inf" if before is None else f"({before}"
        entries = redis.zrevrangebyscore(index, newest, "-inf", start=0, num=limit + 1, withscores=True)
        ids = [job_id.decode() for job_id, _ in entries[:limit]]
        with redis.pipeline(transaction=False) as reads:
            for job_id in ids:
                reads.hmget(job_key(job_id), FIELDS)
            *rows, total = reads.zcard(index).execute()
        records = [
            Record(id_, dict(zip(FIELDS, row, strict=True))) for id_, row in zip(ids, rows, strict=True) if row[0]
        ]
        return total, records, int(entries[limit - 1][1]) if len(entries) > limit else None

    def cancel(self, job_id: str) -> None:
        """A queued job is cancelled at once; a running one is asked to stop."""
        self.read(job_id)
        was = self._store.run("cancel", job_id, self._store.settings.retention_seconds, orjson.dumps(CANCELLED.body))
        if was == b"queued":
            self._withdraw(job_id)

    def erase(self, job_id: str) -> None:
        """A solve that finds its record gone ends itself."""
        self.read(job_id)
        self._store.run("erase", job_id)
        self._withdraw(job_id)

    def named(self, job_id: str, name: str) -> dict[str, Any] | None:
        """A stored draw: its `window` and its `deployment`."""
        field = f"draw:{digest(name)}"
        stored = self.solved(job_id, field).fields[field]
        return orjson.loads(stored) if stored else None

    def keep(self, job_id: str, name: str, window: str | None, deployment: bytes) -> tuple[bool, dict[str, Any]]:
        """Stores a draw unless another caller was first. Returns whether it did, and the draw that stands."""
        most = self._store.settings.max_named_deployments
        draw = orjson.dumps({"name": name, "window": window, "deployment": orjson.Fragment(deployment)})
        verdict, stored = self._store.run("keep", job_id, digest(name), draw, most)
        if verdict == b"gone":
            raise _missing()
        if verdict == b"full":
            raise Problem("too_large", f"The job has {most:,} named deployments, which is the limit.")
        return verdict == b"new", orjson.loads(stored)

    def give_secret(self, job_id: str) -> bytes:
        """For a job that was stored with none. Callers who race get the same one."""
        secret: bytes | None = self._store.run("give_secret", job_id, _new_secret())
        if secret is None:
            raise _missing()
        return secret

    def _withdraw(self, job_id: str) -> None:
        for lane in (MAIN, EXPRESS):
            Tickets(self._store.redis, lane).withdraw(job_id)


def _new_secret() -> str:
    """The key of a job's assignments. It never leaves the service."""
    return secrets.token_hex(32)


def _missing() -> Problem:
    return Problem("not_found", "There is no such job. It may have expired or been deleted.")
