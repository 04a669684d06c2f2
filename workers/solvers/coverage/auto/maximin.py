"""Takes a goal as far as it goes: relax, decompose, and close what gap is left."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.annealing import anneal, can_anneal
from workers.solvers.coverage.auto.column_generation import ColumnGeneration
from workers.solvers.coverage.auto.multiplicative_weights import multiplicative_weights
from workers.solvers.coverage.auto.packing import can_pack, pack
from workers.solvers.coverage.auto.reweighting import reweighted
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.decomposition import decompose_marginals
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.lapses import without_lapses
from workers.solvers.coverage.model.marginal import Marginals, relax
from workers.solvers.coverage.model.master import Column, ColumnPool
from workers.solvers.coverage.model.mending import decompose_loosely, mended
from workers.solvers.coverage.model.pricing import greedy
from workers.solvers.linear import NumericalTrouble
from workers.solvers.search import Search
from workers.solvers.timelines import always, mix


@dataclass(frozen=True)
class Step:
    """A strategy: its coverage, and how to build it."""

    coverage: Floats
    timeline: Callable[[], Timeline]


class MaximinSolver:
    """The search for one goal. Take its `steps` for ever better strategies, and stop when `bound` is near enough."""

    def __init__(
        self,
        fleet: Fleet,
        goal: Goal,
        search: Search[Any],
        pool: ColumnPool | None = None,
        near: Marginals | None = None,
    ) -> None:
        """With a `near` answer of the marginal LP, that is solved exactly only if the answer is not enough."""
        self._fleet, self._goal, self._search, self._pool = fleet, goal, search, pool or ColumnPool()
        search.stage = "relax"
        self.relaxed, self._exact = near or relax(fleet, goal, search), near is None
        self._generation: ColumnGeneration | None = None
        if goal.held is None:
            self._pool.worst_bound = self.relaxed.bound

    @property
    def bound(self) -> float:
        return self._generation.bound if self._generation else self.relaxed.bound

    @property
    def error(self) -> float:
        """By how much `bound` may be too low."""
        return self._generation.error if self._generation else tolerances.DUALITY_ERROR

    def attack(self) -> Floats:
        """The one that proves `bound`."""
        lowered = self._generation.attack if self._generation else None
        return self.relaxed.certificate().attack if lowered is None else lowered

    def spare_types(self) -> Mask:
        """(types,): those whose last unit does not help against the attack that proves `bound`."""
        fleet = self._fleet
        if self._generation and self._generation.attack is not None:
            # An integer program's bound comes with no prices, so the attacked targets in each type's reach are counted.
            reached = fleet.reach @ (self._generation.attack > 0)
            return np.asarray(reached < tuning.ATTACKED_A_UNIT * fleet.counts)
        proof = self.relaxed.certificate()
        floor_prices = np.zeros(fleet.targets) if proof.floor_prices is None else proof.floor_prices
        weights = self._goal.weights(proof.attack, floor_prices)
        if fleet.partial:
            gains = fleet.gains(weights, proof.prices / np.maximum(weights, tolerances.TINY))
        else:
            gains = fleet.covers @ (weights - proof.prices)
        helps = gains > tuning.HELPS * weights.max()
        return np.asarray(np.bincount(fleet.type[helps], minlength=len(fleet.counts)) < fleet.counts)

    def steps(self, tolerance: float, *, decomposing: bool = True, annealing: bool = False) -> Iterator[Step]:
        """The quick methods come first. Each leaves its deployments in the pool, for column generation to mix.

        `annealing` also allows packing. A step of either takes seconds, which does not suit searches that take turns.
        """
        many = self._by_many_deployments(annealing)
        if not self._exact:
            # The exact LP may outlast the time limit, so all that can be made of the near answer comes first.
            near = None
            for near in self._from_the_near_answer(tolerance):
                yield near
            if near is None or self._hopeless(self.relaxed, near):
                yield from many
            self._search.stage = "relax"
            self.relaxed, self._exact = relax(self._fleet, self._goal, self._search), True
        if self._tangled():
            needs = self._goal.needs(self.relaxed.worst)
            self._pool.add([Column.of_deployment(self._fleet, greedy(self._fleet, needs))])
        elif decomposing:
            yield from self._by_decomposition(tolerance)
        yield from many
        yield from self._by_column_generation(tolerance)

    def _from_the_near_answer(self, tolerance: float) -> Iterator[Step]:
        relaxed, goal = self.relaxed, self._goal
        for attempt in range(0 if self._tangled() else tuning.LOOSE_ATTEMPTS if relaxed.loose else 1):
            yield (step := self._pooled(timeline := self._decompose(relaxed, attempt)))
            if goal.worst(step.coverage) >= relaxed.worst - tolerance:
                return
            for share in tuning.CONCESSIONS if relaxed.loose else ():
                if goal.worst(step.coverage) < (level := relaxed.worst - share * abs(relaxed.worst)) - tolerance:
                    timeline = mended(self._fleet, timeline, goal.needs(level), self._search)
                    yield (step := self._pooled(timeline))
                    if goal.worst(step.coverage) < level - tolerance:
                        break

    def _tangled(self) -> bool:
        """Whether the LP's options are so large, and so free to overlap, that they cannot be kept apart."""
        shares = self.relaxed.shares
        return not self._fleet.exclusive and bool(shares @ self._fleet.sizes > tuning.TANGLED * shares.sum())

    def _by_decomposition(self, tolerance: float) -> Iterator[Step]:
        for attempt, marginals in enumerate(self._marginals(tolerance)):
            timeline = self._decompose(marginals, attempt)
            yield (step := self._pooled(timeline))
            points = timeline.edges()[:-1]
            self._pool_one_by_one(map(timeline.at, points), len(points), step)
            if self._hopeless(marginals, step):
                return

    def _hopeless(self, marginals: Marginals, step: Step) -> bool:
        needs = self._goal.needs(marginals.worst)
        return bool(np.maximum(needs - step.coverage, 0).sum() > tuning.HOPELESS * needs.sum())

    def _by_many_deployments(self, annealing: bool) -> Iterator[Step]:
        """The more targets need cover, the slower the master LP, and the more there is to gain without it."""
        fleet, goal, self._search.stage = self._fleet, self._goal, "close"
        needy = goal.needs(self.relaxed.worst) > 0
        many = needy.sum() >= tuning.MANY_TARGETS
        count = tuning.WEIGHTS_RUNS if many else int(needy.sum() >= tuning.WEIGHTS_FEWEST_TARGETS)
        runs: Iterable[list[Ints]] = multiplicative_weights(fleet, goal, count, self._search)
        plain = many and goal.held is None and not goal.floors.any()
        if plain and annealing and can_anneal(fleet, needy):
            runs = chain(islice(runs, 1), anneal(fleet, goal.payoffs, needy, self._search))
        elif plain and annealing and can_pack(fleet, needy):
            runs = chain(pack(fleet, goal.payoffs, needy, self._search), runs)
        for deployments in runs:
            chances = np.ones(len(deployments))
            if plain and len(deployments) * needy.sum() <= tuning.DENSE_ENTRIES:
                covered = np.array([fleet.protection(options)[needy] for options in deployments])
                chances = reweighted(covered, goal.payoffs.among(needy), self._search)
            taken = [deployments[place] for place in np.flatnonzero(chances)]
            yield (step := self._pooled(mix([always(options) for options in taken], chances[chances > 0])))
            self._pool_one_by_one(deployments, len(deployments), step)

    def _by_column_generation(self, tolerance: float) -> Iterator[Step]:
        self._generation = ColumnGeneration(self._fleet, self._goal, self._pool, self.bound, self._search)
        for mixture in self._generation.rounds(tolerance):
            yield Step(mixture.coverage, mixture.timeline)
            self._search.stage = "close"

    def _pooled(self, timeline: Timeline) -> Step:
        """A timeline as a step, once it has joined the pool as one column."""
        timeline = without_lapses(self._fleet, self._goal.floors, timeline)
        coverage = self._fleet.coverage(timeline)
        self._pool.add([Column.of_timeline(timeline, coverage)])
        return Step(coverage, partial(mix, [timeline], np.ones(1)))

    def _pool_one_by_one(self, deployments: Iterable[Ints], count: int, step: Step) -> None:
        """Makes a column of each of a step's deployments, unless that would make the master too large."""
        if count * step.coverage.sum() <= tuning.MOST_ENTRIES:
            self._pool.add([Column.of_deployment(self._fleet, options) for options in deployments])

    def _marginals(self, tolerance: float) -> Iterator[Marginals]:
        """The LP's own answer, then others as good that crowd no target more than it has to be."""
        yield self.relaxed
        needs = self._goal.needs(self.relaxed.worst)
        if np.count_nonzero(needs) > tuning.MANY_TARGETS:
            # With this many rows every LP is slow, and a decomposition that nearly worked is worth trying again.
            yield from [self.relaxed] * tuning.RETRIES
        for room in tuning.ELBOW_ROOM:
            most = needs + room * (1 - needs)
            if (self._fleet.covered_by @ self.relaxed.shares > most + tolerances.FEASIBILITY).any():
                try:
                    roomier = relax(self._fleet, self._goal, self._search, most=most)
                except NumericalTrouble:
                    return  # Floors may need the room that this takes away.
                yield roomier
                if roomier.objective_value < self.relaxed.objective_value - tolerance:
                    return

    def _decompose(self, marginals: Marginals, attempt: int) -> Timeline:
        self._search.stage = "realise"
        if marginals.loose:
            needs = self._goal.needs(marginals.worst)
            return decompose_loosely(self._fleet, marginals.shares, needs, self._search, attempt=attempt)
        # Where overlap is allowed it is still waste, on a target that has no coverage to spare.
        load = self._fleet.crowding(marginals.shares)
        apart = self._fleet.exclusive | ((self._goal.needs(marginals.worst) > 0) & (load <= 1 + tolerances.FEASIBILITY))
        return decompose_marginals(self._fleet, marginals.shares, np.asarray(apart), self._search, attempt=attempt)
