"""A search for a game's value alone."""

from collections.abc import Callable
from typing import Any

from workers.solvers import tolerances
from workers.solvers.search import Search


class BriefSearch(Search[Any]):
    """It stops once its gap is closed, so no time goes into improving the strategy away from its worst case."""

    def keep_if_better(self, value: float, build: Callable[[], Any]) -> None:
        super().keep_if_better(value, build)
        self._stop_if_closed()

    def prove(self, bound: float, *, error: float = tolerances.INTEGER_ERROR) -> None:
        super().prove(bound, error=error)
        self._stop_if_closed()

    def _stop_if_closed(self) -> None:
        if self.closed:
            self.cancel()
