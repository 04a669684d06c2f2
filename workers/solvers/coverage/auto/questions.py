"""Answers whether the units can meet some `demands`, with a strategy that does or with a cut that they break.

The steps are those of `maximin`: the marginal LP, its decomposition, and column generation. All questions share their
columns, and each question's demands differ little from the last one's, so most are answered by the first mix.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from app.base.arrays import Floats, Ints
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.cuts import Candidate, Cuts
from workers.solvers.coverage.auto.demands import Answer, Demands, table_of
from workers.solvers.coverage.auto.floors import floors_goal
from workers.solvers.coverage.auto.multiplicative_weights import multiplicative_weights
from workers.solvers.coverage.auto.partial_search import search_among
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model import pricing
from workers.solvers.coverage.model.decomposition import decompose_marginals
from workers.solvers.coverage.model.lapses import without_lapses
from workers.solvers.coverage.model.master import Column, ColumnPool
from workers.solvers.linear import Basis
from workers.solvers.search import Search, pricing_error
from workers.solvers.timelines import always, mix

Outcome = Literal["met", "refuted", "open", "stuck"]
"""More rounds might settle an `open` question. A `stuck` one is too close to call."""

_LOST_WEIGHT = 1e-7
"""An integer program may lose a weight under this share of its largest, so a cut's limit allows for all such."""


@dataclass
class _Mix:
    """The master's columns, with their coverage as keys so that none is added twice."""

    columns: dict[bytes, Column]
    seen: int = 0
    """How many of the pool's have been taken in."""

    def add(self, column: Column) -> bool:
        key = column.targets.tobytes() + column.coverage.tobytes()
        return self.columns.setdefault(key, column) is column


