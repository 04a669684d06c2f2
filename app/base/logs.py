"""Logging to standard error, with one JSON object on each line."""

import json
import logging
import os
import traceback
from datetime import UTC, datetime
from typing import TextIO


class _Json(logging.Formatter):
    """Writes a record as one line."""

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "process": record.process,
            # RQ appends whole tracebacks to its messages.
            "message": record.getMessage().partition("\n")[0],
            **getattr(record, "fields", {}),
        }
        if record.exc_info and record.exc_info[1]:
            # An exception's message may quote the game, so only its type and its frames are kept.
            entry["exception"] = type(record.exc_info[1]).__name__
            entry["frames"] = [f"{at.filename}:{at.lineno}" for at in traceback.extract_tb(record.exc_info[2])]
        return json.dumps(entry)


def configure(stream: TextIO | None = None) -> None:
    """Send the process's logs to the stream, or to standard error, as JSON lines."""
    handler = logging.StreamHandler(stream)
    handler.setFormatter(_Json())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("watchbill").setLevel(logging.INFO)


def divert_other_output(errors: int) -> None:
    """Let only the log out of this process, since native solvers print regardless of their options.

    Standard error goes to the descriptor `errors`, and standard output nowhere.
    """
    configure(os.fdopen(os.dup(2), "w"))
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(errors, 2)


def event(message: str, *, level: int = logging.INFO, failure: BaseException | None = None, **fields: object) -> None:
    """Log one event. `fields` must hold no key, no passenger, and nothing of a game, a strategy or a seed."""
    logging.getLogger("watchbill").log(level, message, exc_info=failure, extra={"fields": fields})
