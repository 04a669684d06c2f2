"""Among strategies as good as the best found, one that takes many options a little and not a few options much.

An LP ends in a corner, where most targets are reached by one tour only, so a unit seen on one flight gives away the
others of its tour. Here only the part of each option's share up to an *even* share is rewarded (`model.nearest`).

The loads hold the worst case, the tiers above it and the floors. In a general-sum game the attacked target's load stays
as it is. The answer is decomposed like any marginals, and is kept only if that holds them all.
"""

from contextlib import suppress

import numpy as np

from app.base.arrays import Floats, Ints, Mask, sum_by
from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.tiers import Tiers
from workers.solvers.coverage.game import CoverageGame, Fleet
from workers.solvers.coverage.model.decomposition import decompose_marginals
from workers.solvers.coverage.model.evaluator import Evaluator
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.lagrangian import Lagrangian
from workers.solvers.coverage.model.nearest import nearest_shares
from workers.solvers.linear import NumericalTrouble
from workers.solvers.search import Certificate, Search


def spread(game: CoverageGame, evaluator: Evaluator, search: Search[Timeline], tiers: Tiers | None) -> None:
    fleet, (coverage, build) = game.fleet, evaluator.best
    timeline = build()
    shares = timeline.shares(fleet.options)
    options = _candidates(fleet, shares, tiers)
    if not len(options) or fleet.sizes[options].mean() > tuning.TANGLED:
        return
    search.stage = "spread"
    load = fleet.covered_by @ shares
    least, most = np.minimum(evaluator.goal.needs(evaluator.goal.worst(coverage)), coverage), np.maximum(load, 1)
    if tiers:
        least = np.maximum(least, tiers.needs)
    if game.payoffs.general:
        struck = game.payoffs.draw(coverage)
        # The other targets must stay a margin behind the attacked one, and those that are nearer keep all their cover.
        behind = evaluator.goal.worst(coverage) + tolerances.MARGIN
        nearer = game.payoffs.general.at(coverage) < behind
        least = np.where(nearer, coverage, np.minimum(evaluator.goal.needs(behind), coverage))
        if game.payoffs.window:
            least = np.maximum(least, game.payoffs.guarantee_needs(coverage, tolerances.MARGIN))
        least[struck] = most[struck] = coverage[struck]
    usable = np.ones(len(options), bool)
    if search.certificate and fleet.exclusive:
        affordable = _affordable(fleet, evaluator.goal, search.certificate(), evaluator.goal.worst(coverage))
        usable = (affordable | (shares > 0))[options]
    for ambition in tuning.SPREAD_AMBITIONS:
        even = _even_shares(fleet.only(options), game.payoffs.defender.stake, ambition)[usable]
        with suppress(NumericalTrouble):
            if (found := nearest_shares(fleet, shares, options[usable], even, least, most, search)) is None:
                continue
            apart = fleet.crowding(found) <= 1 + tolerances.FEASIBILITY
            timeline = decompose_marginals(fleet, found, apart | fleet.exclusive, search)
            held = not tiers or (fleet.coverage(timeline) >= tiers.needs - tolerances.MET).all()
            if held and evaluator.keep_unless_worse(timeline):
                return


def _candidates(fleet: Fleet, shares: Floats, tiers: Tiers | None) -> Ints:
    """Return the options whose shares may change. In a large game, they must be spare or cost no tier anything."""
    free: Mask = (fleet.counts > 0)[fleet.type] & (fleet.sizes > 0)
    if fleet.options > tuning.SPREAD_EVERY_TYPE:
        spare = sum_by(fleet.type, shares, len(fleet.counts)) < fleet.counts - tuning.SPREAD_SPARE
        free &= (spare[fleet.type] | tiers.choices) & ~tiers.settled if tiers else spare[fleet.type]
    for alike, most in ((shares > 0, tuning.SPREAD_USED), (shares == 0, tuning.SPREAD_UNUSED)):
        free[np.random.default_rng(0).permutation(np.flatnonzero(free & alike))[most:]] = False
    return np.flatnonzero(free)


def _affordable(fleet: Fleet, goal: Goal, proof: Certificate, worst: float) -> Mask:
    """(options,): those that can have a share while the worst case is held, by the reduced costs of a proof."""
    proven = Lagrangian.of(fleet, goal, proof)
    return np.asarray(tuning.SPREAD_LEAST_SHARE * proven.costs <= max(proven.bound - worst, 0) + tolerances.ROUNDING)


def _even_shares(fleet: Fleet, stake: Floats, ambition: float) -> Floats:
    """(options,): a type's units, shared out by what is at stake. They are in steps, which keeps the mix short."""
    worth = fleet.covers @ stake
    of_type = np.maximum(sum_by(fleet.type, worth, len(fleet.counts)), tolerances.TINY)
    steps = np.round(ambition * tuning.SPREAD_STEPS * worth / of_type[fleet.type] * fleet.counts[fleet.type])
    return np.asarray(np.clip(steps, worth > 0, tuning.SPREAD_STEPS) / tuning.SPREAD_STEPS, np.float64)
