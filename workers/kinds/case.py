"""A game made ready for its solvers."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from app.draw.plan import Plan
from app.problems import Problem
from workers.audit.verdict import Verdict
from workers.solvers.search import Search, Unsolvable


class Case(ABC):
    arrays: object
    """What this kind's solvers take."""
    unit: float
    """What 1 of a solver's objective is in the game's own terms. Negative where less is better."""

    @abstractmethod
    def conclude(self, found: Any, search: Search[Any]) -> tuple[Plan, Verdict]:
        """Names a solver's strategy, and has it audited."""

    def explain(self, refusal: Unsolvable) -> Problem:
        return Problem("infeasible", str(refusal))


def largest(payoffs: ArrayLike) -> float:
    """The unit that brings payoffs into [-1, 1]."""
    return float(np.abs(payoffs).max(initial=0)) or 1.0
