"""With the value of a zero-sum game held, defends the other targets as well as it can, worst first.

Where a few targets limit the value, a strategy that is optimal may let all others sink to it. So the worst case over
the others is raised, then that over those which do not limit it, and so on. The targets that limit one such worst case
are a *tier*. Each independent part of the game has tiers of its own.

The tiers are found for the marginals (`marginal_tiers`), which are then decomposed. A part whose marginals do not
decompose is taken one tier at a time, each as a game with floors (`maximin`).

The tiers get at most half of the time that is left when the value is settled.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from app.base.arrays import Floats, Mask
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.marginal_tiers import TieredMarginals, tiered_marginals
from workers.solvers.coverage.auto.maximin import MaximinSolver, Step
from workers.solvers.coverage.auto.parts import Parts
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.decomposition import decompose_marginals
from workers.solvers.coverage.model.evaluator import Evaluator
from workers.solvers.coverage.model.master import Column, ColumnPool
from workers.solvers.coverage.model.mending import decompose_loosely
from workers.solvers.leximin import MOST_TIERS, TIME_SHARE, limiting
from workers.solvers.linear import NumericalTrouble, Stopped, StopToken
from workers.solvers.search import Search


@dataclass(frozen=True, kw_only=True)
class Tiers:
    """What later steps must leave as it is."""

    needs: Floats
    """(targets,): the coverage that each must keep."""
    choices: Mask
    """(options,): those that can be taken at no cost to any tier, where that is known."""
    settled: Mask
    """(options,): those of approximate tiers, whose shares are spread already."""


def raise_tiers(
    fleet: Fleet, evaluator: Evaluator, spare: Mask, search: Search[Timeline], tiered: bool
) -> Tiers | None:
    """Replace the evaluator's best strategy with one that defends the other targets too, and return what it assures.

    `spare` marks the types of which the value does not need every unit. A large part with no such type has little to
    gain, and is left as it is. Returns None if that is true of every part. If the strategy is `tiered`, its
    approximate tiers are raised already.
    """
    goal, (coverage, build) = evaluator.goal, evaluator.best
    lowest = search.value - tolerances.FINE_SHARE * search.negligible(search.value)
    parts = Parts(fleet, goal, coverage, build(), lowest)
    open_ = parts.among(parts.of_target[parts.rising]) & (parts.small | parts.among(parts.of_type[spare]))
    if not open_.any():
        return None
    search.stage, aside = "spare", _share_of(search, TIME_SHARE)
    tangled = not fleet.exclusive and fleet.sizes.mean() > tuning.TANGLED
    marginals = tiered_marginals(parts, open_ & (not tangled), aside, tiered=tiered)
    needs, left = marginals.needs, np.flatnonzero(open_ if tangled else _decompose(parts, marginals, search))
    search.needs = held = needs.copy()
    for place, part in enumerate(left.tolist()):
        with suppress(Stopped, NumericalTrouble):
            _tier_by_tier(parts, part, held, _share_of(aside, 1 / (len(left) - place)))
        needs = np.where(parts.of_target == part, parts.coverage, needs)
    if evaluator.keep_unless_worse(parts.timeline):
        evaluator.best = parts.coverage, lambda: parts.timeline
    search.check()
    settled = parts.among(parts.of_option[marginals.shares > 0]) & ~parts.exact & ~parts.among(left)
    return Tiers(
        needs=np.minimum(needs, evaluator.best[0]), choices=marginals.choices, settled=settled[parts.of_option]
    )


def _share_of(search: Search[Any], share: float) -> Search[Any]:
    """A search that stops after this share of the time left."""
    part = search.aside(search.gap)
    part.deadline -= (1 - share) * part.seconds_left
    return part


def _decompose(parts: Parts, marginals: TieredMarginals, stop: StopToken) -> Mask:
    """Decompose the marginals of each part that falls short of them. Return a mask of the parts where that failed."""
    fleet, needs = parts.fleet, marginals.needs
    apart = fleet.exclusive | (fleet.crowding(marginals.shares) <= 1 + tolerances.FEASIBILITY)
    short = parts.short_of(needs, loss=0)
    slow = np.bincount(parts.of_option[marginals.shares > 0], minlength=parts.count) > tuning.SLOW_OPTIONS
    slow &= fleet.exclusive & ~parts.exact
    for attempt, loss in enumerate(tuning.TIER_LOSSES):
        if short.any():
            shares = marginals.shares * short[parts.of_option]
            if (short & slow).any():
                least = parts.least * short[parts.of_target]
                timeline = decompose_loosely(fleet, shares, least, stop, attempt=attempt)
            else:
                timeline = decompose_marginals(fleet, shares, apart, stop, attempt=attempt)
            is_settled = slow & (parts.take(short, timeline) | ~short | (attempt + 1 >= tuning.LOOSE_ATTEMPTS))
            short = parts.short_of(needs, loss=loss) & ~is_settled
    return short


def _tier_by_tier(parts: Parts, part: int, held: Floats, search: Search[Any]) -> None:
    """Raise one part's tiers in turn, holding the earlier ones by floors. Write the coverage they need into `held`."""
    search.check()
    chosen, pool = np.arange(parts.count) == part, ColumnPool()
    fleet, goal = parts.game_of(chosen)
    best = Step(parts.coverage * chosen[parts.of_target], partial(parts.only, chosen, parts.timeline))
    spare = fleet.counts > 0
    try:
        for _ in range(MOST_TIERS):
            pool.add([Column.of_timeline(best.timeline(), best.coverage)])
            goal = replace(goal, floors=np.minimum(goal.floors, best.coverage))
            maximin = MaximinSolver(fleet, goal, search, pool)
            steps = maximin.steps(tolerance := tolerances.ROUND_SHARE * search.tolerance(maximin.bound))
            while maximin.bound - goal.worst(best.coverage) > tolerance and (step := next(steps, None)):
                if goal.floors_met(step.coverage) and goal.worst(step.coverage) > goal.worst(best.coverage):
                    best = step
            tier, needs = limiting(maximin.attack() * goal.payoffs.stake), goal.needs(goal.worst(best.coverage))
            goal = replace(goal, active_targets=goal.active_targets & ~tier, floors=np.where(tier, needs, goal.floors))
            spare &= parts.small[part] | maximin.spare_types()
            if not (goal.active_targets.any() and spare.any()):
                return
    finally:
        parts.take(chosen, best.timeline())
        needs = goal.needs(goal.worst(best.coverage)) if goal.active_targets.any() else goal.floors
        np.copyto(held, needs, where=parts.of_target == part)
