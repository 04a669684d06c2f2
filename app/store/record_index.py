"""Finds the events of some sorts in a site's record, without reading the others each time.

The index is in one process's memory, at eight bytes an event. A record grows only at its end and expires from its
start, so each search first reads what is new. If the record has changed in another way, the index is built again.
"""

import re
import threading
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection
from typing import cast

from redis import Redis

_SORT = re.compile(rb'"event":"(\w+)"')
_AT_A_TIME = 2000
"""Events are read in parts, so that the store goes on answering the lanes."""


class RecordIndex:
    """The scores of one record's events, by sort and in order."""

    def __init__(self) -> None:
        self._scores: defaultdict[str, array[int]] = defaultdict(lambda: array("q"))
        self._last, self._guard = 0, threading.Lock()

    def scores(self, redis: Redis, record: str, sorts: Collection[str], span: range) -> list[int]:
        """Return the scores in the span of the events of these sorts, in order."""
        with self._guard:
            self._forget_what_has_gone(redis, record)
            self._read_what_is_new(redis, record)
            found: list[int] = []
            for own in map(self._scores.__getitem__, set(sorts)):
                found += own[bisect_left(own, span.start) : bisect_left(own, span.stop)]
        return sorted(found)

    def _forget_what_has_gone(self, redis: Redis, record: str) -> None:
        with redis.pipeline(transaction=True) as reads:
            reads.zrange(record, 0, 0, withscores=True)
            reads.zcount(record, 0, self._last)
            reads.zcount(record, self._last, self._last)
            oldest, count, has_last = reads.execute()
        for own in self._scores.values():
            del own[: bisect_left(own, int(oldest[0][1]) if oldest else 0)]
        if not has_last or count != sum(map(len, self._scores.values())):
            self._scores.clear()
            self._last = 0

    def _read_what_is_new(self, redis: Redis, record: str) -> None:
        while new := redis.zrangebyscore(record, self._last + 1, "+inf", start=0, num=_AT_A_TIME, withscores=True):
            for event, score in cast(list[tuple[bytes, float]], new):
                sort = _SORT.search(event)
                assert sort
                self._last = int(score)
                self._scores[sort[1].decode()].append(self._last)
