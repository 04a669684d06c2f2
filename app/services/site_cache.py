"""What one process remembers of the sites that it has used lately."""

import asyncio
import threading
from weakref import WeakValueDictionary

from cachetools import LRUCache

from app.store.connection import Store
from app.store.record_index import RecordIndex
from app.store.sites import Snapshot


class SiteCache:
    """A snapshot is used only for the revision that the store has just named, so none is ever stale."""

    def __init__(self) -> None:
        self._snapshots, self._guard = LRUCache[str, Snapshot](250), threading.Lock()
        self._turns = WeakValueDictionary[str, asyncio.Lock]()
        self._indexes = LRUCache[str, RecordIndex](50)

    def snapshot(self, store: Store, site: str, revision: str) -> Snapshot:
        with self._guard:
            if (found := self._snapshots.get(site)) is None or found.revision != revision:
                found = self._snapshots[site] = Snapshot(store, site, revision)
            return found

    def record_index(self, site: str) -> RecordIndex:
        with self._guard:
            return self._indexes.setdefault(site, RecordIndex())

    def turn(self, site: str) -> asyncio.Lock:
        """Return a lock that keeps this process's writers of a site from doing the same work twice."""
        return self._turns.setdefault(site, asyncio.Lock())
