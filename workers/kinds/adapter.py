"""A game made ready for its solvers."""

from abc import ABC, abstractmethod
from typing import Any

from app.base.problems import Problem
from app.plans.draw.plan import Plan
from workers.audit.verdict import Verdict
from workers.kinds.scale import Scale
from workers.solvers.search import Certificate, Search, Unsolvable

Entries = list[dict[str, Any]]


class GameAdapter(ABC):
    """Names to arrays, and a solver's answer back. Each kind's takes its game, the options, and its scale's `limit`."""

    arrays: object
    """What this kind's solvers take."""
    scale: Scale
    attacked = 1.0
    """The chance that there is an attack: less than 1 if some type of attacker has no target."""

    @abstractmethod
    def audited_plan(self, found: Any, search: Search[Any]) -> tuple[Plan, Verdict]:
        """Names a solver's strategy, and has it audited."""

    def name(self, certificate: Certificate) -> dict[str, Entries] | None:
        """A solver's `attack` and `prices` in the game's own names and units. None if it has no such proof."""
        return None

    def explain(self, refusal: Unsolvable) -> Problem:
        return Problem("infeasible", str(refusal))

    def in_game_units(self, objective: float) -> float:
        """A solver's objective in the game's own terms."""
        return float(objective * self.scale.unit + self.attacked * self.scale.offset) + 0.0
