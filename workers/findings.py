"""The best that the searches of one job have found: an audited strategy, and the bounds on the game."""

import math
from dataclasses import dataclass, field
from typing import Any

from app.messages.requests import Game
from app.plans.draw.plan import Plan
from workers.audit.bounds import Bound, certified_bound
from workers.audit.claims import Claim, allowing_for_rounding
from workers.audit.verdict import Verdict
from workers.kinds.adapter import GameAdapter
from workers.solvers import tolerances
from workers.solvers.search import Search


@dataclass
class Findings:
    """Collects a job's searches one by one. `plan` and `claim` are set once the first has been added."""

    game: Game
    gap: float
    """The gap that the request asked for."""
    favoured: bool = False
    """Whether the attacker is taken to break ties in the defender's favour."""
    plan: Plan = field(init=False)
    claim: Claim = field(init=False)
    witness: dict[str, Any] | None = None
    """The certificate's `bound`, `attack` and `prices`."""
    _verdict: Verdict | None = None
    _certified: Bound | None = None
    _searched: float = math.inf
    _supremum: float = -math.inf

    def add(self, adapter: GameAdapter, search: Search[Any]) -> None:
        """Audit a search's strategy and certificate, and keep each if it is better than the one before."""
        assert search.best is not None
        plan, verdict = adapter.audited_plan(search.best.build(), search)
        verdict = verdict.counting_on_ties() if self.favoured else verdict
        if self._verdict is None or verdict.merit > self._verdict.merit:
            self.plan, self._verdict = plan, verdict
        verdict = self._verdict
        if search.certificate and (named := adapter.name(search.certificate())):
            bound = certified_bound(self.game, **named)
            proven = allowing_for_rounding(bound, verdict)
            if self._certified is None or proven < allowing_for_rounding(self._certified, verdict):
                self._certified, self.witness = bound, {"bound": proven, **named}
        if math.isfinite(search.bound) and adapter.scale.relaxes:
            searched, safe = (verdict.sense * adapter.in_game_units(each) for each in (search.bound, search.safe_bound))
            negligible = verdict.magnitudes.negligible(searched)
            # A solver's error is a share of the largest payoff, and counts where that dwarfs the bound.
            if min(safe - searched, tolerances.NEGLIGIBLE * adapter.scale.largest) > 1.001 * negligible:
                searched = safe
            self._searched = min(self._searched, searched)
            if verdict.ties:
                self._supremum = max(self._supremum, adapter.in_game_units(search.supremum))
        self.claim = Claim.strongest(verdict, self._certified, self._searched, self.gap)

    @property
    def open_by_margin(self) -> bool:
        """Whether the gap would close but for the margin by which the attacker must prefer the intended attack."""
        verdict, bound = self.claim.verdict, self.claim.bound
        if self.claim.gap <= self.gap or self._supremum <= verdict.merit:
            return False
        return verdict.magnitudes.gap(min(self._supremum, bound), bound) <= self.gap

    @property
    def below_precision(self) -> bool:
        """Whether the gap is open in a game whose largest payoffs are far beyond its value."""
        unexplained = self.claim.gap > self.gap and not self.open_by_margin
        return unexplained and self.claim.verdict.magnitudes.dwarf(self.claim.verdict.merit)
