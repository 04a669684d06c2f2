"""Raises the worst payoff, holds the targets that limit it, and repeats for the others (lexicographic maximin).

Each round is one linear program, over the variables `x` of a program that says what the defender may do:

    maximise    sum of weight[g] * level[g], and far less by sum of extra[t]
    subject to  that program's rows and limits
                payoff[t] >= level[group[t]] + extra[t],   extra[t] <= band * stake[t]      each target still rising
                payoff[t] = held[t]                                                         each of the others
                payoff = base + gains @ x

A target whose row has a price cannot rise further at no cost to one as badly off, and is held from then on. The first
rounds are exact: their band is only wide enough to hold all bottlenecks that tie in one round. A network can have
hundreds of bottlenecks, so in later rounds the band widens, and all those within it are held together. A target may
then miss its due by the band, and the number of rounds does not grow with the game.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from app.base.arrays import Floats, Ints, Mask
from workers.solvers import tolerances
from workers.solvers.linear import Basis, Builder, NumericalTrouble, Program, Solution, Stopped, StopToken, solve_lp

TIME_SHARE = 0.5
"""Of the time left once the value is settled, the most that the other targets get. The rest is for later steps."""
MOST_TIERS = 12
"""Bottlenecks that are taken one by one, where each needs column generation: the far ones against time."""
_LIMITING = 0.01
"""Of the largest weight in an attack that is only near the best, the least that marks a target as a bottleneck."""
_EXACT_BAND, _FIRST_BAND, _LAST_BAND = 1e-6, 1e-3, 0.2
"""In coverage: the band of an exact round, and those of the first and the last of the rounds that follow."""
_EXACT_ENTRIES, _EXACT_ROUNDS = 100_000, (3, 40)
"""Matrix entries for all exact rounds, and how many those may be: exactness far from the value against time."""
_BAND_ENTRIES, _BAND_ROUNDS = 500_000, (7, 15)
"""The same for the rounds that follow: narrow bands against time."""
_EXTRA_WEIGHT = 0.01
"""What all extras together weigh against a level, which may therefore fall short by this share of the band."""
_PRICED = 1e-7
"""A smaller dual or reduced cost is taken for rounding."""
_SIMPLEX_EFFORT = 1.5
"""Deterministic seconds for a warm simplex method, before the interior point method takes the round over."""


@dataclass(frozen=True, kw_only=True)
class Targets:
    """What the attacker may strike. Each array has an entry, and `gains` a row, for each target."""

    base: Floats
    gains: sp.csr_array
    stake: Floats
    """Its best payoff less its worst."""
    least: Floats
    """A payoff that it must keep. All can be kept at once."""
    group: Ints
    """Each group has a worst case of its own: an attacker type, or an independent part of the game."""
    weight: Floats
    """Its group's probability."""


@dataclass(frozen=True, kw_only=True)
class Raised:
    """The outcome of the rounds so far."""

    values: Floats
    """(variables,)"""
    payoffs: Floats
    """(targets,): what each is assured of. One that was still rising may get more from `values`."""
    face: Program
    """The program, without what would lower any of those payoffs."""


def leximin(program: Program, targets: Targets, stop: StopToken) -> Raised | None:
    """Return the outcome of the last round that was solved before `stop`, or None if no round was."""
    last = None
    with suppress(Stopped, NumericalTrouble):
        for raised in _rounds(program, targets, stop):
            last = raised
    return last


def limiting(weights: Floats) -> Mask:
    """(targets,): those that limit a worst case, given what cover on each is worth against the attack on it."""
    return np.asarray(weights >= _LIMITING * weights.max())


def independent_parts(uses: sp.csr_array) -> tuple[Ints, Ints]:
    """A part's number for each row and each column of a matrix. No entry joins two parts."""
    _, part = connected_components(sp.block_array([[None, uses], [uses.T, None]]), directed=False)
    return part[: uses.shape[0]].astype(np.int64), part[uses.shape[0] :].astype(np.int64)


