"""Whether whole people can be sent to teams so that the averages are as asked and every draw fits the capacities.

A window is an allocation game. A cell is the number of one group's people at one team, and its target is covered by
the share of the group that the cell holds.
"""

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, Ints
from app.plans.evaluation.whole_people import WHOLE
from workers.reach.searching import allocate, within
from workers.solvers.allocation.game import Allocation
from workers.solvers.payoffs import Payoffs


def send_whole(people: Floats, uses: Ints, capacity: Ints, seconds: float) -> None:
    """`people` are (groups, teams), on average. Raises `Unreachable` or `Unsettled` unless there is such a lottery."""
    group, team = np.nonzero(people)
    sizes, cells = people.sum(1).round(), len(group)
    game = Allocation(
        sums=sp.csr_array(np.r_[group == np.arange(len(sizes))[:, None], uses[team].T].astype(float)),
        least=np.r_[sizes, 0 * capacity],
        most=np.r_[sizes, capacity],
        weights=sp.diags_array(1 / sizes[group], format="csr"),
        payoffs=Payoffs(np.ones(cells), np.zeros(cells)),
        type=np.zeros(cells, np.int64),
        prior=np.ones(1),
    )
    within(seconds, lambda search: allocate(game, (people[group, team] - WHOLE).clip(0) / sizes[group], search))
