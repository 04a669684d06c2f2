"""The connection to Redis, the names of keys, and the script that makes every transition."""

import hashlib
from importlib.resources import files
from typing import Any

from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from app.base.settings import Settings
from app.store.pool import PrimaryPool

PREFIX = "watchbill:"
FINISHED_CHANNEL = f"{PREFIX}finished"

_PARTS = ("records", "usage", "leftovers", "events", "chains", "transitions")
_SCRIPT = "\n".join(files("app.store").joinpath(f"{part}.lua").read_text() for part in _PARTS)


def connect(settings: Settings) -> Any:
    """Nothing is retried unseen: a write that timed out may have happened, and callers know what is safe."""
    assert settings.redis_url is not None
    return Redis.from_pool(
        PrimaryPool.from_url(
            settings.redis_url, socket_connect_timeout=2, socket_timeout=5, retry=Retry(NoBackoff(), 0)
        )
    )


def digest(text: str) -> str:
    """Users' text enters a key only through this."""
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:32]


def job_key(job_id: str) -> str:
    return f"{PREFIX}job:{job_id}"


class Store:
    """One connection pool, with the settings and the script."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.redis = connect(settings)
        self._script = self.redis.register_script(_SCRIPT)

    def run(self, operation: str, *arguments: str | bytes | float, within: Any = None) -> Any:
        """One of the operations in transitions.lua, at once or `within` a transaction."""
        return self._script(args=[operation, *arguments], client=within)


def flattened(fields: dict[str, Any]) -> list[Any]:
    return [part for pair in fields.items() for part in pair]
