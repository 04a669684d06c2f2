"""Adds to a result how far it can be trusted. Whatever goes wrong here, the job keeps its strategy."""

import logging
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from app.base import Json, logs
from app.base.notices import notice, with_notices
from app.base.problems import Problem
from app.games.trust import Maximin, Uncertainty
from app.kinds import KINDS
from app.messages.requests import JobRequest
from app.plans.sensitivity.errors import robustness
from app.plans.sensitivity.exposure import Exposure
from app.plans.sensitivity.study import study
from workers.comparisons.trial import NewRun, Trial, Worth
from workers.solvers.linear import NumericalTrouble, Stopped, StopToken
from workers.waiting import LeftBehind, wait_for

T = TypeVar("T")

_MAXIMIN_SHARE, _LEAST_MAXIMIN_SECONDS = 0.1, 0.5
"""The search for the maximin plan gets this share of the time that the job has taken, or at least these seconds."""
_MOST_OVERTIME = 2.0
"""It may go on past the job's time limit for only these seconds."""
_AUDIT_SECONDS = 10
_SENSITIVITY_SECONDS = 60


class Assessor:
    """Assesses one job's strategy. Another thread may `cancel` at any time."""

    def __init__(self, request: JobRequest, new_run: NewRun) -> None:
        self._game, self._gap, self._kind = request.game, request.options.gap, KINDS[request.game.kind]
        self._new_run = new_run
        self._trial: Trial | None = None
        self._cancelled = False

    def cancel(self) -> None:
        self._cancelled = True
        if self._trial:
            self._trial.cancel()

    def maximin(self, taken: float, left: float) -> Worth | None:
        """Seek the plan that assumes nothing about the attacker. The job has `taken` seconds, and has some `left`."""
        zero_sum = self._kind.zero_sum
        assert zero_sum is not None
        seconds = min(max(_MAXIMIN_SHARE * taken, _LEAST_MAXIMIN_SECONDS), max(left, 0) + _MOST_OVERTIME)
        return self._attempt(lambda trial: trial.worth(zero_sum(self._game), self._gap), seconds)

    def with_robustness(self, result: Json, exposure: Exposure, worth: Worth | None) -> Json:
        """Return a general-sum result with its `robustness`. `worth` is that of the maximin plan."""
        maximin = None
        if worth:
            figures = worth.figures
            maximin = Maximin(value=figures["value"], bound=figures["bound"], proven=figures["status"] == "optimal")
        return result | {"robustness": robustness(exposure, maximin).model_dump()}

    def with_sensitivity(
        self, result: Json, exposure: Exposure | None, sizes: Uncertainty, rivals: Mapping[str, Callable[[], Exposure]]
    ) -> Json:
        """Return the result with its `sensitivity`, and with the figures of the comparisons named in `rivals`."""
        if exposure is None:
            text = f"A game of kind {self._game.kind!r} has no payoffs, so it has no sensitivity to them."
            return with_notices(result, [notice("no_sensitivity", text)])
        found = self._attempt(
            lambda trial: study(exposure, [each() for each in rivals.values()], sizes, trial.stop.check),
            _SENSITIVITY_SECONDS,
        )
        if found is None:
            why = "the job was cancelled" if self._cancelled else f"it was not found in {_SENSITIVITY_SECONDS} s"
            return with_notices(result, [notice("no_sensitivity", f"The sensitivity is left out: {why}.")])
        figures = {name: rival.as_fields() for name, rival in zip(rivals, found[1], strict=True)}
        compared = {"comparisons": [each | figures.get(each["name"], {}) for each in result.get("comparisons", ())]}
        return result | {"sensitivity": found[0].model_dump(exclude_none=True)} | (compared if figures else {})

    def _attempt(self, work: Callable[[Trial], T], seconds: float) -> T | None:
        self._trial = trial = Trial({}, StopToken(time.monotonic() + seconds), self._new_run)
        if self._cancelled:
            return None
        try:
            return wait_for(
                partial(work, trial), until=lambda: self._cancelled or trial.stop.seconds_left < -_AUDIT_SECONDS
            )
        except (Stopped, LeftBehind, NumericalTrouble, Problem, MemoryError):
            return None
        except Exception as failure:  # noqa: BLE001  An audited strategy is not lost over a figure about it.
            logs.event("assessment failed", level=logging.ERROR, failure=failure)
            return None
