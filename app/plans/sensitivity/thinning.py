"""Leaves out of the samples the targets that a lone attacker would all but never choose among thousands.

Let a[m] be his mth greatest utility, and q = exp(-25 / m). Each of his m best attacks pays him less than

    level[m] = a[m] * loss_factor ** (sign(a[m]) * (2 * q - 1))

with a chance of at most q, so all of them do with a chance of at most exp(-25), or about 1e-11. An attack that no
factor brings within reach of the greatest level is left out. The worst case is found without this step.
"""

from dataclasses import replace

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from app.plans.sensitivity.exposure import Exposure

_FEW_TARGETS = 2000
_RARITY = 25


def thinned(exposures: list[Exposure], loss_factor: float) -> list[Exposure]:
    """Return the exposures of one game, all with the targets that any of them needs."""
    first = exposures[0]
    if len(first.targets) <= _FEW_TARGETS or len(first.types) > 1 or first.detection:
        return exposures
    needed = np.zeros(len(first.targets), bool)
    for each in exposures:
        needed[each.target[_in_reach(each, loss_factor)]] = True
    names = [first.targets[place] for place in np.flatnonzero(needed).tolist()]
    return [_only(each, needed[each.target], needed.cumsum() - 1, names) for each in exposures]


def _in_reach(exposure: Exposure, factor: float) -> Mask:
    motives = exposure.motives
    theirs: Floats = motives.theirs if motives else -exposure.own
    ranked = np.sort(theirs)[::-1]
    chances = np.exp(-_RARITY / np.arange(1, len(ranked) + 1))
    level = (ranked * factor ** (np.sign(ranked) * (2 * chances - 1))).max(initial=-np.inf)
    reach = np.maximum(theirs * factor, theirs / factor) + (2 * motives.error + motives.tie if motives else 0)
    return np.asarray(reach >= level)


def _only(exposure: Exposure, kept: Mask, numbers: Ints, names: list[str]) -> Exposure:
    motives = exposure.motives
    return replace(
        exposure,
        targets=names,
        attacker=exposure.attacker[kept],
        target=numbers[exposure.target[kept]],
        own=exposure.own[kept],
        motives=motives and replace(motives, theirs=motives.theirs[kept], tie=motives.tie[kept]),
        coverable=None,
    )
