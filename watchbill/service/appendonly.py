"""Finds the embedded store's append-only file, and repairs its end after a power cut.

A write is acknowledged only once it is on the disk. So a last write that is cut short, or that ends in zeros, was never
acknowledged and can be dropped. Any other damage may hide acknowledged writes, and the store then refuses to start.

The server's own checker cannot tell the two apart. It reports a torn end and a damaged middle in the same words, and
its `--fix` drops everything after either. That is why this module reads the file itself.
"""

import logging
import mmap
import os
import re
import shlex
import shutil
import time
from pathlib import Path

from app.base import logs
from app.store.scrubber import TORN_COPY
from watchbill.service import CannotStart

FOLDER, _MANIFEST = "appendonlydir", "appendonly.aof.manifest"
_COUNT, _LENGTH = re.compile(rb"\*([1-9]\d{0,9})\r\n"), re.compile(rb"\$(\d{1,10})\r\n")
_CUT_HEADER = re.compile(rb"([*$](\d{1,10}\r?)?)?")
_ANOTHER_COMMAND = re.compile(rb"\r\n\*\d+\r\n\$\d+\r\n[A-Za-z]+\r\n")
_CHUNK = 1 << 20
_EMPTY_BASE_BYTES = 200


class _Cut(Exception):
    """The data ends inside a command."""


class _Unreadable(Exception):
    """The data at this place is not a command."""


def newest(files: Path) -> Path | None:
    """Return the part of the append-only file that is being written to, or None if there is none."""
    try:
        names = re.findall(r"^file (\S+) seq \d+ type i", (files / FOLDER / _MANIFEST).read_text("ascii"), re.MULTILINE)
    except (OSError, UnicodeError):
        return None
    return path if names and (path := files / FOLDER / names[-1]).is_file() else None


def check(files: Path) -> None:
    """Refuse a missing manifest and mend a torn end, which the server would not report. It is quick on a sound file."""
    folder = files / FOLDER
    parts = folder.glob("appendonly.aof.*.*")
    if not (folder / _MANIFEST).exists() and any(part.stat().st_size > _EMPTY_BASE_BYTES for part in parts):
        raise damaged(files, f"{folder / _MANIFEST} is missing.")
    if (path := newest(files)) and path.stat().st_size:
        with path.open("rb") as file:
            file.seek(-1, os.SEEK_END)
            torn = file.read() != b"\n"
        if torn:
            mend(files)


def mend(files: Path) -> bool:
    """Drop a torn last write, and return whether there was one. Raises `CannotStart` for any other damage."""
    if (path := newest(files)) is None or not (size := path.stat().st_size):
        return False
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        whole, torn = _read(data)
    if whole == size:
        return False
    if not torn:
        raise damaged(files, f"{path} cannot be read beyond byte {whole:,} of {size:,}.", (path, whole))
    copy = _copy(path, files)
    os.truncate(path, whole)
    kept = "a copy is kept for 12 hours, or until an erasure takes it" if copy else "the disk had no room for a copy"
    logs.event(
        f"dropped the torn end of the store's file; {kept}",
        level=logging.WARNING,
        file=str(path),
        dropped_bytes=size - whole,
        copy=copy and str(copy),
    )
    return True


def _copy(path: Path, files: Path) -> Path | None:
    """Copy the file aside, over any earlier copy of it. Returns the copy, or None if it could not be written."""
    copy = files / f"{TORN_COPY}{path.name}"
    try:
        return Path(shutil.copy(path, copy))
    except OSError:
        copy.unlink(missing_ok=True)
        return None


def damaged(files: Path, how: str, readable: tuple[Path, int] | None = None) -> CannotStart:
    """Return the refusal to start, which says `how` the files are damaged and gives the commands to recover.

    If the damage is in the newest part, `readable` is that part and the number of bytes before the damage.
    """
    own, aside = shlex.quote(str(files)), shlex.quote(f"{files}-damaged-{time.strftime('%Y%m%dT%H%M%S')}")
    lines = [
        f"The embedded store's files are damaged: {how} Nothing was changed. Do one of these, and start again.",
        f"To start empty, or before you copy a backup's `{files.name}` folder into its place:",
        f"  mv {own} {aside}",
    ]
    if readable:
        lines += [
            "To keep all that came before the damage. Later jobs are lost, later erasures and revisions are undone, "
            "and a name drawn later would be drawn anew:",
            f"  cp -Rp {own} {aside} && truncate -s {readable[1]} {shlex.quote(str(readable[0]))}",
        ]
    return CannotStart(*lines, "The folder that is set aside holds every plan. Delete it when you no longer need it.")


def _read(data: mmap.mmap) -> tuple[int, bool]:
    """Return where the last whole transaction ends, and whether all that follows is one write that was torn."""
    end = len(data)
    while end and not data[end - 1]:
        start = max(end - _CHUNK, 0)
        end = start + len(data[start:end].rstrip(b"\0"))
    whole = at = 0
    within = False
    try:
        while at < end:
            name, at = _command(data, at, end)
            within = name == b"MULTI" or (within and name != b"EXEC")
            whole = whole if within else at
    except _Cut:
        # A length that was damaged can reach past the end too, but then over other commands.
        return whole, not _ANOTHER_COMMAND.search(data, at, end)
    except _Unreadable:
        return whole, False
    return whole, True


def _command(data: mmap.mmap, at: int, end: int) -> tuple[bytes, int]:
    """Return the name of the command at `at`, and where the next one starts."""
    count, at = _number(_COUNT, data, at, end)
    name = b""
    for place in range(count):
        length, start = _number(_LENGTH, data, at, end)
        if (at := start + length + 2) > end:
            raise _Cut
        if data[at - 2 : at] != b"\r\n":
            raise _Unreadable
        if place == 0:
            name = data[start : at - 2].upper()
    return name, at


def _number(header: re.Pattern[bytes], data: mmap.mmap, at: int, end: int) -> tuple[int, int]:
    if found := header.match(data, at, end):
        return int(found[1]), found.end()
    raise _Cut if _CUT_HEADER.fullmatch(data, at, end) else _Unreadable
