"""The marginal LP of a large zero-sum game with many resource types, each of which shares targets with few others.

Among hundreds of bases some are always short of units, and the flights around the worst of them set the value. The LP
with a row for every target is slow, by either method, and nearly all of those rows have slack. So:

1. `smooth_tiers` raises every target approximately, which shows the ones that are worst off.
2. The exact LP is solved for those alone. That bounds the game, since the attacker may choose among them.
   While many others are under that bound, the worst of them join these.
3. The types that reach a target under the bound, or under its floor, change their shares as little as will bring every
   target up to both (`model.nearest`). If they cannot, the targets around those join step 2, and more types step 3.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.smooth_tiers import smooth_tiers
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.marginal import Marginals, prospect, relax
from workers.solvers.coverage.model.nearest import nearest_shares
from workers.solvers.leximin import independent_parts
from workers.solvers.search import Search


def relax_at_bottleneck(fleet: Fleet, goal: Goal, search: Search[Any]) -> Marginals | None:
    """Return optimal marginals whose tiers are raised, or None for a game that other methods suit better."""
    if fleet.options <= tuning.BOTTLENECK_OPTIONS or not _has_few_neighbours(fleet):
        return None
    search.stage = "relax"
    shares = _approximate(fleet, goal, search)
    load, most = fleet.covered_by @ shares, np.full(fleet.targets, 1.0 if fleet.exclusive else np.inf)
    payoffs = goal.payoffs.at(np.minimum(load, 1))
    held, around = _worst(payoffs, goal.active_targets, tuning.FIRST_HELD), np.zeros(fleet.targets, bool)
    for _ in range(tuning.BOTTLENECK_ROUNDS):
        exact = relax(fleet, replace(goal, active_targets=held), search)
        needs = goal.needs(exact.worst)
        if (others := goal.active_targets & ~held & (payoffs < exact.worst)).sum() > held.sum():
            held |= _worst(payoffs, others, int(held.sum()))
        else:
            options = _movable(fleet, shares, load - needs, around | (load < needs - tolerances.FEASIBILITY))
            if len(options) > tuning.BOTTLENECK_SHARE * fleet.options:
                break
            if (found := nearest_shares(fleet, shares, options, shares[options], needs, most, search)) is not None:
                return replace(exact, shares=found, loose=fleet.exclusive, tiered=True)
            around = fleet.covers[options].sum(0) > 0
            held |= around & goal.active_targets
        if held.sum() > tuning.BOTTLENECK_SHARE * fleet.targets:
            break
    return None


def _has_few_neighbours(fleet: Fleet) -> bool:
    """Whether a type shares targets with few of the others, on average over a sample of the types."""
    types = np.random.default_rng(0).permutation(np.flatnonzero(fleet.counts))
    sample = types[: tuning.BOTTLENECK_SAMPLE]
    return bool((fleet.reach[sample] @ fleet.reach.T).nnz < tuning.BOTTLENECK_NEIGHBOURS * len(sample) * len(types))


def _worst(payoffs: Floats, among: Mask, count: int) -> Mask:
    """(targets,): the `count` with the least payoffs `among` these."""
    return np.asarray(among & (np.where(among, payoffs, np.inf).argsort(kind="stable").argsort() < count))


def _movable(fleet: Fleet, shares: Floats, spare: Floats, targets: Mask) -> Ints:
    """Return the options on these `targets`, and those of the same types that can best make way for them.

    `spare` is each target's load over its need.
    """
    on = fleet.covers @ targets > 0
    alike = np.flatnonzero((fleet.reach @ targets > 0)[fleet.type] & (fleet.sizes > 0))
    part = fleet.only(alike)
    room = np.minimum(shares[alike], -part.most_over_targets(-spare))
    on[alike[part.best_of_each_type(room, tuning.BOTTLENECK_MAKING_WAY)]] = True
    return np.flatnonzero(on)


def _approximate(fleet: Fleet, goal: Goal, search: Search[Any]) -> Floats:
    """Return the shares of step 1. They ignore the floors, and keep a few options for each target in need."""
    needy = int(prospect(fleet, goal)[1].sum())
    most = max(tuning.SMOOTH_OPTIONS_A_TARGET * needy, tuning.SMOOTH_MOST_OPTIONS)
    unfloored, part = replace(goal, floors=0 * goal.floors), independent_parts(fleet.reach)[1]
    return smooth_tiers(fleet, unfloored, part, np.zeros(fleet.options), search, most_options=most)
