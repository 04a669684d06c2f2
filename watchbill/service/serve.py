"""Starts the whole service, or workers alone, or the store alone."""

import ipaddress
import os
import socket
import threading
from pathlib import Path

from redis import RedisError

from app.base import logs
from app.base.settings import Settings
from app.store.connection import connect, job_key
from watchbill.service import CannotStart
from watchbill.service.child import Child
from watchbill.service.cores import usable_cores
from watchbill.service.directory import files_behind
from watchbill.service.embedded import Embedded
from watchbill.service.supervisor import Supervisor


def serve(settings: Settings, *, host: str, port: int, workers: int | None, data_dir: Path | None, demo: bool) -> None:
    logs.configure()
    supervisor = Supervisor()
    # The supervisor holds the port, so callers wait rather than fail while the API restarts.
    listener = _listen(host, port, open_to_others=bool(settings.grants) or settings.allow_no_keys)
    store = None
    if settings.redis_url is None:
        store = Embedded(data_dir or _usual_data_dir(), settings)
        store.start()
        settings = store.settings
    else:
        settings = _for_a_store_elsewhere(settings)
    url = _address(listener) + settings.root_path
    print(f"Watchbill is at {url}, with the console at {url}/console and Swagger UI at {url}/docs", flush=True)
    if demo:
        # Only here, since it loads every schema, and the supervisor needs none.
        from watchbill.service.demo import demonstrate

        threading.Thread(target=demonstrate, args=[url, next(iter(settings.grants), None)], daemon=True).start()
    api = Child.of_python("api", settings, listener.fileno())
    supervisor.run(settings, workers=usable_cores() if workers is None else workers, api=api, store=store)
    if store:
        store.release()


def work(settings: Settings, *, workers: int | None) -> None:
    if settings.redis_url is None:
        raise CannotStart("`watchbill worker` needs WATCHBILL_REDIS_URL: the Redis that the API uses.")
    settings = _for_a_store_elsewhere(settings)
    logs.configure()
    Supervisor().run(settings, workers=workers or usable_cores())


def run_store(settings: Settings, *, data_dir: Path | None) -> None:
    logs.configure()
    supervisor, store = Supervisor(), Embedded(data_dir or _usual_data_dir(), settings)
    store.start()
    print(f"The store is at WATCHBILL_REDIS_URL={store.url}", flush=True)
    supervisor.run(store.settings, workers=0, store=store)
    store.release()


def upgrade_store(settings: Settings, *, data_dir: Path | None) -> None:
    """Convert a Redis server's files. It is safe to rerun after an interruption, as files are replaced in one step."""
    logs.configure()
    store = Embedded(data_dir or _usual_data_dir(), settings, upgrading=True)
    try:
        store.start()
        store.rewrite()
        jobs = sum(1 for _ in connect(store.settings).scan_iter(job_key("*"), count=1000))
    finally:
        store.stop()
        store.release()
    print(f"The store's files are upgraded. Jobs in them: {jobs:,}.")


def _for_a_store_elsewhere(settings: Settings) -> Settings:
    """Check the URL of an external store. If it is a `watchbill store`, note its folder so that its disk is watched.

    This does not connect, since a Redis that is unreachable now may come up later.
    """
    try:
        connect(settings).connection_pool.make_connection()
    except (TypeError, ValueError, RedisError):
        raise CannotStart("WATCHBILL_REDIS_URL: an option after its `?` is unknown, or has a bad value.") from None
    return settings.model_copy(update={"embedded_files": files_behind(settings.redis_url or "")})


def _listen(host: str, port: int, *, open_to_others: bool) -> socket.socket:
    try:
        found = socket.getaddrinfo(host or None, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
        family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        if not open_to_others and not ipaddress.ip_address(address[0]).is_loopback:
            raise CannotStart(
                f"With no API keys, anyone who can reach {host} could read and redraw every plan. "
                "Set WATCHBILL_API_KEYS=owner:key, or pass --allow-no-keys if that is what you want."
            )
        return socket.create_server(address, family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        raise CannotStart(f"Cannot listen on {host}, port {port}: {error}") from None


def _address(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _usual_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share", "watchbill")
