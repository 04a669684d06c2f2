"""Marginals that hold the value and raise one tier after another.

`leximin` finds those of all independent parts at once, over this program:

    sum of shares[o] over a type <= counts[type],   shares[o] <= 1
    floors[t] <= coverage[t] <= 1,   coverage[t] <= sum of shares[o] over the options on t,
                                     and equal to that sum where overlap is forbidden

A part that is too large for an exact method gets a first-order solve for each tier. That cannot hold a tier by rows,
which it would miss by a little, so it keeps the shares that the tier needs and only adds to them.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Mask, sum_by
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.first_order import add_nearly
from workers.solvers.coverage.auto.parts import Parts
from workers.solvers.coverage.model.marginal import trimmed
from workers.solvers.leximin import Targets, leximin, limiting
from workers.solvers.linear import Builder, Stopped, StopToken
from workers.solvers.search import Search


@dataclass(frozen=True, kw_only=True)
class TieredMarginals:
    """All is 0 for a part that was not raised."""

    shares: Floats
    """(options,)"""
    needs: Floats
    """(targets,): the coverage that each is assured of."""
    choices: Mask
    """(options,): those that can be taken at no cost to any tier, where that is known."""


def tiered_marginals(parts: Parts, chosen: Mask, search: Search[Any]) -> TieredMarginals:
    """For the `chosen` parts, as far as there is time."""
    fleet = parts.fleet
    found = TieredMarginals(
        shares=np.zeros(fleet.options), needs=np.zeros(fleet.targets), choices=np.zeros(fleet.options, bool)
    )
    options, targets = (np.bincount(part, minlength=parts.count) for part in (parts.of_option, parts.of_target))
    huge = chosen & (options > tuning.INTERIOR_OPTIONS) & (options <= tuning.SIFTING_RATIO * targets)
    if (chosen & ~huge).any():
        _by_leximin(parts, chosen & ~huge, found, search)
    with suppress(Stopped):
        for part in np.flatnonzero(huge).tolist():
            _by_first_order(parts, part, found, search)
    return found


def _by_leximin(parts: Parts, chosen: Mask, found: TieredMarginals, stop: StopToken) -> None:
    """Fills in what is `found` for the `chosen` parts."""
    options, types, targets = (chosen[part] for part in (parts.of_option, parts.of_type, parts.of_target))
    goal, rising, builder = parts.goal, parts.rising & targets, Builder()
    fleet, payoffs = parts.fleet.only(np.flatnonzero(options)), goal.payoffs.among(rising)
    shares = builder.variables(fleet.options, upper=1)
    coverage = builder.variables(int(targets.sum()), lower=np.minimum(goal.floors, parts.coverage)[targets], upper=1)
    units = builder.rows(int(types.sum()), upper=fleet.counts[types])
    builder.put(units[(types.cumsum() - 1)[fleet.type]], shares)
    loads = builder.rows(len(coverage), lower=0, upper=0 if fleet.exclusive else np.inf)
    builder.put_matrix(loads, shares, fleet.covered_by[targets])
    builder.put(loads, coverage, -1)

    taken = np.ones(len(shares) + len(coverage), bool)
    if len(shares) > tuning.SIFTING_RATIO * len(coverage):
        taken[shares] = np.isin(np.flatnonzero(options), parts.timeline.option)
    count, large = len(payoffs.stake), len(shares) > tuning.EVERY_TIER
    raised = leximin(
        builder.build(),
        Targets(
            base=payoffs.uncovered,
            gains=sp.csr_array((payoffs.stake, (np.arange(count), coverage[rising[targets]])), (count, len(taken))),
            stake=payoffs.stake,
            least=payoffs.at(parts.coverage[rising]),
            group=parts.of_target[rising],
            weight=np.ones(count),
        ),
        stop,
        taken=taken,
        # Once the tiers so far need every unit, little is left to gain.
        enough=lambda so_far: bool(large and np.isfinite(so_far.face.row_lower[units]).all()),
    )
    if raised:
        found.shares[options], found.choices[options] = raised.values[shares], raised.face.upper[shares] > 0
        found.needs[rising] = payoffs.needs(raised.payoffs)


def _by_first_order(parts: Parts, part: int, found: TieredMarginals, search: Search[Any]) -> None:
    """Fills in what is `found` for one part, after each tier."""
    (fleet, goal), timeline = parts.game_of(part), parts.timeline
    options, targets = parts.of_option == part, parts.of_target == part
    shares, held = sum_by(timeline.option, timeline.end - timeline.start, fleet.options) * options, goal.floors
    for gap in tuning.FIRST_ORDER_TIER_GAPS:
        kept = trimmed(fleet, shares, held)
        near = add_nearly(fleet, goal, kept, search.aside(max(gap, search.gap)))
        if near.worst > goal.worst(np.minimum(fleet.covered_by @ shares, 1)):
            shares = np.minimum(kept + near.shares, 1)
        needs = np.maximum(goal.needs(goal.worst(np.minimum(fleet.covered_by @ shares, 1))), held)
        shares = trimmed(fleet, shares, needs)
        found.shares[options], found.needs[targets] = shares[options], needs[targets]
        tier = limiting(near.certificate().attack * goal.payoffs.stake) | (needs == 1)
        goal, held = replace(goal, active_targets=goal.active_targets & ~tier), np.where(tier, needs, held)
        used = sum_by(fleet.type, trimmed(fleet, shares, held), len(fleet.counts))
        if not goal.active_targets.any() or (used >= tuning.USED_UP * fleet.counts).all():
            return
