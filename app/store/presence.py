"""Tracks which workers are alive. RQ's own register keeps a killed worker for over a minute."""

from app.store.connection import PREFIX, Store

_WORKERS = f"{PREFIX}workers"
_SECONDS = 8


def announce(store: Store, worker: str) -> None:
    """Mark the worker as alive for the next few seconds. This works even when the store is full."""
    store.run("announce_worker", worker, _SECONDS)


def leave(store: Store, worker: str) -> None:
    store.redis.zrem(_WORKERS, worker)


def workers(store: Store) -> int:
    """Return the number of workers that are alive."""
    return int(store.redis.zcount(_WORKERS, store.redis.time()[0], "+inf"))
