"""A general-sum plan's worst case when each of the attacker's expected payoffs may be off by an error e.

value = sum over types of prior * (the least own[t] among the attacks with theirs[t] >= his best - 2 * e - tie[t])
"""

import numpy as np

from app.games.trust import ErrorCase, Maximin, Robustness
from app.plans.sensitivity.exposure import Exposure

SHARES = (0.01, 0.05, 0.2)
"""The errors, as shares of the range of his payoffs."""


def robustness(exposure: Exposure, maximin: Maximin | None) -> Robustness:
    motives, cases = exposure.motives, []
    assert motives is not None
    for share in SHARES:
        errors = share * motives.span
        possible = exposure.possible(motives.theirs, errors[exposure.attacker])
        utilities = exposure.least(np.where(possible, exposure.own, np.inf))
        in_his_units = float(errors[0]) if len(errors) == 1 else None
        cases.append(ErrorCase(share=share, attacker_error=in_his_units, value=float(exposure.prior @ utilities) + 0.0))
    return Robustness(attacker_error=motives.error, errors=cases, maximin=maximin)
