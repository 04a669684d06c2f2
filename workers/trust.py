"""Adds to a result how far it can be trusted. Whatever goes wrong here, the job keeps its strategy."""

import logging
import time
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import TypeVar

from app.base import Json, logs
from app.base.notices import notice, with_notices
from app.base.problems import Problem
from app.games.trust import Maximin, Uncertainty
from app.kinds import KINDS
from app.messages.requests import JobRequest
from app.plans.draw.plan import Plan
from app.plans.sensitivity.errors import robustness
from app.plans.sensitivity.exposure import Exposure
from app.plans.sensitivity.study import study
from workers.comparisons.trial import NewRun, Trial
from workers.solvers.linear import NumericalTrouble, Stopped, StopToken
from workers.waiting import LeftBehind, wait_for

T = TypeVar("T")

_MAXIMIN_SHARE, _LEAST_MAXIMIN_SECONDS = 0.1, 0.5
"""The search for the maximin plan gets this share of the time that the job has taken, or at least these seconds."""
_AUDIT_SECONDS = 10
_SENSITIVITY_SECONDS = 60


class Assessor:
    """Assesses one job's strategy. Another thread may `cancel` at any time."""

    def __init__(self, request: JobRequest, result: Json, plan: Plan, new_run: NewRun) -> None:
        self._game, self._gap, self._kind = request.game, request.options.gap, KINDS[request.game.kind]
        self._result, self._plan, self._new_run = result, plan, new_run
        self._trial: Trial | None = None
        self._cancelled = False

    def cancel(self) -> None:
        self._cancelled = True
        if self._trial:
            self._trial.cancel()

    def with_robustness(self, result: Json) -> Json:
        """Return a general-sum result with its `robustness`."""
        seconds = max(_MAXIMIN_SHARE * result["seconds"], _LEAST_MAXIMIN_SECONDS)
        found = robustness(self._exposure, self._attempt(self._maximin, seconds))
        return result | {"robustness": found.model_dump()}

    def with_sensitivity(self, result: Json, sizes: Uncertainty, rivals: Mapping[str, Callable[[], Exposure]]) -> Json:
        """Return the result with its `sensitivity`, and with the figures of the comparisons named in `rivals`."""
        if self._kind.exposure is None:
            text = f"A game of kind {self._game.kind!r} has no payoffs, so it has no sensitivity to them."
            return with_notices(result, [notice("no_sensitivity", text)])
        found = self._attempt(
            lambda trial: study(self._exposure, [each() for each in rivals.values()], sizes, trial.stop.check),
            _SENSITIVITY_SECONDS,
        )
        if found is None:
            why = "the job was cancelled" if self._cancelled else f"it was not found in {_SENSITIVITY_SECONDS} s"
            return with_notices(result, [notice("no_sensitivity", f"The sensitivity is left out: {why}.")])
        figures = {name: rival.as_fields() for name, rival in zip(rivals, found[1], strict=True)}
        compared = {"comparisons": [each | figures.get(each["name"], {}) for each in result.get("comparisons", ())]}
        return result | {"sensitivity": found[0].model_dump(exclude_none=True)} | (compared if figures else {})

    @cached_property
    def _exposure(self) -> Exposure:
        assert self._kind.exposure is not None
        return self._kind.exposure(self._game, self._result, self._plan)

    def _maximin(self, trial: Trial) -> Maximin:
        assert self._kind.zero_sum is not None
        figures = trial.worth(self._kind.zero_sum(self._game), self._gap)
        return Maximin(value=figures["value"], bound=figures["bound"], proven=figures["status"] == "optimal")

    def _attempt(self, work: Callable[[Trial], T], seconds: float) -> T | None:
        self._trial = trial = Trial(self._result, StopToken(time.monotonic() + seconds), self._new_run)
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
