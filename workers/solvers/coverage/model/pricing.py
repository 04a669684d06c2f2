"""The deployment that covers the most weight: greedily, or with proof by an integer program.

maximise    sum of weights[t] * covered[t]
subject to  sum of taken[o] over a type <= counts[type],   each taken[o] 0 or 1
            covered[t] = sum of taken[o] over the options on t, at most 1     where overlap is forbidden
            covered[t] <= that sum, and at most 1                             where it is allowed
            covered[t] >= taken[o] for each option on t                       there too, if weights[t] < 0

Where strengths are partial, `partial_pricing` takes the place of `covered`.
"""

from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.partial_pricing import add_strongest
from workers.solvers.linear import Builder, StopToken, solve_milp


@dataclass(frozen=True)
class Priced:
    """The best deployment that was found in time."""

    options: Ints
    bound: float
    """No deployment covers more weight."""


def greedy(fleet: Fleet, weights: Floats) -> Ints:
    """Options in order of weight, each taken if it fits and still adds something."""
    worth = fleet.covers @ weights
    free, covered, chosen = fleet.counts.tolist(), np.zeros(fleet.targets, bool), []
    for option in np.argsort(-worth)[: np.count_nonzero(worth > 0)].tolist():
        if free[type_ := fleet.type[option]] and not covered[targets := fleet.targets_of(option)].any():
            free[type_] -= 1
            covered[targets] = True
            chosen.append(option)
    return np.array(chosen, np.int64)


def greedy_by_gain(fleet: Fleet, weights: Floats, barred: Mask | None = None) -> Ints:
    """Again and again, the option that adds most to those already taken."""
    weights, free, chosen = weights.copy(), fleet.counts.copy(), []
    shut = np.where((free[fleet.type] == 0) | (False if barred is None else barred), -np.inf, 0)
    protection = np.zeros(fleet.targets)
    for _ in range(free.sum()):
        gains = (fleet.gains(weights, protection) if fleet.partial else fleet.covers @ weights) + shut
        if gains[option := int(gains.argmax())] <= 0:
            break
        chosen.append(option)
        if fleet.partial:
            protection = np.maximum(protection, fleet.protection(np.array([option])))
        else:
            weights[fleet.targets_of(option)] = -np.inf if fleet.exclusive else 0
        free[type_ := fleet.type[option]] -= 1
        if not free[type_]:
            shut[fleet.spans[type_]] = -np.inf
    return np.array(chosen, np.int64)


def best(fleet: Fleet, weights: Floats, stop: StopToken, *, seconds: float, within: float, hint: Ints) -> Priced:
    useful = np.flatnonzero(fleet.covers @ (weights > 0) > 0)
    if not len(useful):
        return Priced(useful, 0.0)
    smaller, scale, builder = fleet.only(useful), np.abs(weights).max(), Builder()
    gain = smaller.covers @ weights / scale if fleet.exclusive else 0
    taken = builder.variables(len(useful), upper=1, objective=gain, integer=True)
    builder.put(builder.rows(len(fleet.counts), upper=fleet.counts)[smaller.type], taken)
    start = np.isin(useful, hint).astype(float)
    if fleet.exclusive:
        shared = smaller.covered_by[np.diff(smaller.covered_by.indptr) > 1]
        builder.put_matrix(builder.rows(shared.shape[0], upper=1), taken, shared)
    elif smaller.partial:
        weight, covered_by = weights[weights != 0], smaller.covered_by[weights != 0]
        start = np.r_[start, add_strongest(builder, covered_by, weight / scale, taken, start)]
    else:
        weight, covered_by = weights[weights != 0], smaller.covered_by[weights != 0]
        covered = builder.variables(len(weight), upper=1, objective=weight / scale)
        rows = builder.rows(len(weight), upper=0)
        builder.put(rows, covered)
        builder.put_matrix(rows, taken, -covered_by)
        # A target that counts against a deployment is covered as soon as any option reaches it.
        against = covered_by[weight < 0].tocoo()
        rows = builder.rows(against.nnz, upper=0)
        builder.put(rows, taken[against.col])
        builder.put(rows, covered[weight < 0][against.row], -1)
        start = np.r_[start, np.minimum(covered_by @ start, 1)]
    solution = solve_milp(builder.build(), stop, seconds=seconds, within=within / scale, hint=start, engine="highs")
    return Priced(useful[solution.values[taken] > 0] if solution.found else hint, solution.bound * scale)
