"""What the supervisor's child processes run: `python -m watchbill.service.children ROLE PARENT [SOCKET]`."""

import gc
import socket
import sys

from watchbill import packages

# This is not in `main`, because the API's own subprocesses import this module and need it too.
packages.prefer_own()

_API_ALLOCATIONS = 50_000
"""Allocations between garbage collections. At Python's default of 700, one request sets off many that find nothing."""


def _freeze_imports() -> None:
    """Exempt all that has been imported from garbage collection, since it lives as long as the process."""
    gc.freeze()
    gc.enable()


def _serve_api(descriptor: int) -> None:
    import uvicorn

    from app.base.settings import Settings
    from app.http.api import create
    from app.http.protocol import Protocol

    api = create(Settings())

    class Server(uvicorn.Server):
        """Ends waiting requests before it shuts down, so that their callers learn their job's id."""

        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            api.state.context.wakeups.close()
            await super().shutdown(sockets)

    config = uvicorn.Config(
        api, http=Protocol, log_config=None, access_log=False, server_header=False, timeout_graceful_shutdown=3
    )
    _freeze_imports()
    gc.set_threshold(_API_ALLOCATIONS)
    Server(config).run([socket.socket(fileno=descriptor)])


def main(role: str, parent: str, descriptor: str = "") -> None:
    gc.disable()
    from app.base import logs, processes

    logs.configure()
    processes.end_with(int(parent))
    if role == "api":
        _serve_api(int(descriptor))
    else:
        from workers.worker import warm_up, work

        warm_up()
        _freeze_imports()
        work(express=role == "express")


if __name__ == "__main__":
    main(*sys.argv[1:])
