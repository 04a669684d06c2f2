"""The attacker's best response to coverage."""

from collections.abc import Sequence

import numpy as np

from app.arrays import Floats
from app.schemas.payoffs import GuardedTarget
from workers.audit.verdict import Verdict

_TIE = 1e-6
"""Of the range of the attacker's payoffs."""


def best_response(own: Floats, theirs: Floats, spread: float) -> int:
    """Ties go to the defender."""
    return int(np.where(theirs >= theirs.max() - _TIE * spread, own, -np.inf).argmax())


def respond(targets: Sequence[GuardedTarget], coverage: Floats) -> Verdict:
    covered, uncovered = np.array([target.payoffs() for target in targets]).T
    own = uncovered + coverage * (covered - uncovered)
    if given := [(each.covered, each.uncovered) for target in targets if (each := target.attacker)]:
        caught, free = np.array(given).T
        theirs = free + coverage * (caught - free)
        struck = best_response(own, theirs, free.max() - caught.min())
    else:
        theirs, struck = 0.0 - own, int(own.argmin())
    utilities = {"defender_utility": float(own[struck]), "attacker_utility": float(theirs[struck])}
    return Verdict(
        value=float(own[struck]),
        without_ties=float(own[theirs.argmax()]),
        attacks=[{"target": targets[struck].id, **utilities}],
        strategy={"coverage": dict(zip((target.id for target in targets), coverage.tolist(), strict=True))},
    )
