"""Column generation: mixes deployments, and asks for better ones against the attacker's reply.

Local search supplies columns while it can. The MILP is called to prove a bound, with a time allowance
that grows whenever it was not enough. Replies are smoothed (Wentges 1997), since raw ones oscillate.
"""

from collections.abc import Iterator

import numpy as np

from app.arrays import Floats
from workers.solvers.coverage import pricing
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.goal import Goal
from workers.solvers.coverage.master import Column, Master, Mixture, Pool
from workers.solvers.linear import Brake

_SMOOTHING = 0.7
_STEPS = (6, 40, 200)
_FEW_OPTIONS = 40
"""With no more than this, the MILP is quicker than a long local search."""


class Closing:
    def __init__(self, fleet: Fleet, goal: Goal, pool: Pool, bound: float, brake: Brake) -> None:
        self._fleet, self._goal, self._brake, self._pool = fleet, goal, brake, pool
        self.bound = bound
        self._master, self._seen = Master(goal, pool.ceiling), 0
        self._rng = np.random.default_rng(0)
        self._local = pricing.LocalSearch(fleet, self._rng)
        self._seconds = 1.0

    def rounds(self, tolerance: float) -> Iterator[Mixture]:
        """Ever better mixtures, until one is within `tolerance` of `bound` or nothing improves on it."""
        centre = None
        while True:
            for column in self._pool.since(self._seen):
                self._master.add(column)
            mixture = self._master.solve(self._brake)
            self._seen = self._pool.add(mixture.columns)
            yield mixture
            if self.bound - mixture.objective <= tolerance:
                return
            centre = mixture.threat if centre is None else _SMOOTHING * centre + (1 - _SMOOTHING) * mixture.threat
            if not self._search(mixture, centre, tolerance):
                while (outcome := self._prove(mixture, tolerance)) is None:
                    yield mixture
                if not outcome:
                    return

    def _search(self, mixture: Mixture, centre: Floats, tolerance: float) -> bool:
        wanted = max(tolerance / 4, (self.bound - mixture.objective) / 200)
        attempts = [(centre, _STEPS[0]), *((mixture.threat, steps) for steps in _STEPS)]
        for threat, steps in attempts[: 2 if self._fleet.options <= _FEW_OPTIONS else None]:
            picks = self._rng.integers(len(mixture.columns), size=min(self._local.width, 4 * len(mixture.columns)))
            starts = [mixture.columns[pick].timeline.at(self._rng.random()) for pick in picks]
            starts[0] = pricing.greedy(self._fleet, weights := self._goal.weights(threat))
            found = self._local.improve(weights, starts, steps, self._brake)
            if self._admit(mixture, [Column.of_deployment(self._fleet, options) for options in found]) > wanted:
                return True
        return False

    def _prove(self, mixture: Mixture, tolerance: float) -> bool | None:
        """True if there is more to mix, False if there is not, None if it ran out of time to tell."""
        weights = self._goal.weights(mixture.threat)
        hint = mixture.columns[int(mixture.probabilities.argmax())].timeline.at(0)
        priced = pricing.best(self._fleet, weights, self._brake, seconds=self._seconds, within=tolerance / 4, hint=hint)
        self.bound = min(self.bound, self._goal.base(mixture.threat) + priced.bound)
        column = Column.of_deployment(self._fleet, priced.options)
        unfinished = priced.bound - column.worth(weights) > tolerance / 2
        self._seconds *= 1.5 if unfinished else 1
        self._admit(mixture, [column])
        if self._master.has_news:
            return True
        return None if unfinished and self.bound - mixture.objective > tolerance else False

    def _admit(self, mixture: Mixture, columns: list[Column]) -> float:
        """Adds the columns that improve on the mixture. Returns by how much the best new one does."""
        weights = self._goal.weights(mixture.threat)
        level = float(weights @ mixture.coverage)
        gains = [(column.worth(weights) - level, column) for column in columns]
        return max((gain for gain, column in gains if gain > 1e-11 and self._master.add(column)), default=0.0)
