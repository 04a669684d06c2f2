"""A cache of recently used lanes. Building a lane from its job takes far longer than a passenger can wait."""

import asyncio
from collections.abc import Awaitable, Callable
from weakref import WeakValueDictionary

from cachetools import LRUCache

from app.base.settings import MIB
from app.plans.lane.lane import Lane

SizedLane = tuple[Lane, int]
"""A lane, with the bytes of the request and result that it was read from. The lane itself is smaller."""


class LaneCache:
    """A solved job never changes, so no entry goes stale. Callers ask the store whether they may see the job."""

    def __init__(self, most_bytes: int = 256 * MIB) -> None:
        """Each lane counts as at least a megabyte, which limits their number too."""
        self._lanes = LRUCache[str, SizedLane](most_bytes, lambda entry: min(max(entry[1], MIB), most_bytes))
        self._locks = WeakValueDictionary[str, asyncio.Lock]()

    async def get(self, job_id: str, read: Callable[[], Awaitable[SizedLane]]) -> Lane:
        """Return the job's lane. If it is not cached, only one of the concurrent callers calls `read`."""
        async with self._locks.setdefault(job_id, asyncio.Lock()):
            if job_id not in self._lanes:
                self._lanes[job_id] = await read()
            return self._lanes[job_id][0]
