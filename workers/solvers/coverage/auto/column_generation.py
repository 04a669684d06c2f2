"""Column generation: mixes deployments, and asks for better ones against the attacker's reply.

Local search supplies columns while it can. The MILP is called to prove a bound, with a time allowance
that grows whenever it was not enough. Replies are smoothed (Wentges 1997), since raw ones oscillate.
"""

from collections.abc import Iterator

import numpy as np

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.partial_search import search_among
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model import pricing
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.master import Column, ColumnPool, Master, Mixture
from workers.solvers.linear import StopToken
from workers.solvers.search import pricing_error


class ColumnGeneration:
    """A master, and the two ways to find its next columns."""

    def __init__(self, fleet: Fleet, goal: Goal, pool: ColumnPool, bound: float, stop: StopToken) -> None:
        self._fleet, self._stop, self._pool = fleet, stop, pool
        self.bound, self.error = bound, tolerances.DUALITY_ERROR
        self.attack: Floats | None = None
        """The one that proves `bound`, once that has been lowered here."""
        self._master, self._seen = Master(goal, pool.worst_bound), 0
        self._rng = np.random.default_rng(0)
        self._local = search_among(fleet, self._rng)
        self._seconds = tuning.FIRST_SECONDS

    def rounds(self, tolerance: float) -> Iterator[Mixture]:
        """Ever better mixtures, until one is within `tolerance` of `bound` or nothing improves on it."""
        centre = None
        while True:
            for column in self._pool.since(self._seen):
                self._master.add(column)
            mixture = self._master.solve(self._stop)
            self._seen = self._pool.add(mixture.columns)
            yield mixture
            if self.bound - mixture.objective_value <= tolerance:
                return
            weights = mixture.weights
            centre = weights if centre is None else tuning.SMOOTHING * centre + (1 - tuning.SMOOTHING) * weights
            if not self._search(mixture, centre, tolerance):
                while (outcome := self._prove(mixture, tolerance)) is None:
                    yield mixture
                if not outcome:
                    return

    def _search(self, mixture: Mixture, centre: Floats, tolerance: float) -> bool:
        wanted = max(
            tolerances.PRICING_SHARE * tolerance, (self.bound - mixture.objective_value) / tuning.WORTHWHILE_SHARE
        )
        attempts = [(centre, tuning.SEARCH_STEPS[0]), *((mixture.weights, steps) for steps in tuning.SEARCH_STEPS)]
        for weights, steps in attempts[: 2 if self._fleet.options <= tuning.FEW_OPTIONS else None]:
            width = min(self._local.width, tuning.STARTS_A_COLUMN * len(mixture.columns))
            picks = self._rng.integers(len(mixture.columns), size=width)
            starts = [mixture.columns[pick].timeline.at(self._rng.random()) for pick in picks]
            starts[0] = pricing.greedy(self._fleet, weights)
            found = self._local.improve(weights, starts, steps, self._stop)
            if self._admit(mixture, [Column.of_deployment(self._fleet, options) for options in found]) > wanted:
                return True
        return False

    def _prove(self, mixture: Mixture, tolerance: float) -> bool | None:
        """True if there is more to mix, False if there is not, None if it ran out of time to tell."""
        weights = mixture.weights
        hint = mixture.columns[int(mixture.probabilities.argmax())].timeline.at(0)
        priced = pricing.best(
            self._fleet,
            weights,
            self._stop,
            seconds=self._seconds,
            within=tolerances.PRICING_SHARE * tolerance,
            hint=hint,
        )
        if (bound := mixture.base + priced.bound) < self.bound:
            self.bound, self.error, self.attack = bound, pricing_error(weights), mixture.attack
        column = Column.of_deployment(self._fleet, priced.options)
        unfinished = priced.bound - column.worth(weights) > tolerance / 2
        self._seconds *= tuning.SECONDS_GROWTH if unfinished else 1
        self._admit(mixture, [column])
        if self._master.has_news:
            return True
        return None if unfinished and self.bound - mixture.objective_value > tolerance else False

    def _admit(self, mixture: Mixture, columns: list[Column]) -> float:
        """Adds the columns that improve on the mixture. Returns by how much the best new one does."""
        weights = mixture.weights
        mixed = float(weights @ mixture.coverage)
        gains = [(column.worth(weights) - mixed, column) for column in columns]
        return max(
            (gain for gain, column in gains if gain > tolerances.IMPROVEMENT and self._master.add(column)), default=0.0
        )
