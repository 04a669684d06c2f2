"""Ranks the inputs that it would pay most to know better.

    shortfall    = mean of max(stated value - value, 0)
    share[input] = 1 - (the shortfall with that input as stated, in the same samples) / shortfall

The shortfall counts both what an attacker gains from an input's error and the spread that the error causes. Each input
takes a pass over the samples, so of each sort only those that move most with the value are tried.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats
from app.games.trust import RankedInput, Uncertainty
from app.plans.sensitivity.exposure import Exposure
from app.plans.sensitivity.samples import Batch, batches, columns

_MOST_TARGETS, _MOST_RATES, _MOST_TYPES = 5, 10, 6
_WORK, _LEAST_SAMPLES, _MOST_SAMPLES = 1e8, 40, 20_000
_LEAST_SHARE, _STANDARD_ERRORS = 0.001, 3
"""An input is listed only if its share passes both."""


@dataclass(frozen=True)
class _Candidate:
    """An input, with its number among those of its sort."""

    sort: str
    number: int = 0


def ranked_inputs(exposure: Exposure, sizes: Uncertainty, pull: Floats, check: Callable[[], None]) -> list[RankedInput]:
    """`pull` says how strongly the value moves with each column of the samples' noise."""
    if not (candidates := _candidates(exposure, sizes, pull)):
        return []
    total = int(np.clip(_WORK / (exposure.work * len(candidates)), _LEAST_SAMPLES, _MOST_SAMPLES))
    rows = []
    for batch in batches(exposure, sizes, total):
        check()
        own = exposure.own_after(batch.shifts)
        known = (_values_knowing(each, exposure, batch, own) for each in candidates)
        rows.append(np.array([exposure.values(own, batch.factors, batch.weights), *known]))
    shortfalls = np.maximum(exposure.value - np.hstack(rows), 0)
    if not (whole := shortfalls[0].mean()):
        return []
    saved = (shortfalls[0] - shortfalls[1:]) / whole
    shares = saved.mean(1)
    errors = (saved - shares[:, None] * shortfalls[0] / whole).std(1) / np.sqrt(total)
    return [
        RankedInput.model_validate({"share": round(float(shares[n]), 3), **_name(candidates[n], exposure)})
        for n in np.argsort(-shares, kind="stable").tolist()
        if shares[n] > max(_LEAST_SHARE, _STANDARD_ERRORS * errors[n])
    ]


def _candidates(exposure: Exposure, sizes: Uncertainty, pull: Floats) -> list[_Candidate]:
    def strongest(sort: str, part: slice, most: int) -> list[_Candidate]:
        return [_Candidate(sort, n) for n in np.argsort(-pull[part], kind="stable")[:most].tolist()]

    (targets, rates, types), found = columns(exposure), []
    if sizes.loss_factor > 1:
        found += [_Candidate("losses"), *strongest("loss", targets, _MOST_TARGETS)]
    if sizes.detection:
        found += strongest("detection", rates, _MOST_RATES)
    if sizes.prior_factor > 1 and len(exposure.types) > 1:
        found += strongest("attacker_probability", types, _MOST_TYPES)
    return found


def _values_knowing(known: _Candidate, exposure: Exposure, batch: Batch, own: Floats) -> Floats:
    def holding(samples: Floats | None, stated: float) -> Floats:
        assert samples is not None
        held = samples.copy()
        held[:, known.number] = stated
        return held

    match known.sort:
        case "losses":
            return exposure.values(own, None, batch.weights)
        case "loss":
            return exposure.values(own, holding(batch.factors, 1), batch.weights)
        case "detection":
            return exposure.values(exposure.own_after(holding(batch.shifts, 0)), batch.factors, batch.weights)
    return exposure.values(own, batch.factors, holding(batch.weights, exposure.prior[known.number]))


def _name(known: _Candidate, exposure: Exposure) -> dict[str, str | None]:
    name: dict[str, str | None] = {"input": known.sort}
    if known.sort == "loss":
        name["target"] = exposure.targets[known.number]
        if exposure.names_types:
            name["attacker_type"] = exposure.types[exposure.attacker[exposure.target == known.number][0]]
    elif known.sort == "detection" and exposure.detection:
        name |= exposure.detection.name(known.number)
    elif known.sort == "attacker_probability":
        name["attacker_type"] = exposure.types[known.number]
    return name
