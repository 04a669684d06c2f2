"""Checks whether the embedded store can go on writing. A store that syncs every write exits when one fails."""

import ctypes
import os
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from app.base.settings import MIB
from watchbill.service import appendonly

_RESERVE, _SHARE_OF_A_SMALL_DISK = 32 * MIB, 1 / 16
_FOR_DATA, _LEAST_DATA = 0.3, 8 * MIB
"""The share of the disk for data, and its minimum. The file doubles before a rewrite, which adds a second file."""
_USUAL_REWRITE_SIZE = 64 * MIB
_LEAST = MIB // 4
"""Less free space than this might be used up between two checks."""
_FALLOC_FL_KEEP_SIZE = 1


class Disk:
    """The store's disk. On Linux, blocks are reserved past the end of the store's file, so others cannot take them."""

    def __init__(self, files: Path) -> None:
        self._files, size = files, shutil.disk_usage(files).total
        self._reserve = min(_RESERVE, int(size * _SHARE_OF_A_SMALL_DISK))
        self.most_data = max(int(size * _FOR_DATA), _LEAST_DATA)
        """The most bytes of data.

        With more, the store could fill the disk itself and have no room left to shrink in.
        """
        self.rewrite_size = min(_USUAL_REWRITE_SIZE, size // 8)
        """A file under this size is never rewritten for its size alone."""

    def has_room(self) -> bool:
        """Tell whether the disk has room for more writes, and top up the reserve."""
        try:
            free, reserved = shutil.disk_usage(self._files).free, 0
        except OSError:
            return False
        if path := appendonly.newest(self._files):
            with suppress(OSError):  # A rewrite has just replaced it.
                reserved = _reserve(path, self._reserve, free)
        return free + reserved >= _LEAST

    def takes_a_write(self) -> bool:
        """Try a write, to find what free space does not show: a quota, a file size limit or a failed disk.

        The write is large. Otherwise the write that ended the store would be tried again, and would end it again.
        """
        size = max(self._reserve, _LEAST)
        try:
            with tempfile.TemporaryFile(dir=self._files, buffering=0) as probe:
                probe.seek(path.stat().st_size if (path := appendonly.newest(self._files)) else 0)
                written = probe.write(os.urandom(size))
                os.fsync(probe.fileno())
        except OSError:
            return False
        return written == size


def _reserve(path: Path, wanted: int, free: int) -> int:
    """Reserve up to `wanted` bytes past the end of the file, and return how many were reserved before."""
    found = path.stat()
    held = max(512 * found.st_blocks - found.st_size, 0)
    wanted = min(wanted, (free + held) // 2)
    if sys.platform == "linux" and held < 0.9 * wanted:
        with path.open("r+b") as file:
            span = ctypes.c_int64(found.st_size), ctypes.c_int64(wanted)
            ctypes.CDLL(None).fallocate(file.fileno(), _FALLOC_FL_KEEP_SIZE, *span)
    return held
