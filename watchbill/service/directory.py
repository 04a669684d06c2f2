"""A data directory, which is private and which one `serve` or `store` holds."""

import fcntl
import hashlib
import os
import stat
import tempfile
from pathlib import Path
from urllib.parse import unquote, urlsplit

from watchbill.service import CannotStart

FILES, _SOCKET, _LOCK = "store", "store.sock", "lock"
_OURS = {FILES, _SOCKET, _LOCK}
_LONGEST_SOCKET_PATH = 100


def hold(directory: Path) -> int:
    """Create and lock the data directory, and return the lock's descriptor. Raises `CannotStart` if it is held."""
    directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    # The mode of a directory that holds other files is left alone. The store's own folder in it is private anyway.
    if {entry.name for entry in directory.iterdir()} <= _OURS and directory.stat().st_uid == os.getuid():
        directory.chmod(0o700)
    lock = os.open(directory / _LOCK, os.O_CREAT | os.O_RDWR, 0o600)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise CannotStart(
            f"Another `watchbill serve` or `watchbill store` holds {directory}. Stop it, or give another --data-dir."
        ) from None
    return lock


def private(directory: Path) -> Path:
    """Create the directory for this user alone, and return it. Raises `CannotStart` if it is somebody else's."""
    directory.mkdir(mode=0o700, exist_ok=True)
    found = directory.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid():
        raise CannotStart(f"{directory} must be a directory that belongs to this user.")
    directory.chmod(0o700)
    return directory


def socket_path(directory: Path) -> Path:
    """Return the path of the store's socket. It is in a temporary folder if the usual path would be too long."""
    socket = directory / _SOCKET
    if len(os.fsencode(socket)) <= _LONGEST_SOCKET_PATH:
        return socket
    name = f"watchbill-{hashlib.sha256(os.fsencode(directory)).hexdigest()[:16]}"
    return private(Path(tempfile.gettempdir(), name)) / _SOCKET


def files_behind(url: str) -> Path | None:
    """Return the folder of the store's files if this URL names the socket in a data directory, and else None."""
    socket = Path(unquote(urlsplit(url).path))
    ours = url.startswith("unix://") and socket.name == _SOCKET and os.access(socket.with_name(_LOCK), os.F_OK)
    return socket.with_name(FILES) if ours else None
