"""The server's handling of a URL that is too long to reach the application."""

import orjson
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from app.base.problems import Problem

_LONGEST_URL = 65_535
"""The parser keeps positions in 16 bits."""


class Protocol(HttpToolsProtocol):
    """Refuses such a URL with a problem document, as any other bad request is refused, and not with plain text."""

    def send_400_response(self, msg: str) -> None:
        if len(getattr(self, "url", b"")) <= _LONGEST_URL:
            super().send_400_response(msg)
            return
        detail = f"The URL is over {_LONGEST_URL:,} bytes. A table's options can be uploaded as `reading` instead."
        body = orjson.dumps(Problem("invalid_request", detail).body)
        head = "HTTP/1.1 422 Unprocessable Content\r\ncontent-type: application/problem+json\r\nconnection: close\r\n"
        self.transport.write(f"{head}content-length: {len(body)}\r\n\r\n".encode() + body)
        self.transport.close()
