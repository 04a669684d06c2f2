"""What an attack and prices prove where overlap is priced: each unit then simply takes one of the heaviest options."""

from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.search import Certificate


@dataclass(frozen=True, kw_only=True)
class Lagrangian:
    """A bound on the goal, and what taking each option would cost against it."""

    bound: float
    costs: Floats
    """(options,): how much less each weighs than what its type's last unit takes. It is infinite with no units."""

    @classmethod
    def of(cls, fleet: Fleet, goal: Goal, proof: Certificate) -> "Lagrangian":
        floor_prices = np.zeros(fleet.targets) if proof.floor_prices is None else proof.floor_prices
        weights = fleet.covers @ (goal.weights(proof.attack, floor_prices) - proof.prices)
        gains = np.maximum(weights, 0)
        taken = [np.sort(gains[span])[::-1][:count] for span, count in zip(fleet.spans, fleet.counts, strict=True)]
        constant = goal.base(proof.attack, floor_prices) + proof.prices.sum()
        last_unit = np.array([own[-1] if len(own) else np.inf for own in taken])
        return cls(bound=float(constant + sum(map(np.sum, taken))), costs=last_unit[fleet.type] - weights)
