"""A deployment as CSV that a spreadsheet opens rightly."""

import csv
import io
from collections.abc import Iterator
from typing import Any

_FORMULA_STARTS = tuple("=+-@\t\r\n＝＋－＠")


def as_csv(deployment: dict[str, Any]) -> bytes:
    """With a byte-order mark, without which Excel takes UTF-8 for a code page."""
    text = io.StringIO()
    csv.writer(text).writerows([_as_text(cell) for cell in row] for row in _rows(deployment))
    return text.getvalue().encode("utf-8-sig")


def _as_text(cell: str | int) -> str | int:
    """An apostrophe keeps an id from being run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def _rows(deployment: dict[str, Any]) -> Iterator[list[Any]]:
    match deployment:
        case {"windows": windows}:
            yield ["window", "target", "risk_level", "team", "people"]
            for window in windows:
                for row in window["assignments"]:
                    yield from (
                        [window["id"], row["target"], row["risk_level"], *each] for each in row["teams"].items()
                    )
        case {"assignments": assignments}:
            yield ["resource", "schedule"]
            yield from ([resource, schedule] for resource, taken in assignments.items() for schedule in taken)
        case {"posts": posts}:
            yield from ([post] for post in ["post", *posts])
        case {"cells": cells}:
            yield from [["asset", "object", "amount"], *cells]
        case _:
            yield from [["action"], [deployment["action"]]]
