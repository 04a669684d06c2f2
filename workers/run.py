"""One solve, from a valid request to an audited result. It needs no store."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pkgutil import resolve_name
from typing import Any, TypeVar

import orjson

from app.base.notices import Notice, notice, with_notices
from app.base.problems import Problem
from app.intake.sizes import check_result_shuffling, result_too_large
from app.kinds import KINDS
from app.messages.requests import JobRequest, Options
from app.plans.draw.plan import MixPlan, Plan
from workers.audit.verdict import AuditFailure
from workers.brief_search import BriefSearch
from workers.caveats import caveats
from workers.comparisons.comparer import Comparer
from workers.comparisons.trial import Worth
from workers.findings import Findings
from workers.kinds.adapter import GameAdapter
from workers.solvers.linear import NumericalTrouble, Stopped
from workers.solvers.search import OutOfReach, Search, Unsolvable
from workers.trust import Assessor
from workers.waiting import LeftBehind, wait_for

T = TypeVar("T")

# All are loaded now, so that each process that a worker forks starts with them.
ADAPTERS: dict[str, Callable[[Any, Options, float], GameAdapter]] = {
    name: resolve_name(kind.adapter) for name, kind in KINDS.items()
}
SOLVERS: dict[str, Callable[[Any, Search[Any]], None]] = {
    algorithm.module: resolve_name(f"workers.solvers.{algorithm.module}:solve")
    for kind in KINDS.values()
    for algorithm in kind.algorithms.values()
}

AFTERWORK_SECONDS = 120.0
"""For building, auditing and drawing, on top of the time limit."""
_SECOND_AUDIT_BEFORE = AFTERWORK_SECONDS / 4
"""Once the audit has taken this long, the job is not put at risk by auditing its maximin plan too."""
_MOST_LISTED = 1e7
"""Assignments in a mix that the result holds whole, past which a slower method with a shorter mix is worth its time."""
_SAMPLED, _SAMPLING_MARGIN = 10, 1.2
"""So many draws show how long all would be. Within the margin they are drawn, and the store measures them."""


@dataclass(frozen=True)
class Solved:
    """All that is stored of a job that has a strategy."""

    result: dict[str, Any]
    """Its `deployments` are already JSON, as an `orjson.Fragment`. Parsing many would double a job's time."""
    plan: Plan
    witness: dict[str, Any] | None
    """The certificate's `bound`, `attack` and `prices`, in a game that has them."""


