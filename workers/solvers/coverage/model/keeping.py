"""The most options of a roster that can stay when counts fall or floors rise.

    maximise    sum of keep[o] + a little for each met[t] + still less by preference[o] * keep[o]
                o among the movable, t among the optional floors; both are 0 or 1
    subject to, for each of two completions `add` over the options that reach a floor:
                sum of (keep + add)[o] over a type <= count[type]
                (keep + add)[o] <= 1
                sum of (keep + add)[o] over options on t >= floor[t], or met[t] where that is optional
                the same sum <= 1 where overlap is forbidden

The first completion is whole and meets the floors of 1, as every deployment must. The second is an average, and meets
all floors. With floors under 1 this is a relaxation: options that clash may be able to share a target only on average.
"""

from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from workers.solvers.coverage.game import Fleet
from workers.solvers.linear import Builder, StopToken, solve_milp


@dataclass(frozen=True, kw_only=True)
class Keeping:
    """What stays."""

    kept: Mask
    """(movable,)"""
    met: Mask
    """(targets,): those with an optional floor that the other units can still meet."""
    settled: bool
    """Whether no more could have been kept."""


def most_kept(fleet: Fleet, movable: Ints, floors: Floats, optional: Mask, stakes: Floats, seconds: float) -> Keeping:
    """Of equals, those with most at stake stay. If the floors cannot be met even with all gone, none does."""
    types, covers = fleet.type[movable], fleet.covers[movable]
    if (np.bincount(types, minlength=len(fleet.counts)) <= fleet.counts).all() and (covers.sum(0) >= floors).all():
        return Keeping(kept=np.ones(len(movable), bool), met=optional, settled=True)
    little = 1 / (2 + optional.sum())
    rank = covers.multiply(stakes).max(axis=1).toarray().ravel().argsort(kind="stable").argsort()
    program = Builder()
    keep = program.variables(len(movable), upper=1, objective=1 + little * rank / max(len(rank), 1) ** 2, integer=True)
    met = program.variables(int(optional.sum()), upper=1, objective=little, integer=True)
    required, useful = floors * ~optional, np.flatnonzero(fleet.covers @ (floors > 0))
    for whole in (True, False) if (required % 1).any() else (True,):
        add = program.variables(len(useful), upper=1, integer=whole)
        units, once = program.rows(len(fleet.counts), upper=fleet.counts), program.rows(fleet.options, upper=1)
        enough = program.rows(fleet.targets, lower=np.floor(required) if whole else required)
        apart = program.rows(fleet.targets, upper=1 if fleet.exclusive else np.inf)
        program.put(enough[optional], met, -1)
        for options, variables in ((movable, keep), (useful, add)):
            program.put(units[fleet.type[options]], variables)
            program.put(once[options], variables)
            for rows in (enough, apart):
                program.put_matrix(rows, variables, fleet.covers[options].T)
    found, meets = solve_milp(program.build(), StopToken(), seconds=seconds, engine="highs"), np.zeros_like(optional)
    if not found.found:
        return Keeping(kept=np.zeros(len(movable), bool), met=meets, settled=found.bound == -np.inf)
    kept, meets[optional] = found.values[keep] > 0.5, found.values[met] > 0.5
    return Keeping(kept=kept, met=meets, settled=bool(found.bound < kept.sum() + 1 - 1e-6))
