"""Keeps the store, the API and the workers running, sweeps the store, and stops them all in order."""

import signal
import threading
import time

from app.base.settings import Settings
from app.store.connection import Store
from app.store.janitor import Janitor
from app.store.scrubber import Scrubber
from watchbill.service.child import Child
from watchbill.service.embedded import Embedded
from watchbill.service.watch import Watch

_TICK = 0.1
_SWEEP = 0.5
_STOPPING = 5


class Supervisor:
    """Keeps the children running, and stops them in order."""

    def __init__(self) -> None:
        self._stopping = False
        self._express_wanted = False
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            if number == signal.SIGTERM or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._stop)

    def run(self, settings: Settings, *, workers: int, api: Child | None = None, store: Embedded | None = None) -> None:
        """Run the children until SIGTERM or Ctrl-C, and return when all have stopped."""
        users = [*([api] if api else []), *(Child.of_python("worker", settings) for _ in range(workers))]
        stores, express = [store.child] if store else [], Child.of_python("express", settings)
        # The files of our own store are scrubbed by the one process that holds them.
        scrubbing = store is not None or (settings.scrub_redis and not settings.embedded_files)
        threading.Thread(target=self._sweep, args=[Store(settings), scrubbing], name="janitor", daemon=True).start()
        try:
            while not self._stopping:
                if store:
                    store.keep_running()
                for child in users:
                    child.keep_running()
                if not express.running() and self._express_wanted and workers:
                    express.keep_running()
                time.sleep(_TICK)
        finally:
            # Workers hand their jobs back as they stop, so the store goes last.
            for group in ([*users, express], stores):
                for child in group:
                    child.ask_to_stop()
                deadline = time.monotonic() + _STOPPING
                for child in group:
                    child.stop_by(deadline)

    def _stop(self, *_: object) -> None:
        self._stopping = True

    def _sweep(self, store: Store, scrubbing: bool) -> None:
        janitor, watch = Janitor(store), Watch(store)
        scrubber = Scrubber(store) if scrubbing else None
        while not self._stopping:
            try:
                self._express_wanted = janitor.sweep()
                if scrubber:
                    scrubber.sweep()
                watch.look()
            except Exception as failure:  # noqa: BLE001  The janitor must outlast whatever one sweep meets.
                watch.met(failure)
            time.sleep(_SWEEP)
