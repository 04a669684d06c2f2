"""Marginals that hold the value and raise one tier after another.

`leximin` finds those of all independent parts at once, over this program:

    sum of shares[o] over a type <= counts[type],   shares[o] <= 1
    floors[t] <= coverage[t] <= 1,   coverage[t] <= sum of shares[o] over the options on t,
                                     and equal to that sum where overlap is forbidden

That takes about twenty linear programs, so large parts go to `smooth_tiers`, which is approximate and far quicker.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Mask
from workers.solvers import tolerances
from workers.solvers.coverage.auto.parts import Parts
from workers.solvers.coverage.auto.smooth_tiers import smooth_tiers
from workers.solvers.leximin import Targets, least_of, leximin
from workers.solvers.linear import Builder, Stopped, StopToken
from workers.solvers.search import Search


@dataclass(frozen=True, kw_only=True)
class TieredMarginals:
    """The marginals that were found. Every entry is 0 for a part that was not raised."""

    shares: Floats
    """(options,)"""
    needs: Floats
    """(targets,): the coverage that each is assured of."""
    choices: Mask
    """(options,): those that can be taken at no cost to any tier, where that is known."""


def tiered_marginals(parts: Parts, chosen: Mask, search: Search[Any], *, tiered: bool) -> TieredMarginals:
    """Return marginals that raise the tiers of the `chosen` parts, as far as the time allows.

    If the strategy is `tiered` already, its own marginals serve for the large parts.
    """
    fleet = parts.fleet
    found = TieredMarginals(
        shares=np.zeros(fleet.options), needs=np.zeros(fleet.targets), choices=np.zeros(fleet.options, bool)
    )
    if (exact := chosen & parts.exact).any():
        _by_leximin(parts, exact, found, search)
    if (large := chosen & ~parts.exact).any() and tiered:
        np.copyto(found.shares, parts.shares, where=large[parts.of_option])
        np.copyto(found.needs, parts.coverage, where=large[parts.of_target] & parts.rising)
    elif large.any():
        with suppress(Stopped):
            _by_smoothing(parts, large, found, search)
    return found


def _by_leximin(parts: Parts, chosen: Mask, found: TieredMarginals, stop: StopToken) -> None:
    """Fill in `found` for the `chosen` parts, by linear programs."""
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

    count, program = len(payoffs.stake), builder.build()
    entries = payoffs.stake, (np.arange(count), coverage[rising[targets]])
    raised = leximin(
        program,
        Targets(
            base=payoffs.uncovered,
            gains=sp.csr_array(entries, (count, len(program.upper))),
            stake=payoffs.stake,
            least=payoffs.at(parts.coverage[rising]),
            group=parts.of_target[rising],
            weight=np.ones(count),
        ),
        stop,
    )
    if raised:
        found.shares[options], found.choices[options] = raised.values[shares], raised.face.upper[shares] > 0
        found.needs[rising] = payoffs.needs(raised.payoffs)


def _by_smoothing(parts: Parts, chosen: Mask, found: TieredMarginals, search: Search[Any]) -> None:
    """Fill in `found` for the `chosen` parts, approximately. No part's worst case falls."""
    fleet, goal = parts.game_of(chosen)
    options, rising, payoffs = chosen[parts.of_option], goal.active_targets, goal.payoffs
    worst = least_of(parts.of_target, np.where(rising, payoffs.at(parts.coverage), tolerances.BEYOND_PAYOFFS))
    floors = np.minimum(np.maximum(payoffs.needs(worst) * rising, goal.floors), parts.coverage)
    shares = smooth_tiers(fleet, replace(goal, floors=floors), parts.of_target, parts.shares * options, search)
    if (fleet.covered_by @ shares >= floors - tolerances.FEASIBILITY).all():
        found.shares[options] = shares[options]
        found.needs[rising] = np.minimum(fleet.covered_by @ shares, 1)[rising]
