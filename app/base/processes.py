"""Keeps child processes from outliving the process that started them."""

import os
import threading
import time


def end_with(parent: int) -> None:
    """Ends this process soon after `parent` is gone, however that happened."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.25)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
