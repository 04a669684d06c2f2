"""The attacker's best response to coverage."""

from collections.abc import Sequence

import numpy as np

from app.arrays import Floats
from app.schemas.payoffs import Target
from workers.audit.verdict import Verdict


def respond(targets: Sequence[Target], coverage: Floats) -> Verdict:
    covered, uncovered = np.array([target.payoffs() for target in targets]).T
    own = coverage * covered + (1 - coverage) * uncovered
    struck = int(own.argmin())
    value = float(own[struck])
    return Verdict(
        value=value,
        attacks=[{"target": targets[struck].id, "defender_utility": value, "attacker_utility": 0.0 - value}],
        strategy={"coverage": dict(zip((target.id for target in targets), coverage.tolist(), strict=True))},
    )
