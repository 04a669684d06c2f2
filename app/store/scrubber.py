"""Has the store's append-only file rewritten, so that what was erased or has expired leaves the disk too."""

import logging
import math
import secrets
import time
from contextlib import suppress

from redis import ResponseError

from app.base import logs
from app.store.connection import PREFIX, Store
from app.store.space import StoreSpace, info

TORN_COPY = "torn-"
"""The prefix of the name under which a torn file is copied. The copy holds all its data, so it is deleted soon."""

_AFTER_EXPIRY = 12 * 3600
_RETRY = 30
_REST, _LONGEST_REST = 4, 15
"""After a rewrite, the next waits `_REST` times as long as that one took, but at most `_LONGEST_REST` seconds."""


class Scrubber:
    """Starts and tracks rewrites. Several may serve one store, since each counts only what was erased before it."""

    def __init__(self, store: Store) -> None:
        self._store, self._files = store, store.settings.embedded_files
        self._token: str | None = None
        self._server: str | None = None
        self._began = self._not_before = 0.0
        # A release before format 4 kept no note of what it erased.
        self._owed = self._files is not None

    def sweep(self) -> None:
        store, now = self._store, time.monotonic()
        self._remove(f"{TORN_COPY}*", older_than=_AFTER_EXPIRY)
        if now < self._not_before or not (self._token or self._owed or store.redis.exists(f"{PREFIX}leftovers")):
            return
        state = info(store.redis, "persistence")
        if state.get("aof_rewrite_in_progress") or state.get("aof_rewrite_scheduled"):
            return
        if self._token:
            self._end(state)
            return
        token, after_expiry = secrets.token_hex(8), min(_AFTER_EXPIRY, store.settings.retention_seconds)
        if (cause := store.run("begin_rewrite", token, after_expiry, _RETRY)) == b"erased":
            self._remove(f"{TORN_COPY}*")
        if cause or self._owed:
            self._begin(token)

    def _begin(self, token: str) -> None:
        self._began, self._server = time.monotonic(), self._run_id()
        self._remove("temp-rewriteaof-*")  # Left by a rewrite that was killed.
        if not StoreSpace.of(self._store.redis, self._store.settings).for_a_rewrite:
            self._failed("the disk has no room for the new file")
            return
        try:
            self._store.redis.bgrewriteaof()
        except ResponseError:
            self._failed("the store refuses BGREWRITEAOF")
        else:
            self._token = token

    def _end(self, state: dict[str, object]) -> None:
        token, self._token = self._token or "", None
        # A restarted or different server reports `ok` for a rewrite that it never made.
        if self._server != self._run_id():
            return
        if state.get("aof_last_bgrewrite_status", "ok") != "ok":
            self._failed("the rewrite failed; the store's log says why")
            return
        self._store.run("end_rewrite", token)
        self._owed, now = False, time.monotonic()
        self._not_before = now + min(_REST * (now - self._began), _LONGEST_REST)
        logs.event("store file rewritten")

    def _run_id(self) -> str | None:
        return info(self._store.redis, "server").get("run_id")

    def _failed(self, cause: str) -> None:
        self._not_before = time.monotonic() + _RETRY
        logs.event("erased data may still be in the store's files", level=logging.WARNING, cause=cause)

    def _remove(self, pattern: str, *, older_than: float = -math.inf) -> None:
        for path in self._files.glob(pattern) if self._files else ():
            with suppress(FileNotFoundError):
                if time.time() - path.stat().st_mtime > older_than:
                    path.unlink()
