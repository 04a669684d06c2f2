"""Files that a Redis server wrote. The store refuses them until `watchbill store --upgrade` has converted them.

A Redis container keeps them at the top of its volume, where the store would not look and would start empty. From
Redis 7.4 on, their RDB version is also one that Valkey loads only when told to. Watchbill stores no type that is new
in those versions, and the server stops at any that it does not know.
"""

import re
import shlex
from pathlib import Path

from watchbill.service import CannotStart
from watchbill.service.appendonly import FOLDER
from watchbill.service.directory import FILES

ACCEPTING = {"rdb-version-check": "relaxed"}
REFUSED = re.compile(r"format version (1[2-9]|[2-7]\d)\b")
"""Matches the server's log when it refuses such files. Valkey leaves the RDB versions from 12 to 79 to Redis."""


def left_in(directory: Path) -> bool:
    return (directory / FOLDER).exists() and not (directory / FILES / FOLDER).exists()


def move_in(directory: Path) -> None:
    if left_in(directory):
        (directory / FOLDER).rename(directory / FILES / FOLDER)
    elif not (directory / FILES / FOLDER).exists():
        raise CannotStart(f"There is nothing to upgrade: {directory} holds no `{FOLDER}`.")


def refusal(directory: Path) -> CannotStart:
    return CannotStart(
        f"{directory} holds the files of a Redis server, which must be converted once. Nothing was changed.",
        "Redis cannot read them afterwards, so take a backup first. Then stop that server, and run:",
        f"  watchbill store --upgrade --data-dir {shlex.quote(str(directory))}",
        "With Docker Compose, run these instead:",
        "  docker compose down --remove-orphans",
        "  docker compose run --rm --build --user root --entrypoint chown store -R 10001:10001 /data",
        "  docker compose run --rm store store --upgrade",
    )