class Run:
    """`finish` does the work. Other threads may ask for `progress`, or `cancel`, at any time."""

    def __init__(self, request: JobRequest, *, most_bytes: int | None = None) -> None:
        """Deployments that would take more than `most_bytes` are refused before they are drawn."""
        self._most_bytes, self._most_listed = most_bytes, math.inf
        self._game, self._options, self._began = request.game, request.options, time.monotonic()
        self._search: Search[Any] = Search(seconds=request.options.time_limit, gap=request.options.gap)
        self._adapter: GameAdapter | None = None
        self._published = request.options.algorithm != "auto"
        self._stopped_by, self._trouble, self._afterwork = "finished", "", 0.0
        self._comparer, self._assessor = Comparer(request, Run), Assessor(request, Run)
        self.cancelled = False

    def cancel(self) -> None:
        self.cancelled = True
        self._comparer.cancel()
        self._assessor.cancel()
        self._search.cancel()

    def progress(self) -> dict[str, Any]:
        adapter, search = self._adapter, self._search
        value, bound = (
            adapter.in_game_units(capped)
            if adapter and math.isfinite(capped := min(objective, search.uncoverable))
            else None
            for objective in (search.value, search.bound)
        )
        return {"stage": search.stage, "value": value, "bound": bound}

    def finish(self, mix_path: str | None = None, earlier: Sequence[Notice] = ()) -> Solved:
        """Solve, audit and draw. The result's warnings begin with the `earlier` ones.

        `mix_path` is where further pages of a mix are served. With none, the result holds it whole.
        """
        findings = Findings(self._game, self._options.gap, self._published)
        self._most_listed = math.inf if mix_path else _MOST_LISTED
        adapter = self._search_within(math.inf)
        if self._search.best is None:
            raise self._no_strategy()
        notices = [*earlier, *self._game.notices()]
        if self._trouble:
            text = f"The search ended early: {self._trouble}. The value and the bound still hold."
            notices.append(notice("search_ended_early", text))
        self._afterwards(partial(findings.add, adapter, self._search))
        # Huge payoffs may hide the rest. What is found with them cut down is audited on the real game.
        while self._may_go_on and findings.below_precision and (limit := adapter.scale.narrower()):
            adapter = self._search_within(limit)
            if self._search.best is not None:
                self._afterwards(partial(findings.add, adapter, self._search))
        maximin = self._try_maximin(findings, adapter) if findings.claim.verdict.ties else None
        notices += [*findings.claim.verdict.notices, *caveats(findings, exhausted=self._may_go_on)]
        result = self._afterwards(partial(self._result, findings, notices, mix_path))
        return Solved(self._assessed(result, findings.plan, maximin), findings.plan, findings.witness)

    def worth(self) -> Worth:
        """Solve and audit only as far as the value needs."""
        adapter = self._search_within(math.inf, BriefSearch)
        if self._search.best is None:
            raise self._no_strategy()
        findings = Findings(self._game, self._options.gap)
        self._afterwards(partial(findings.add, adapter, self._search))
        return Worth(findings.claim.figures(self._options.gap), self._search.best)

    def _try_maximin(self, findings: Findings, adapter: GameAdapter) -> Worth | None:
        """Find a general-sum game's maximin plan, and let it replace a worse strategy whose gap is still open.

        Its value holds whatever the attacker does, so it is worth no less in the real game, where it is audited again.
        """
        self._search.stage = "compare"
        maximin = self._assessor.maximin(time.monotonic() - self._began, self._search.seconds_left)
        claim, gap = findings.claim, self._options.gap
        may_replace = claim.gap > gap and not self._published and self._afterwork < _SECOND_AUDIT_BEFORE
        if maximin and may_replace and maximin.figures["value"] > claim.verdict.value:
            search: Search[Any] = Search(seconds=0, gap=gap, finest=adapter.scale.finest)
            search.best = maximin.strategy
            self._afterwards(partial(findings.add, adapter, search))
        return maximin

    def _assessed(self, result: dict[str, Any], plan: Plan, maximin: Worth | None) -> dict[str, Any]:
        """Return the result with its robustness, and any comparisons and sensitivity that were asked for."""
        options, read = self._options, KINDS[self._game.kind].exposure
        if not (result["ties"] or options.compare or options.uncertainty):
            return result
        self._search.stage = "compare"
        exposure = read(self._game, result, plan) if read and (result["ties"] or options.uncertainty) else None
        if exposure and result["ties"]:
            result = self._assessor.with_robustness(result, exposure, maximin)
        if options.compare:
            result = self._comparer.add_to(result)
        if options.uncertainty:
            result = self._assessor.with_sensitivity(result, exposure, options.uncertainty, self._comparer.exposures)
        stopped_by = "cancel" if self.cancelled else self._stopped_by
        return result | {"stopped_by": stopped_by, "seconds": time.monotonic() - self._began}

    @property
    def _may_go_on(self) -> bool:
        """A published algorithm is run once, as published."""
        return self._stopped_by == "finished" and not self._published

    def _search_within(self, limit: float, new_search: type[Search[Any]] = Search) -> GameAdapter:
        """Solves the game with its payoffs cut to `limit`."""
        adapter = ADAPTERS[self._game.kind](self._game, self._options, limit)
        search = new_search(
            seconds=self._search.seconds_left,
            gap=self._options.gap,
            finest=adapter.scale.finest,
            favoured=self._published,
        )
        self._adapter, self._search, search.most_listed = adapter, search, self._most_listed
        if self.cancelled:
            search.cancel()
        algorithm = KINDS[self._game.kind].algorithms[self._options.algorithm]
        try:
            solve = partial(SOLVERS[algorithm.module], adapter.arrays, search)
            with suppress(Stopped, LeftBehind):
                wait_for(solve, until=lambda: self.cancelled or search.seconds_left <= 0)
                if search.seconds_left > 0 or search.closed:
                    return adapter
            self._stopped_by = "cancel" if self.cancelled else "time_limit"
        except Unsolvable as refusal:
            raise adapter.explain(refusal) from None
        except OutOfReach as refusal:
            detail = f"`{self._options.algorithm}` cannot solve this game: {refusal}. `auto` can."
            errors = [{"pointer": "/options/algorithm", "detail": detail}]
            raise Problem("invalid_request", detail, {"errors": errors}) from None
        except NumericalTrouble as trouble:
            self._trouble = str(trouble)
        finally:
            search.cancel()
        return adapter

    def _no_strategy(self) -> Problem:
        if self._stopped_by == "finished":
            return Problem("solver_failed", f"The search ended with no strategy: {self._trouble or 'it found none'}.")
        when = "it was cancelled" if self.cancelled else f"its time limit of {self._options.time_limit:g} s"
        return Problem("no_strategy", f"The job had no strategy before {when}.")

    def _afterwards(self, work: Callable[[], T]) -> T:
        """Does work that neither the time limit nor a cancel may cut short, within `AFTERWORK_SECONDS` in all."""
        self._search.stage, began = "audit", time.monotonic()
        try:
            return wait_for(work, until=lambda: self._afterwork + time.monotonic() - began > AFTERWORK_SECONDS)
        except AuditFailure as fault:
            raise Problem("solver_failed", f"The strategy failed its audit and is withheld: {fault}.") from None
        except LeftBehind:
            detail = f"The strategy could not be built, audited and drawn from in {AFTERWORK_SECONDS:g} s."
            raise Problem("solver_failed", f"{detail} It is withheld.") from None
        finally:
            self._afterwork += time.monotonic() - began

    def _result(self, findings: Findings, notices: list[Notice], mix_path: str | None) -> dict[str, Any]:
        options, plan, verdict = self._options, findings.plan, findings.claim.verdict
        check_result_shuffling(options.deployments, plan.shuffle_work())
        if self._most_bytes and options.deployments > _SAMPLED:
            size = len(plan.draw(_SAMPLED, None, None)) * options.deployments // _SAMPLED
            if size > _SAMPLING_MARGIN * self._most_bytes:
                raise result_too_large(size, self._most_bytes)
        figures = findings.claim.figures(options.gap)
        return {
            "kind": self._game.kind,
            "algorithm": options.algorithm,
            "status": figures.pop("status"),
            "stopped_by": self._stopped_by,
            **figures,
            "estimated": verdict.estimated,
            "attacks": verdict.attacks,
            "strategy": verdict.strategy | ({"mix": plan.page(0, mix_path)} if isinstance(plan, MixPlan) else {}),
            "deployments": orjson.Fragment(plan.draw(options.deployments, None, options.seed)),
            **with_notices({}, notices),
            "seconds": time.monotonic() - self._began,
        }
