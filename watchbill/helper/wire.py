"""Messages between a caller and its helper. The caller speaks, and the helper replies once.

    caller                                     helper
    {"do": "solve", ...} and the request       {"progress": ...}, at once
    {"do": "wait"} or {"do": "cancel"}         {"progress": ...} after a moment, or the outcome

The outcome has `reusable`, and one of `result` (with the certificate attached), `problem` and `bad_setting`.
"""

import os
import socket
import struct

import orjson

from watchbill.json_object import Json

_SIZES = struct.Struct("!QQ")
_NO_SIGPIPE = getattr(socket, "MSG_NOSIGNAL", 0)


class Closed(Exception):
    """The other process is gone."""


def settings() -> dict[str, str]:
    """Return this process's `WATCHBILL_MAX_*` variables. They go with each request, since they may have changed."""
    return {name: value for name, value in os.environ.items() if name.upper().startswith("WATCHBILL_MAX_")}


def send(channel: socket.socket, message: Json, attachment: bytes = b"") -> None:
    text = orjson.dumps(message)
    try:
        for part in filter(None, (_SIZES.pack(len(text), len(attachment)), text, attachment)):
            channel.sendall(part, _NO_SIGPIPE)
    except ConnectionError:
        raise Closed from None


def receive(channel: socket.socket) -> tuple[Json, bytes]:
    text_size, attachment_size = _SIZES.unpack(_read(channel, _SIZES.size))
    return orjson.loads(_read(channel, text_size)), _read(channel, attachment_size)


def _read(channel: socket.socket, size: int) -> bytes:
    parts = []
    while size:
        try:
            parts.append(channel.recv(min(size, 1 << 20)))
        except ConnectionError:
            raise Closed from None
        if not parts[-1]:
            raise Closed
        size -= len(parts[-1])
    return b"".join(parts)
