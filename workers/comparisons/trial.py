"""What one comparison has to work with."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from app.base import Json
from app.messages.requests import Game, JobRequest, Options
from app.plans.sensitivity.exposure import Exposure
from workers.solvers.linear import StopToken
from workers.solvers.search import Incumbent


@dataclass(frozen=True)
class Worth:
    """The outcome of a search for a game's value alone."""

    figures: Json
    """The audited `value`, `bound`, `status` and related fields of a result."""
    strategy: Incumbent[Any]
    """As the solver found it."""


class _Run(Protocol):
    def cancel(self) -> None: ...
    def finish(self) -> Any: ...
    def worth(self) -> Worth: ...


NewRun = Callable[[JobRequest], _Run]


class Trial:
    """`result` is the job's own, or is empty if the job has none yet."""

    def __init__(self, result: Json, stop: StopToken, new_run: NewRun) -> None:
        self.result, self.stop, self._new_run = result, stop, new_run
        self._run: _Run | None = None
        self.exposure: Callable[[], Exposure] | None = None
        """Each way that finds a plan sets this. It is called only if the sensitivity is wanted."""

    def solve(self, game: Game) -> Json:
        """An audited result, by `auto`."""
        result: Json = self._start(game, Options().gap).finish().result
        return result

    def worth(self, game: Game, gap: float) -> Worth:
        """Return the audited value of a game, by `auto`."""
        return self._start(game, gap).worth()

    def _start(self, game: Game, gap: float) -> _Run:
        options = Options(time_limit=max(self.stop.seconds_left, 1e-3), gap=gap, deployments=0, draws="mix")
        self._run = self._new_run(JobRequest.model_construct(game=game, options=options))
        self.stop.check()
        return self._run

    def unproven(self, most: Json, found: float) -> Json:
        """Return the figures of a way whose best plan is not proven: an upper bound, and the best value `found`."""
        return most | {"found": found}

    def cancel(self) -> None:
        self.stop.cancel()
        if self._run:
            self._run.cancel()
