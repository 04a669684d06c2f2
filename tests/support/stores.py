import socket
import subprocess
from contextlib import contextmanager, suppress

from redis import Redis

from app.base.settings import Settings
from app.store.compression import decompressed
from app.store.connection import FINISHED_CHANNEL, PREFIX, Store, job_key
from testbed.service import eventually
from watchbill.service.embedded import Embedded


def store_of(service):
    """A connection to a service's embedded store."""
    return Redis(unix_socket_path=service.store_socket())


def traces(redis, job_id):
    """The keys that name the job, or hold its id."""
    readers = {
        b"zset": lambda key: redis.zrange(key, 0, -1),
        b"list": lambda key: redis.lrange(key, 0, -1),
        b"set": redis.smembers,
        b"string": redis.get,
    }
    return [key for key in redis.scan_iter() if job_id in f"{key} {readers.get(redis.type(key), len)(key)}"]


def tuned(store, **settings):
    """The same store under other settings. They are not validated, so a lease can be one that is already over."""
    return Store(store.settings.model_copy(update=settings))


def contents(store):
    """Every key with its value and its expiry."""
    redis = store.redis
    readers = {
        b"hash": redis.hgetall,
        b"zset": lambda key: redis.zrange(key, 0, -1, withscores=True),
        b"list": lambda key: redis.lrange(key, 0, -1),
        b"set": redis.smembers,
        b"string": redis.get,
    }
    return {key: (readers[redis.type(key)](key), redis.pexpiretime(key)) for key in redis.scan_iter()}


def record(store, job_id):
    return decompressed({name.decode(): value for name, value in store.redis.hgetall(job_key(job_id)).items()})


def listings(store, job_id):
    """The job's score in each sorted set that holds it. Its owner's sets are called `own:STATUS`."""
    found = {}
    for key in store.redis.scan_iter(f"{PREFIX}*", _type="zset"):
        name, *rest = key.decode().removeprefix(PREFIX).split(":")
        for member, score in store.redis.zrange(key, 0, -1, withscores=True):
            if member.decode().endswith(job_id):
                found[f"own:{rest[1]}" if name == "owner" else name] = score
    return found


def counters(store, *, of_events=False):
    every = store.redis.hgetall(f"{PREFIX}metrics").items()
    return {name.decode(): float(amount) for name, amount in every if name.startswith(b"events:") == of_events}


def now(store):
    """By the store's clock, in microseconds."""
    seconds, microseconds = store.redis.time()
    return seconds * 10**6 + microseconds


@contextmanager
def announcements(store):
    """A list that, after the block, holds the ids that were announced as finished within it."""
    heard = []
    with store.redis.pubsub() as channel:
        channel.subscribe(FINISHED_CHANNEL)
        channel.get_message(timeout=30)
        yield heard
        store.redis.publish(FINISHED_CHANNEL, "end")
        while (job_id := channel.get_message(timeout=30)["data"].decode()) != "end":
            heard.append(job_id)


def on_disk(directory):
    """All that the files in it hold. A rewrite may take one away while they are read."""
    while True:
        with suppress(FileNotFoundError):
            return b"".join(
                path.read_bytes() for path in directory.rglob("*") if not (path.is_dir() or path.is_socket())
            )


@contextmanager
def embedded(directory, **settings):
    """An embedded store with no service. It is killed at the end, as by a power cut."""
    server = Embedded(directory, Settings(**settings))
    try:
        server.start()
        yield server, Store(server.settings)
    finally:
        server.child.stop_by(0)
        server.release()


@contextmanager
def own_redis(program, directory, *options):
    """The system's Redis, as an operator would run it. Gives its port."""
    directory.mkdir()
    port = free_port()
    command = [program, "--bind", "127.0.0.1", "--port", port, "--unixsocket", "socket", "--save", "", *options]
    with subprocess.Popen(command, cwd=directory, stdout=subprocess.DEVNULL) as process:
        try:
            eventually((directory / "socket").exists)
            yield port
        finally:
            process.kill()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return str(probe.getsockname()[1])


def expire_all(store, *, hours_ago=0):
    for entry in store.redis.zrange(f"{PREFIX}expiring", 0, -1):
        store.redis.zadd(f"{PREFIX}expiring", {entry: now(store) - hours_ago * 3600 * 10**6})
    store.run("purge")
