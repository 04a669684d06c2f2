"""The best strategy under which one target is strictly the attacker's best. `workers.solvers.replies` has the terms.

1. Solve the target's t-LP with its rivals held a margin further down. This is usually all that it takes.
2. If that gives no anchor, maximise the target's lead over its rivals. Where it can have none, the attack that proves
   it is on rivals that tie with the target whenever it is best. If any strategy tells those apart, the target is never
   strictly best. Otherwise floors have made them its twins, and the search goes on without them.
3. While the gap is open, solve the t-LP with no margin for the bound, and blend its answers with the anchor.

Where cover on a twin makes no difference to the attacker, his utility is a constant. The t-LP is then replaced by a
goal that raises the defender's worst payoff among the twins, with the rivals' needs as floors.
"""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np

from app.base.arrays import Floats, Mask
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.maximin import MaximinSolver, Step
from workers.solvers.coverage.game import CoverageGame
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.master import Column, ColumnPool
from workers.solvers.coverage.model.target_bounds import TargetBounds
from workers.solvers.coverage.model.target_lp import TargetLP
from workers.solvers.replies import anchor_share
from workers.solvers.search import Search
from workers.solvers.timelines import mix


@dataclass(kw_only=True)
class Shared:
    """What the searches for all targets have in common."""

    game: CoverageGame
    denial: Goal
    pool: ColumnPool
    bounds: TargetBounds
    search: Search[Timeline]
    keep: Callable[[Step], None]
    decomposing: bool = True
    """Whether it is worth trying to decompose an LP's marginals."""


