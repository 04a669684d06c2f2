"""Checks the store's free space. New jobs are refused first and named draws last, so that a plan in force works on.

A queued job keeps the quota that it was accepted under.
"""

import shutil
import time
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

from redis import ResponseError

from app.base.problems import Problem
from app.base.settings import MIB, Settings
from app.store.connection import Store

_FOR_JOBS, _FOR_STARTS, _FOR_RESULTS = 0.8, 0.85, 0.9
"""The shares of the store's memory up to which jobs are accepted, jobs are started and results are stored.

They rise in that order because the last job to be accepted must still be able to start.
"""
_FOR_ONE_OF_SEVERAL_OWNERS = _FOR_JOBS / 2
FOR_DRAWS, FOR_EVENTS = 1.25, 1.5
"""The multiples of its quota up to which an owner may still add named draws, and events."""
_QUOTA_SECONDS = 5

MEMORY_FULL = "The store's memory is full. Delete jobs, or give it more (WATCHBILL_STORE_MEMORY_MB, or maxmemory)."
DISK_FULL = "The store's disk is full, or cannot be written to. Make room on it."


class Full(Problem):
    """The store has no room for a new job."""

    def __init__(self, cause: str) -> None:
        super().__init__(
            "unavailable", f"{cause} Until then no job is accepted, and queued ones may wait. None is lost."
        )


def info(redis: Any, section: str) -> dict[str, Any]:
    """Return a section of Redis's INFO, or an empty dictionary if this Redis user may not read it."""
    try:
        return dict(redis.info(section))
    except ResponseError:
        return {}


@dataclass(frozen=True, kw_only=True)
class StoreSpace:
    """The store's used memory, memory limit and free disk space, in bytes. None means unlimited or unknown."""

    settings: Settings
    used: int | None
    most: int | None
    disk_free: int | None
    """The free disk space is known only for the embedded store."""

    @classmethod
    def of(cls, redis: Any, settings: Settings) -> Self:
        memory, files = info(redis, "memory"), settings.embedded_files
        return cls(
            settings=settings,
            used=memory.get("used_memory"),
            most=memory.get("maxmemory") or None,
            disk_free=shutil.disk_usage(files).free if files else None,
        )

    @property
    def quota(self) -> int | None:
        """The bytes that one owner's jobs may take, or None if there is no quota."""
        several = len({grant.owner for grant in self.settings.grants.values()}) > 1
        share = int(self.most * _FOR_ONE_OF_SEVERAL_OWNERS) if self.most and several else None
        return self.settings.max_owner_bytes or share

    @property
    def for_a_rewrite(self) -> bool:
        """Whether the disk has room to rewrite the append-only file, which briefly needs a second copy."""
        return self._on_disk(0)

    def require_for_job(self, size: int = 0) -> None:
        self._require(on_disk=2 * size + MIB, in_memory=size, share=_FOR_JOBS)

    def require_for_start(self) -> None:
        self._require(on_disk=MIB // 2, in_memory=0, share=_FOR_STARTS)

    def require_for_result(self, size: int) -> None:
        """Raise unless there is room for a result of `size` bytes.

        It raises `Full` if the job can wait for room, and `too_large` if the job would only be solved again and again.
        """
        if not (self._on_disk(size) and self._in_memory(size, _FOR_RESULTS)):
            self.require_for_start()
            detail = f"The result takes {size:,} bytes when compressed, and the store has no room for so much."
            raise Problem("too_large", f"{detail} Ask for fewer `deployments`, or make room in the store.")

    def _require(self, *, on_disk: int, in_memory: int, share: float) -> None:
        if not self._on_disk(on_disk):
            raise Full(DISK_FULL)
        if not self._in_memory(in_memory, share):
            raise Full(MEMORY_FULL)

    def _in_memory(self, size: int, share: float) -> bool:
        return self.most is None or (self.used or 0) + size <= share * self.most

    def _on_disk(self, size: int) -> bool:
        return self.disk_free is None or (self.used or 0) + size <= self.disk_free


def quota_of(store: Store, allowance: float) -> int | None:
    """Return the quota times `allowance`, or None. It is cached briefly, so frequent calls need not ask Redis."""
    quota = _recent_quota(store, time.monotonic() // _QUOTA_SECONDS)
    return quota and int(quota * allowance)


@lru_cache(maxsize=1)
def _recent_quota(store: Store, _period: float) -> int | None:
    return StoreSpace.of(store.redis, store.settings).quota


def over_quota(what: str, quota: int) -> Problem:
    return Problem(
        "too_large",
        f"{what} would take your stored jobs over their quota of {quota:,} bytes. "
        "Delete jobs that you no longer need, or have WATCHBILL_MAX_OWNER_BYTES raised.",
    )
