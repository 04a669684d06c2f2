"""One worker's attempt at a job. Only the attempt that holds the lease can write, and only once."""

from dataclasses import dataclass
from typing import Any

import orjson

from app.problems import Problem
from app.store import FORMAT, metrics
from app.store.connection import Store, flattened
from app.store.records import CANCELLED, KILLED


@dataclass(frozen=True)
class Attempt:
    """The transitions that a worker makes."""

    store: Store
    job_id: str
    token: str
    """The worker's name. Empty, it releases whichever attempt has let its lease run out."""

    def claim(self, *, trial: bool) -> bytes | None:
        """The request, or None if the job is not waiting to be run."""
        request: bytes | None = self._run("claim", self.store.settings.lease_seconds, int(trial))
        return request

    def renew(self, progress: dict[str, Any]) -> str:
        """`held`, `cancel` (still held, but asked to stop) or `lost`."""
        return str(self._run("renew", self.store.settings.lease_seconds, orjson.dumps(progress)).decode())

    def succeed(self, result: dict[str, Any], plan: bytes, witness: dict[str, Any] | None = None) -> bool:
        """`witness` is the certificate's `bound`, `attack` and `prices`, in a game that has them."""
        progress = {"stage": "finished", "value": result["value"], "bound": result["bound"]}
        fields = {
            # A job that was queued in an earlier format gets a plan of this one.
            "format": FORMAT,
            "result": orjson.dumps(result),
            "plan": plan,
            "progress": orjson.dumps(progress),
            "witness": orjson.dumps(witness),
        }
        status = "cancelled" if result["stopped_by"] == "cancel" else "succeeded"
        return self._finish(status, result["status"], metrics.counts_of(result), fields)

    def fail(self, problem: Problem, *, cancelled: bool = False) -> bool:
        return self._finish(
            "cancelled" if cancelled else "failed", problem.code, {}, {"error": orjson.dumps(problem.body)}
        )

    def release(self, *, strike: bool) -> str | None:
        """Gives up a job that has no outcome. Returns its new status, or None if this attempt did not hold it."""
        errors = orjson.dumps(KILLED.body), orjson.dumps(CANCELLED.body)
        status = self._run("release", int(strike), self.store.settings.retention_seconds, *errors)
        return status.decode() if status else None

    def _finish(self, status: str, outcome: str, counts: dict[str, float], fields: dict[str, Any]) -> bool:
        retention = self.store.settings.retention_seconds
        return bool(self._run("finish", status, retention, outcome, orjson.dumps(counts), *flattened(fields)))

    def _run(self, operation: str, *arguments: str | bytes | float) -> Any:
        return self.store.run(operation, self.job_id, self.token, *arguments)