class Questions:
    """Every strategy that is found goes to `keep`, and every cut to `cuts`."""

    def __init__(
        self,
        fleet: Fleet,
        pool: ColumnPool,
        cuts: Cuts,
        search: Search[Any],
        keep: Callable[[Floats, Callable[[], Timeline]], None],
    ) -> None:
        """The pool must hold a strategy that meets the floors."""
        self._fleet, self._pool, self._cuts, self._search, self._keep = fleet, pool, cuts, search, keep
        self._mix, self._rng = _Mix({}), np.random.default_rng(0)
        self._local = search_among(fleet, self._rng)
        self._seconds = tuning.FIRST_SECONDS

    def relax(self, demands: Demands) -> Floats | None:
        """Returns shares that meet the demands on average, or None after adding a cut that refutes them."""
        self._search.stage = "relax"
        answer = demands.by_marginals(self._fleet, self._search)
        return None if self._cut(answer, answer.wanted + answer.solution.bound) else answer.amounts

    def realise(self, demands: Demands, shares: Floats, attempt: int) -> None:
        """Decomposes the shares, and adds the strategy to the columns."""
        fleet, self._search.stage = self._fleet, "realise"
        if not fleet.exclusive and shares @ fleet.sizes > tuning.TANGLED * shares.sum():
            return
        wanted = (demands.rows.maximum(0).sum(0) > 0) | (demands.floors > 0)
        apart = fleet.exclusive | (wanted & (fleet.crowding(shares) <= 1 + tolerances.FEASIBILITY))
        timeline = decompose_marginals(fleet, shares, np.asarray(apart), self._search, attempt=attempt)
        timeline = without_lapses(fleet, demands.floors, timeline)
        coverage, points = fleet.coverage(timeline), timeline.edges()[:-1]
        self._keep(coverage, partial(mix, [timeline], np.ones(1)))
        self._mix.add(Column.of_timeline(timeline, coverage))
        for point in points if len(points) * coverage.sum() <= tuning.MOST_ENTRIES else ():
            self._mix.add(Column.of_deployment(fleet, timeline.at(point)))

    def approximate(self, candidate: Candidate) -> None:
        """Adds even mixes that nearly meet the candidate's coverage, for where a master with many rows would be slow.

        One may cover the draw and the other never does, so that a blend of the two can hold it to its coverage.
        """
        fleet, every = self._fleet, np.arange(self._fleet.options)
        for options in (every, np.setdiff1d(every, fleet.options_on(candidate.draw))):
            part = fleet.only(options)
            if not (needs := candidate.coverage * part.coverable).any():
                continue
            for deployments in multiplicative_weights(part, floors_goal(needs), tuning.WEIGHTS_RUNS - 1, self._search):
                timeline = mix([always(options[each]) for each in deployments], np.ones(len(deployments)))
                self._mix.add(Column.of_timeline(timeline, fleet.coverage(timeline)))

    def generate(self, demands: Demands, rounds: int) -> Outcome:
        """Mixes the columns at hand, and then generates more for up to so many rounds."""
        self._search.stage = "close"
        for column in self._pool.since(self._mix.seen):
            self._mix.add(column)
        self._mix.seen, basis, centre = self._pool.add([]), None, None
        for left in range(rounds, -1, -1):
            columns = list(self._mix.columns.values())
            answer = demands.by_columns(columns, self._search, basis)
            table, weights = table_of(columns, self._fleet.targets), answer.weights
            chances = np.where(answer.amounts > tolerances.ROUNDING, answer.amounts, 0)
            chances /= chances.sum()
            used = [columns[place] for place in np.flatnonzero(chances)]
            self._keep(table @ chances, partial(mix, [each.timeline for each in used], chances[chances > 0]))
            if answer.slack >= -tolerances.ROUNDING:
                return "met"
            if not left:
                break
            basis = self._keep_promising(answer, weights @ table, len(demands.least))
            centre = weights if centre is None else tuning.SMOOTHING * centre + (1 - tuning.SMOOTHING) * weights
            if not self._search_locally(answer, centre, used) and (outcome := self._price(answer, used[0])):
                return outcome
        return "open"

    def _search_locally(self, answer: Answer, centre: Floats, used: list[Column]) -> bool:
        """Returns whether it found a column that is good enough to rule out a cut with these weights."""
        attempts = [(centre, tuning.SEARCH_STEPS[0]), *((answer.weights, steps) for steps in tuning.SEARCH_STEPS)]
        for weights, steps in attempts[: 2 if self._fleet.options <= tuning.FEW_OPTIONS else None]:
            picks = self._rng.integers(len(used), size=min(self._local.width, tuning.STARTS_A_COLUMN * len(used)))
            starts = [used[pick].timeline.at(self._rng.random()) for pick in picks]
            starts[0] = pricing.greedy(self._fleet, weights)
            found = self._local.improve(weights, starts, steps, self._search)
            if self._admit(answer, found) > -answer.slack * tolerances.PRICING_SHARE:
                return True
        return False

    def _price(self, answer: Answer, hint: Column) -> Outcome | None:
        """Asks the integer program. Returns None if column generation should go on."""
        sizes = np.abs(answer.weights)
        lost = sizes < _LOST_WEIGHT * sizes.max()
        within = -answer.slack * tolerances.FINE_SHARE**2
        weights, start = np.where(lost, 0, answer.weights), hint.timeline.at(0)
        priced = pricing.best(self._fleet, weights, self._search, seconds=self._seconds, within=within, hint=start)
        worth = Column.of_deployment(self._fleet, priced.options).worth(weights)
        unfinished = priced.bound - worth > 2 * within + tolerances.INTEGER_ERROR
        self._seconds *= tuning.SECONDS_GROWTH if unfinished else 1
        gain = self._admit(answer, [priced.options])
        # The mix's own weight is a check on the integer program's tolerance, as is the column's.
        limit = max(priced.bound, worth, answer.wanted + answer.slack) + answer.weights[lost].clip(0).sum()
        if self._cut(answer, limit, pricing_error(weights)):
            return "refuted"
        return None if gain or unfinished else "stuck"

    def _admit(self, answer: Answer, deployments: list[Ints]) -> float:
        """Adds the deployments that improve on the mix. Returns by how much the best new one does."""
        columns = [Column.of_deployment(self._fleet, options) for options in deployments]
        gains = [(column.worth(answer.weights) - answer.wanted - answer.slack, column) for column in columns]
        return max((gain for gain, each in gains if gain > tolerances.IMPROVEMENT and self._mix.add(each)), default=0.0)

    def _cut(self, answer: Answer, limit: float, error: float = 0.0) -> bool:
        """Adds the cut if it refutes the demands, and returns whether it does."""
        rounding = tolerances.DUALITY_ERROR * max(float(np.abs(answer.weights).sum()), 1)
        if refutes := limit + 2 * rounding < answer.wanted:
            self._cuts.add(answer.weights, limit + rounding, error)
        return refutes

    def _keep_promising(self, answer: Answer, worth: Floats, rows: int) -> Basis | None:
        """Lets go of the columns that are far from entering the basis, and returns the basis without them."""
        basis, most = answer.solution.basis, tuning.COLUMNS_A_ROW * rows + tuning.SPARE_COLUMNS
        if basis is None or len(worth) <= tuning.COLUMN_EXCESS * most:
            return basis
        kept = (basis.variables[1:] == Basis.BASIC) | (answer.amounts > 0) | (worth >= np.sort(worth)[-most])
        columns = zip(self._mix.columns.items(), kept, strict=True)
        self._mix.columns = {key: column for (key, column), keep in columns if keep}
        return Basis(basis.variables[np.r_[True, kept]], basis.rows)