class Inducement:
    """The search for one target."""

    def __init__(self, shared: Shared, target: int, twins: Mask) -> None:
        self._shared, self._payoffs, self._search = shared, shared.game.payoffs, shared.search
        self._target = target
        self._twins = twins
        """The target, and those that are proven to tie with it whenever it is best."""
        self._rivals = ~twins
        """All others, but for any that it can beat only by less than the least margin."""
        self._anchor: Step | None = None

    def steps(self) -> Iterator[None]:
        """Yields after each step, so that searches can take turns."""
        if not self._constant:
            yield from self._solve(np.where(self._rivals, tolerances.MARGIN, 0))
        if self._anchor is None:
            yield from self._find_anchor()
            if self._anchor is None:
                return
            yield from self._solve(np.where(self._rivals, tolerances.MARGIN, 0))
        at_best = self._payoffs.outcomes((yield from self._solve(np.zeros(len(self._rivals)))).coverage)
        if at_best.lead(self._target, self._rivals) >= -tolerances.TIE:
            self._search.approach(float(at_best.own[self._twins].min()))
        # A tie with a target that is as good for the defender does no harm, and breaking it may cost something.
        harmful = self._rivals & (at_best.own < at_best.own[~self._rivals].min() - tolerances.ROUNDING)
        yield from self._solve(np.where(harmful, tolerances.MARGIN, 0))

    def offer(self, step: Step) -> None:
        """Takes a strategy as the anchor if it is a better one, or blends it with the anchor if it is none."""
        if not self._shared.denial.floors_met(step.coverage):
            return
        target, rivals, found = self._target, self._rivals, self._payoffs.outcomes(step.coverage)
        if (np.abs(found.leads(target)) > np.maximum(found.ties(target), tolerances.NEVER_ATTACKED))[self._twins].any():
            self._rule_out()
        elif ((excess := found.excess(target)[:, rivals])[0] >= 0).all():
            self._anchor = min(step, self._anchor or step, key=self._price)
        elif anchor := self._anchor:
            other, value = self._payoffs.outcomes(anchor.coverage), float(found.own[~rivals].min())
            cost, tolerance = value - other.own[~rivals].min(), self._search.tolerance(value)
            share = anchor_share(excess, other.excess(target)[:, rivals], cost, tolerance)
            coverage, shares = step.coverage + share * (anchor.coverage - step.coverage), np.array([share, 1 - share])
            self._shared.keep(Step(coverage, lambda: mix([anchor.timeline(), step.timeline()], shares)))

    @property
    def _constant(self) -> bool:
        """Whether the target has twins, and no cover changes what the attacker gets on one of them."""
        stakes = self._payoffs.denial.stake[~self._rivals]
        return len(stakes) > 1 and not stakes.all()

    @property
    def _hoped(self) -> float:
        return float(self._shared.bounds.values[self._target])

    def _price(self, anchor: Step) -> float:
        """What a unit of margin costs the defender in a blend with this anchor."""
        found = self._payoffs.outcomes(anchor.coverage)
        return float(self._hoped - found.own[~self._rivals].min()) / min(found.lead(self._target, self._rivals), 1)

    def _note(self, step: Step) -> None:
        self._shared.keep(step)
        self.offer(step)

    def _rule_out(self) -> None:
        self._shared.bounds.tighten(self._target, -np.inf, -np.inf)

    def _denial(self, margins: Floats) -> Goal:
        """The goal of denying the attacker, on the target and by these margins more on its rivals."""
        active = self._rivals | (np.arange(len(margins)) == self._target)
        return replace(self._shared.denial, payoffs=self._payoffs.denial.less(margins), active_targets=active)

    def _solve(self, margins: Floats) -> Generator[None, None, Step]:
        """Returns its last strategy. It ends after the first if there is then still no anchor."""
        if self._constant:
            return (yield from self._raise_twins(margins))
        shared, search, t_lp = self._shared, self._search, TargetLP(self._payoffs, self._target)

        def hold() -> None:
            # Without the margins, the goal gains no more than the largest of them.
            shared.bounds.hold(replace(t_lp, twins=self._twins), goal, maximin.bound + margins.max(), maximin.error)

        for attempt, goal in enumerate(t_lp.goals(self._denial(margins))):
            maximin, hoped = MaximinSolver(shared.game.fleet, goal, search, shared.pool), self._hoped
            hold()
            if self._hoped < hoped - search.tolerance(hoped):
                yield
            tolerance = t_lp.tolerance(goal, self._tolerance(hoped))
            for step in maximin.steps(tolerance, decomposing=shared.decomposing and not attempt):
                self._note(step)
                hold()
                yield
                if self._anchor is None:
                    return step
            hold()
            if t_lp.taken(goal, step.coverage):
                break
        return step

    def _raise_twins(self, margins: Floats) -> Generator[None, None, Step]:
        shared, denial, anchor = self._shared, self._payoffs.denial, self._anchor
        assert anchor is not None
        # The anchor meets these floors, as some strategy must.
        needs = denial.less(margins).needs(denial.at(anchor.coverage)[self._target]) * self._rivals
        floors = np.maximum(np.minimum(needs, anchor.coverage), shared.denial.floors)
        goal, pool = Goal(payoffs=self._payoffs.defender, active_targets=~self._rivals, floors=floors), ColumnPool()
        pool.add([Column.of_timeline(anchor.timeline(), anchor.coverage)])
        maximin = MaximinSolver(shared.game.fleet, goal, self._search, pool)

        def hold() -> None:
            if not margins.any() and (self._twins | self._rivals).all():
                shared.bounds.tighten(self._target, maximin.bound, maximin.bound + maximin.error)

        for step in maximin.steps(self._tolerance(self._hoped), decomposing=shared.decomposing):
            self._note(step)
            hold()
            yield
        hold()
        return step

    def _tolerance(self, value: float) -> float:
        return (tolerances.ROUND_SHARE - tolerances.MARGIN_SHARE) * self._search.tolerance(value)

    def _find_anchor(self) -> Iterator[None]:
        shared = self._shared
        while True:
            # With no reward for cover this goal is the target's lead, up to the one sought, less the one sought.
            goal = replace(self._denial(np.where(self._rivals, tuning.SOUGHT_LEAD, 0)), held=self._target)
            maximin = MaximinSolver(shared.game.fleet, goal, self._search, shared.pool)
            steps = maximin.steps(tolerances.NO_LEAD, decomposing=shared.decomposing)
            while maximin.bound + tuning.SOUGHT_LEAD > tolerances.NO_LEAD and (step := next(steps, None)):
                self._note(step)
                yield
                if self._anchor:
                    return
            lead, attack = maximin.bound + tuning.SOUGHT_LEAD, maximin.attack() * self._rivals
            tied = attack > tuning.LEAST_ATTACK * attack.max()
            if lead < -tolerances.TIE or (lead <= tolerances.NO_LEAD and not shared.game.floors.any()):
                self._rule_out()
                return
            if not tied.any():
                return
            self._twins, self._rivals = self._twins | (tied & (lead <= tolerances.NO_LEAD)), self._rivals & ~tied
