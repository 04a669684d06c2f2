"""A strategy whose coverage is between a floor and a ceiling at every target, or the proof that there is none.

As in `floors`, this is a goal whose worst case can reach 0 exactly when the limits can be met. Each target appears
twice: once with its coverage less its floor as the payoff, and once with its ceiling less its coverage.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.coverage.auto.column_generation import ColumnGeneration
from workers.solvers.coverage.auto.floors import cover_floors, floors_goal
from workers.solvers.coverage.game import Fleet
from workers.solvers.coverage.model.decomposition import decompose_marginals
from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.marginal import relax
from workers.solvers.coverage.model.master import Column, ColumnPool
from workers.solvers.linear import NumericalTrouble
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import FloorsUnmet, Search


def meet_limits(fleet: Fleet, floors: Floats, ceilings: Floats, search: Search[Any]) -> Floats:
    """Returns that strategy's coverage. `FloorsUnmet` names the targets whose limits are at odds."""
    if not floors.any():
        return floors
    if (ceilings == 1).all():
        return cover_floors(fleet, floors, search).coverage
    # The marginal LP counts a target that is covered twice as twice, so it proves something only without overlap.
    most = np.where((ceilings < 1) | fleet.exclusive, ceilings, np.inf)
    relaxed = relax(fleet, floors_goal(floors), search, most=most)
    if fleet.exclusive and relaxed.bound < -tolerances.MET:
        proof = relaxed.certificate()
        raise FloorsUnmet((proof.attack > tolerances.ROUNDING) | (proof.prices > tolerances.ROUNDING))
    apart = np.isfinite(most) & (fleet.crowding(relaxed.shares) <= 1 if fleet.partial else True)
    timeline = decompose_marginals(fleet, relaxed.shares, apart, search)

    twice = replace(fleet, covers=sp.hstack([fleet.covers] * 2, format="csr"))
    payoffs = Payoffs(np.r_[1 - floors, ceilings - 1], np.r_[-floors, ceilings])
    goal = Goal(payoffs=payoffs, active_targets=np.r_[floors > 0, ceilings < 1], floors=np.zeros(twice.targets))
    if goal.worst(coverage := twice.coverage(timeline)) >= -tolerances.NEARLY_MET:
        return coverage[: fleet.targets]
    pool = ColumnPool()
    pool.add([Column.of_deployment(twice, timeline.at(point)) for point in timeline.edges()[:-1]])
    generation = ColumnGeneration(twice, goal, pool, 0.0, search)
    for mixture in generation.rounds(tolerances.MET):
        if goal.worst(mixture.coverage) >= -tolerances.NEARLY_MET:
            return mixture.coverage[: fleet.targets]
        if generation.bound + generation.error < -tolerances.MET:
            break
    if generation.attack is None or generation.bound >= -tolerances.MET:
        raise NumericalTrouble("it could not be settled whether the limits on coverage can be met")
    raise FloorsUnmet(generation.attack.reshape(2, -1).max(0) > tolerances.ROUNDING)
