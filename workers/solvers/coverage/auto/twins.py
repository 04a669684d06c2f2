"""The twins of a general-sum game that can be found before it is solved. `inducing` finds any others, one at a time.

Twins have the same payoffs for the attacker and the same options at the same strengths, or they give him the same
constant. A target is a constant too if the floors leave no unit free to cover it more. That is so for all the
`suspects` when this is 0:

    maximise    sum of more[t]                                  t among the suspects, each more[t] small
    subject to  floors[t] + more[t] <= load[t],   load[t] = sum of shares[o] over the options on t
                load[t] <= 1 where overlap is forbidden
                sum of shares[o] over a type <= counts[type]
"""

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Ints, Mask
from workers.solvers import tolerances
from workers.solvers.coverage.game import CoverageGame
from workers.solvers.linear import Builder, StopToken, solve_lp
from workers.solvers.replies import twin_labels


def find_twins(game: CoverageGame, stop: StopToken) -> tuple[Ints, Mask]:
    """(targets,) each: a label that twins share, and the targets that may be strictly best, one for each label."""
    fleet, denial = game.fleet, game.payoffs.denial
    least, most = denial.at(game.floors), denial.at(fleet.coverable.astype(float))
    if game.floors.any():
        alike = twin_labels(least[None])
        suspects = (least < most) & (least <= most.min()) & (np.bincount(alike)[alike] > 1)
        most = np.where(_held_at_floor(game, suspects, stop), least, most)
    # A sum of random numbers, one for each option that a unit can take, stands for the set of a target's options.
    names = np.random.default_rng(0).integers(2**62, size=fleet.options) * (fleet.counts > 0)[fleet.type]
    options = np.unique(_grades(game) @ names, return_inverse=True)[1] + 1
    moving = least < most
    labels = twin_labels(np.array([options * moving, np.where(moving, denial.uncovered, most), most]))
    first = np.isin(np.arange(fleet.targets), np.unique(labels, return_index=True)[1])
    # A target cannot beat another that always gives the attacker at least as much as it ever does.
    return labels, first & ~(moving & (least >= most.min()))


def _grades(game: CoverageGame) -> sp.csr_array:
    """(targets, options): a whole number for each strength. It is the same for those that differ only by rounding."""
    covered_by = game.fleet.covered_by
    grades = covered_by.astype(np.int64)
    if game.fleet.partial:
        denied = covered_by.data * np.repeat(game.payoffs.denial.stake, np.diff(covered_by.indptr))
        grades = sp.csr_array(
            (twin_labels(np.r_[0, denied][None])[1:], covered_by.indices, covered_by.indptr), grades.shape
        )
    return grades


def _held_at_floor(game: CoverageGame, suspects: Mask, stop: StopToken) -> Mask:
    fleet = game.fleet
    while suspects.any():
        builder = Builder()
        shares = builder.variables(fleet.options, upper=1)
        more = builder.variables(fleet.targets, upper=suspects / (2 * fleet.targets), objective=1)
        builder.put(builder.rows(len(fleet.counts), upper=fleet.counts)[fleet.type], shares)
        loads = builder.rows(fleet.targets, lower=game.floors, upper=1 if fleet.exclusive else np.inf)
        builder.put_matrix(loads, shares, fleet.covered_by)
        builder.put(loads, more, -1)
        program = builder.build()
        cleared = solve_lp(program, stop, method=program.quickest_method).required().values[more] > tolerances.ROUNDING
        if not cleared.any():
            break
        suspects = suspects & ~cleared
    return suspects
