"""ASGI middleware for path prefixes and HEAD requests."""

from starlette.types import ASGIApp, Receive, Scope, Send


class UnderPrefix:
    """Serves every path with and without `root_path`, since some proxies take it off and some do not."""

    def __init__(self, app: ASGIApp, root_path: str) -> None:
        self._app, self._root = app, root_path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and self._root:
            path = scope["path"]
            if f"{path}/".startswith(f"{self._root}/"):
                path = path.removeprefix(self._root) or "/"
            scope = {**scope, "root_path": self._root, "path": self._root + path}
        await self._app(scope, receive, send)


class HeadAsGet:
    """Routes a HEAD request as a GET. The server still knows that it is a HEAD, and sends no body."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._app({**scope, "method": "GET"} if scope.get("method") == "HEAD" else scope, receive, send)