def least_of(group: Ints, payoffs: Floats) -> Floats:
    """(targets,): the worst case of each one's group."""
    worst = np.full(group.max(initial=0) + 1, np.inf)
    np.minimum.at(worst, group, payoffs)
    return worst[group]


def is_only_optimum(program: Program, optimum: Solution) -> bool:
    """Whether every step away from this corner has a cost."""
    if optimum.basis is None:
        return False
    outside = np.r_[optimum.basis.variables, optimum.basis.rows] != Basis.BASIC
    movable = np.r_[program.lower < program.upper, program.row_lower < program.row_upper]
    costs = np.abs(np.r_[program.reduced_costs(optimum.duals), optimum.duals])
    return bool((costs[outside & movable] > _PRICED).all())


def _rounds(face: Program, targets: Targets, stop: StopToken) -> Iterator[Raised]:
    _, first, group = np.unique(targets.group, return_index=True, return_inverse=True)
    count, (height, width) = len(group), face.matrix.shape
    weight = np.maximum(targets.weight / targets.weight.max(), _PRICED**0.5)
    rising, basis = targets.stake > 0, None
    held = np.where(rising, least_of(group, targets.least), targets.least)
    for band in _bands(face.matrix.nnz + targets.gains.nnz):
        builder, open_ = Builder.extending(face), np.bincount(group[rising], minlength=len(first)) > 0
        lowest = np.where(open_, least_of(group, np.where(rising, held, np.inf))[first], 0)
        levels = builder.variables(
            len(first), lower=lowest, upper=tolerances.BEYOND_PAYOFFS * open_, objective=count * weight[first]
        )
        extras = builder.variables(count, upper=band * targets.stake * rising, objective=_EXTRA_WEIGHT * weight)
        wanted = np.where(rising, 0, held) - targets.base
        rows = builder.rows(count, lower=wanted, upper=np.where(rising | (targets.stake == 0), np.inf, wanted))
        builder.put_matrix(rows, np.arange(width), targets.gains)
        builder.put(rows[rising], levels[group[rising]], -1)
        builder.put(rows, extras, -1)
        program = builder.build()
        solution = solve_lp(program, stop, start=basis, effort=_SIMPLEX_EFFORT)
        if not solution.found:
            solution = solve_lp(program, stop, method="interior").required()
        basis, values = solution.basis, solution.values[:width]
        payoffs, priced = targets.base + targets.gains @ values, solution.duals[rows] < -_PRICED
        held = np.where(rising, np.where(priced, payoffs, np.minimum(solution.values[levels][group], payoffs)), held)
        rising &= ~priced
        face = _narrowed(face, program.reduced_costs(solution.duals)[:width], solution.duals[:height])
        yield Raised(values=values, payoffs=held, face=face)
        if not rising.any() or is_only_optimum(program, solution):
            return


def _bands(entries: int) -> Floats:
    exact = np.clip(_EXACT_ENTRIES // max(entries, 1), *_EXACT_ROUNDS)
    wider = np.clip(_BAND_ENTRIES // max(entries, 1), *_BAND_ROUNDS)
    return np.asarray(np.r_[np.full(exact, _EXACT_BAND), np.geomspace(_FIRST_BAND, _LAST_BAND, wider)], np.float64)


def _narrowed(program: Program, reduced_costs: Floats, duals: Floats) -> Program:
    """Each variable and row that has a price stays at its limit. The held payoffs imply it, but this is quicker."""
    return replace(
        program,
        lower=np.where(reduced_costs > _PRICED, program.upper, program.lower),
        upper=np.where(reduced_costs < -_PRICED, program.lower, program.upper),
        row_lower=np.where((duals > _PRICED) & np.isfinite(program.row_upper), program.row_upper, program.row_lower),
        row_upper=np.where((duals < -_PRICED) & np.isfinite(program.row_lower), program.row_lower, program.row_upper),
    )
