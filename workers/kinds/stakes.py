"""Targets' payoffs to arrays."""

from collections.abc import Sequence

import numpy as np

from app.schemas.payoffs import GuardedTarget
from workers.kinds.case import largest
from workers.solvers.payoffs import Payoffs, Stakes


def stakes_of(targets: Sequence[GuardedTarget]) -> tuple[Stakes, float]:
    """With the unit of the defender's payoffs."""
    own = np.array([target.payoffs() for target in targets]).T
    unit, denial = largest(own), None
    if given := [(each.covered, each.uncovered) for target in targets if (each := target.attacker)]:
        theirs = np.array(given).T
        denial = Payoffs(*np.ascontiguousarray(theirs.min() - theirs) / (np.ptp(theirs) or 1))
    return Stakes(Payoffs(*np.ascontiguousarray(own) / unit), denial), unit
