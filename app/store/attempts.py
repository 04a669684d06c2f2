"""One worker's attempt at a job. Only the attempt that holds the lease can write, and only once."""

from dataclasses import dataclass
from typing import Any

import orjson

from app.base.problems import Problem
from app.intake.sizes import result_too_large
from app.store import FORMAT, events, metrics
from app.store.compression import compressed, decompress
from app.store.connection import Store, flattened, job_key
from app.store.records import CANCELLED, KILLED, superseded
from app.store.space import StoreSpace, over_quota


@dataclass(frozen=True)
class Attempt:
    """The changes of state that a worker makes to one job."""

    store: Store
    job_id: str
    token: str
    """The worker's name. With an empty token, `release` frees whichever attempt has let its lease run out."""

    def claim(self, *, trial: bool) -> bytes | None:
        """Take the job's lease and return its stored request, or return None if the job is not waiting to be run.

        `trial` marks an attempt from the express queue, which is given up if the job turns out to be long.
        """
        request: bytes | None = self._run("claim", self.store.settings.lease_seconds, int(trial))
        return request

    def completions(self) -> tuple[bytes | None, bytes | None]:
        """Return what the request is completed from: a revision's stored `Kept`, and a site's stored `Lines`."""
        kept, lines = self.store.redis.hmget(job_key(self.job_id), ("kept", "lines"))
        return kept and decompress(kept), lines and decompress(lines)

    def renew(self, progress: dict[str, Any]) -> str:
        """Extend the lease and store `progress`. Return `held`, `cancel` (held, but asked to stop) or `lost`."""
        return str(self._run("renew", self.store.settings.lease_seconds, orjson.dumps(progress)).decode())

    def succeed(
        self,
        result: dict[str, Any],
        plan: bytes,
        witness: dict[str, Any] | None = None,
        request: bytes | None = None,
        draws: int = 0,
    ) -> bool:
        """Store the job's result, and return False if this attempt no longer holds the job.

        A revision supersedes its job in the same step, or raises `superseded` if another one has. Raises `too_large` or
        `Full` if there is no room. `witness` is the certificate's `bound`, `attack` and `prices`, in a game that has
        them. `request` is the request that was solved, if it differs from the one that was claimed. `draws` is how
        many deployments the result has.
        """
        progress = {"stage": "finished", "value": result["value"], "bound": result["bound"]}
        fields: dict[str, Any] = {
            # A job that was queued in an earlier format gets a plan of this one.
            "format": FORMAT,
            "solved_in": FORMAT,
            "result": orjson.dumps(result),
            "plan": plan,
            "progress": orjson.dumps(progress),
            "witness": orjson.dumps(witness),
            **({"request": request} if request else {}),
        }
        if (size := len(fields["result"])) > (most := self.store.settings.max_result_bytes):
            raise result_too_large(size, most)
        fields = compressed(fields)
        stored = sum(len(value) for value in fields.values() if isinstance(value, bytes))
        StoreSpace.of(self.store.redis, self.store.settings).require_for_result(stored)
        status = "cancelled" if result["stopped_by"] == "cancel" else "succeeded"
        terms = (status, self.store.settings.retention_seconds, result["status"])
        answer = self._run("succeed", *terms, orjson.dumps(metrics.counts_of(result)), draws, *flattened(fields))
        verdict, other, submitter = (part.decode() for part in answer)
        if verdict == "superseded":
            raise superseded(other, "It finished before this revision did. Make these changes to that job.")
        if verdict == "quota":
            raise over_quota("The result", int(other))
        if verdict == "written" and draws:
            events.log(self.job_id, "drawn", submitter, draws)
        if verdict == "written" and other:
            events.log(other, "revised", submitter)
        return bool(verdict == "written")

    def fail(self, problem: Problem, *, cancelled: bool = False) -> bool:
        """End the job with `problem`, and return False if this attempt no longer holds the job."""
        status, retention = "cancelled" if cancelled else "failed", self.store.settings.retention_seconds
        return bool(self._run("fail", status, retention, problem.code, orjson.dumps(problem.body)))

    def release(self, *, strike: bool) -> str | None:
        """Give up an unfinished job, and return its new status, or None if this attempt did not hold it.

        With `strike`, the attempt counts as a lost worker. A job fails after three of those.
        """
        errors = orjson.dumps(KILLED.body), orjson.dumps(CANCELLED.body)
        status = self._run("release", int(strike), self.store.settings.retention_seconds, *errors)
        return status.decode() if status else None

    def _run(self, operation: str, *arguments: str | bytes | float) -> Any:
        return self.store.run(operation, self.job_id, self.token, *arguments)
