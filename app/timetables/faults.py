"""The faults of one table, each with its row and column."""

from collections.abc import Iterable
from typing import NoReturn

from app.base import Json
from app.base.problems import Problem
from app.games.faults import MOST


class TableFaults:
    """Collects a table's faults, each with its row and column."""

    def __init__(self) -> None:
        self._errors: list[Json] = []
        self.hint = ""
        """A way past them."""

    def add(self, cause: str, row: int | None = None, column: str | None = None) -> None:
        place = ", ".join(filter(None, [f"Row {row}" if row else "", f"column {column[:80]!r}" if column else ""]))
        where = {name: part for name, part in (("row", row), ("column", column)) if part}
        self._errors.append({"pointer": "", **where, "detail": f"{place}: {cause}" if place else cause})
        if len(self._errors) >= MOST:
            self.refuse()

    def raise_any(self) -> None:
        if self._errors:
            self.refuse()

    def refuse(self) -> NoReturn:
        first, count = self._errors[0]["detail"], len(self._errors)
        detail = first if count == 1 else f"{count} faults, listed in `errors`. The first: {first}"
        raise Problem("invalid_request", f"{detail} {self.hint}".strip(), {"errors": self._errors})


def refuse(cause: str, row: int | None = None, column: str | None = None) -> NoReturn:
    """Refuse the table for one fault."""
    faults = TableFaults()
    faults.add(cause, row, column)
    faults.refuse()


def listed(items: Iterable[str], most: int) -> str:
    """For a message."""
    every = list(items)
    return ", ".join(every[:most]) + (f" and {len(every) - most:,} more" if len(every) > most else "")
