"""Logs the store's health for the operator."""

import logging

from redis import RedisError

from app.base import logs
from app.store import health
from app.store.connection import Store
from app.store.space import Full, info


class Watch:
    """Logs each change in the store's health, and an external server's weak settings whenever that server changes."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._cause: str | None = None
        self._server: object = self

    def look(self) -> None:
        """Check the store, and log if it has recovered. Raises `Full` or a `RedisError` if it is not ready."""
        if (server := info(self._store.redis, "server").get("run_id")) != self._server:
            for misgiving in [] if self._store.settings.embedded_files else health.misgivings(self._store):
                logs.event(misgiving, level=logging.WARNING)
            self._server = server
        health.require_ready(self._store)
        if self._cause:
            logs.event("store available")
        self._cause = None

    def met(self, failure: Exception) -> None:
        """Log a failure of a sweep, unless its cause is the same as the last one's."""
        if isinstance(failure, RedisError):
            cause = health.cause_of(failure, self._store.settings)
        else:
            cause = failure.detail if isinstance(failure, Full) else "A sweep failed."
        if cause != self._cause:
            known = isinstance(failure, RedisError | Full)
            logs.event("store unavailable", level=logging.WARNING, failure=None if known else failure, cause=cause)
        self._cause = cause
