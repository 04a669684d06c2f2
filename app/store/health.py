"""Describes what is wrong with the store. Redis's own messages may quote a command, so none is passed on."""

from redis import AuthenticationError, RedisError, ResponseError
from redis.exceptions import BusyLoadingError, NoPermissionError, OutOfMemoryError, ReadOnlyError

from app.base.settings import Settings
from app.store.connection import FINISHED_CHANNEL, PREFIX, Store, connect
from app.store.space import DISK_FULL, MEMORY_FULL, Full, StoreSpace, info

_CAUSES = {
    OutOfMemoryError: MEMORY_FULL,
    ReadOnlyError: "The store's address leads to a replica, as it does during a failover.",
    AuthenticationError: "The store refuses the user or the password in WATCHBILL_REDIS_URL.",
    BusyLoadingError: "The store is loading its files.",
}
_DURABLE = {"appendonly": "yes", "appendfsync": "always", "maxmemory-policy": "noeviction"}


def cause_of(failure: RedisError, settings: Settings) -> str:
    """Return the sentence that tells a caller why the store failed."""
    for kind, cause in _CAUSES.items():
        if isinstance(failure, kind):
            return cause
    if not isinstance(failure, ResponseError):
        return "The store cannot be reached."
    # The embedded store has no replicas: asking for one is how its supervisor holds writes back from a full disk.
    if "MISCONF" in str(failure) or ("NOREPLICAS" in str(failure) and settings.embedded_files):
        return DISK_FULL
    if isinstance(failure, NoPermissionError) or "ACL failure" in str(failure) or "script can't" in str(failure):
        return "The user in WATCHBILL_REDIS_URL lacks the right to a command or a key that Watchbill needs."
    return "The store refuses to write."


def require_ready(store: Store) -> None:
    """Raise `Full` or a `RedisError` if the store could not accept a new job."""
    _space_if_writable(store).require_for_job()


def require_startable(store: Store) -> None:
    """Raise `Full` or a `RedisError` if the store could not take the writes of starting a queued job."""
    _space_if_writable(store).require_for_start()


def _space_if_writable(store: Store) -> StoreSpace:
    store.redis.delete(f"{PREFIX}nothing")  # It is refused as any write is, and otherwise writes nothing.
    return StoreSpace.of(store.redis, store.settings)


def trouble(store: Store) -> str | None:
    """Return why a job would be refused or not run, or None. It opens a new connection, as workers do."""
    try:
        with connect(store.settings) as redis:
            redis.exists(f"{PREFIX}nothing")
        require_ready(store)
    except Full as full:
        return full.detail
    except RedisError as failure:
        return cause_of(failure, store.settings)
    return None


def misgivings(store: Store) -> list[str]:
    """Return a warning for each setting or permission of this Redis that weakens Watchbill's guarantees."""
    found, known = [], _configuration(store)
    if wrong := [f"{name} {value}" for name, value in _DURABLE.items() if known.get(name, value) != value]:
        found.append(f"this Redis can lose accepted jobs: set {' and '.join(wrong)}")
    if unknown := [f"{name} {value}" for name, value in _DURABLE.items() if name not in known]:
        found.append(f"this Redis does not show whether it has {' and '.join(unknown)}: if not, it can lose jobs")
    if not info(store.redis, "memory"):
        found.append("this Redis user may not send INFO, so no memory is kept free for named draws: allow +info")
    try:
        with store.redis.pubsub() as channel:
            channel.subscribe(FINISHED_CHANNEL)
            channel.get_message(timeout=5)
        store.redis.publish(FINISHED_CHANNEL, "")
    except ResponseError:
        found.append(f"this Redis user may not use a channel, so waits end late: allow +@pubsub &{FINISHED_CHANNEL}")
    return found


def _configuration(store: Store) -> dict[str, str]:
    """Read the durability settings. Managed services refuse CONFIG, but INFO shows two of the three."""
    known = {}
    if (enabled := info(store.redis, "persistence").get("aof_enabled")) is not None:
        known["appendonly"] = "yes" if enabled else "no"
    if policy := info(store.redis, "memory").get("maxmemory_policy"):
        known["maxmemory-policy"] = policy
    try:
        return known | dict(store.redis.config_get(*_DURABLE))
    except ResponseError:
        return known
