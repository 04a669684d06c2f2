"""The sensitivity of a plan and of its rivals, from the same samples.

Sampling goes on until the plan's standard error is at most `_PRECISION * |mean|`, or the limit on work is reached. It
looks at the plan alone, so unless the game is thinned the plan's figures are the same whichever rivals it has.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from app.base import Json
from app.base.arrays import Floats
from app.games.trust import Sensitivity, Spread, Uncertainty
from app.plans.sensitivity.exposure import Exposure
from app.plans.sensitivity.ranking import ranked_inputs
from app.plans.sensitivity.samples import batches, columns
from app.plans.sensitivity.thinning import thinned
from app.plans.sensitivity.worst import worst_value

_PRECISION = 0.0025
_WORK, _LEAST_SAMPLES, _USUAL_SAMPLES, _MOST_SAMPLES = 1e9, 100, 4000, 1_000_000
"""Precision alone does not end the sampling before `_USUAL_SAMPLES`, which `p05` and the shares need."""
_SAME = 1e-9
"""Values within this share of each other differ only by rounding."""


@dataclass(frozen=True)
class Rival:
    """Another plan of the same game."""

    spread: Spread
    among_coverable: Spread | None
    plan_better_share: float

    def as_fields(self) -> Json:
        """Return the fields that its `Comparison` gains."""
        among = {"among_coverable": self.among_coverable.model_dump()} if self.among_coverable else {}
        return self.spread.model_dump() | among | {"plan_better_share": self.plan_better_share}


def study(
    plan: Exposure, rivals: Sequence[Exposure], sizes: Uncertainty, check: Callable[[], None] = lambda: None
) -> tuple[Sensitivity, list[Rival]]:
    """`check` is called often, and may raise to end the work."""
    whole = [plan, *rivals]
    leading = [each.among_coverable() or each for each in whole]
    apart = plan.coverable is not None
    exposures = leading + whole if apart else leading
    sampled = thinned(exposures, sizes.loss_factor)
    values, pull = _sample(sampled, sizes, check)
    spreads = [_spread(each, row, sizes, check) for each, row in zip(exposures, values, strict=True)]
    overall, among = spreads[-len(whole) :], [each if apart else None for each in spreads[: len(whole)]]
    ours, stated = values[0], leading[0].value
    shortfall = float(np.maximum(stated - ours, 0).mean())
    shortfall *= shortfall > _SAME * abs(stated)
    found = Sensitivity(
        **overall[0].model_dump(),
        uncertainty=Uncertainty(**sizes.model_dump()),
        **({"among_coverable": among[0]} if apart else {}),
        samples=len(ours),
        standard_error=float((ours - stated).std() / np.sqrt(len(ours))),
        shortfall=shortfall,
        inputs=ranked_inputs(sampled[0], sizes, pull, check) if shortfall else [],
    )
    better = [float((ours - theirs > _SAME * np.abs(ours)).mean()) for theirs in values[1 : len(whole)]]
    return found, list(map(Rival, overall[1:], among[1:], better))


def _sample(exposures: list[Exposure], sizes: Uncertainty, check: Callable[[], None]) -> tuple[Floats, Floats]:
    """Return the (exposures, samples) values, and how strongly the first exposure's move with each input."""
    plan, rows, stated = exposures[0], [], exposures[0].value
    count, total, squares = 0, 0.0, 0.0
    products, noise = np.zeros((2, columns(plan)[-1].stop))
    for batch in batches(plan, sizes, int(np.clip(_WORK / plan.work, _LEAST_SAMPLES, _MOST_SAMPLES))):
        check()
        rows.append(np.array([batch.values(each) for each in exposures]))
        change = rows[-1][0] - stated
        count, total, squares = count + len(change), total + change.sum(), squares + change @ change
        products, noise = products + change @ batch.noise, noise + batch.noise.sum(0)
        variance = squares / count - (total / count) ** 2
        if count >= _USUAL_SAMPLES and variance <= count * (_PRECISION * (stated + total / count)) ** 2:
            break
    return np.hstack(rows), np.abs(products - noise * total / count)


def _spread(exposure: Exposure, values: Floats, sizes: Uncertainty, check: Callable[[], None]) -> Spread:
    stated, worst = exposure.value, worst_value(exposure, sizes, check)
    # Rounding alone could put a sampled figure below the worst.
    mean, p05 = (max(float(each), worst) for each in (stated + (values - stated).mean(), np.quantile(values, 0.05)))
    return Spread(mean=mean + 0.0, p05=p05 + 0.0, worst=worst + 0.0)
