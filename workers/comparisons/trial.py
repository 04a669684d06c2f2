"""What one comparison has to work with."""

from collections.abc import Callable
from typing import Any, Protocol

from app.base import Json
from app.messages.requests import Game, JobRequest, Options
from workers.solvers.linear import StopToken


class _Run(Protocol):
    def cancel(self) -> None: ...
    def finish(self) -> Any: ...


NewRun = Callable[[JobRequest], _Run]


class Trial:
    """`result` is the job's own."""

    def __init__(self, result: Json, stop: StopToken, new_run: NewRun) -> None:
        self.result, self.stop, self._new_run = result, stop, new_run
        self._run: _Run | None = None

    def solve(self, game: Game) -> Json:
        """An audited result, by `auto`."""
        options = Options(time_limit=max(self.stop.seconds_left, 1e-3), deployments=0, draws="mix")
        self._run = self._new_run(JobRequest.model_construct(game=game, options=options))
        self.stop.check()
        result: Json = self._run.finish().result
        return result

    def unproven(self, most: Json, found: float) -> Json:
        """Return the figures of a way whose best plan is not proven: an upper bound, and the best value `found`."""
        return most | {"found": found}

    def cancel(self) -> None:
        self.stop.cancel()
        if self._run:
            self._run.cancel()
