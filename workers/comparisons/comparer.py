"""Runs a kind's comparisons, each within its own time."""

import time
from collections.abc import Callable
from functools import partial
from pkgutil import resolve_name
from typing import Any

from app.base import Json
from app.base.notices import notice, with_notices
from app.base.problems import Problem
from app.kinds import KINDS
from app.messages.requests import JobRequest
from app.plans.sensitivity.exposure import Exposure
from workers.comparisons.trial import NewRun, Trial
from workers.solvers.linear import NumericalTrouble, Stopped, StopToken
from workers.waiting import LeftBehind, wait_for

# All are loaded now, so that each job's forked process starts with them.
_WAYS: dict[str, Callable[[Any, Trial], Json | None]] = {
    path: resolve_name(path) for kind in KINDS.values() for path in kind.comparisons.values()
}
"""Each gives its `value` and any `coverable`, or None if it cannot keep the game's rules."""

_LEAST_SECONDS, _MOST_SECONDS, _GRACE = 2, 30, 5
_UNPROVEN = "The comparison `{}` is the most that this way could be worth. The best plan found is worth {:.4g}."


class Comparer:
    """Another thread may `cancel` at any time."""

    def __init__(self, request: JobRequest, new_run: NewRun) -> None:
        self._game, self._new_run = request.game, new_run
        self._seconds = min(max(request.options.time_limit / 2, _LEAST_SECONDS), _MOST_SECONDS)
        self._trial: Trial | None = None
        self._cancelled = False
        self.exposures: dict[str, Callable[[], Exposure]] = {}
        """For each comparison that has a value, by its name."""

    def cancel(self) -> None:
        self._cancelled = True
        if self._trial:
            self._trial.cancel()

    def add_to(self, result: Json) -> Json:
        """Return the result with its comparisons. One that is not found is left out, since null means infeasible."""
        ways, found, notices = KINDS[self._game.kind].comparisons, [], []
        if not ways:
            text = f"A game of kind {self._game.kind!r} has no simpler way of planning to compare with."
            notices.append(notice("no_comparisons", text))
        for name, path in ways.items():
            self._trial = trial = Trial(result, StopToken(time.monotonic() + self._seconds), self._new_run)
            try:
                if self._cancelled:
                    raise Stopped
                worth = wait_for(partial(_WAYS[path], self._game, trial), until=partial(self._is_over, trial))
            except (Stopped, LeftBehind, NumericalTrouble, Problem):
                why = "the job was cancelled" if self._cancelled else f"it was not found in {self._seconds:g} s"
                notices.append(notice("comparison_left_out", f"The comparison `{name}` is left out: {why}.", name=name))
                continue
            known = {part: figure for part, figure in (worth or {}).items() if figure is not None}
            found.append({"name": name, "value": None, **known})
            if known and trial.exposure:
                self.exposures[name] = trial.exposure
            if "found" in known:
                notices.append(notice("comparison_unproven", _UNPROVEN.format(name, known["found"]), name=name))
        return with_notices(result | {"comparisons": found}, notices)

    def _is_over(self, trial: Trial) -> bool:
        return self._cancelled or trial.stop.seconds_left < -_GRACE
