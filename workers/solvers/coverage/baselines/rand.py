"""RAND for marshals (Sinha 2018, algorithms 1 and 3): sample each marshal from the marginal LP, and drop
schedules until no flight has two. The strategy is the even mix of 1,000 such samples.

Unlike the paper, we use our reduced LP, and the value is exact because the samples are the strategy. Idle units stay
idle.
"""

import numpy as np

from app.base.arrays import Floats, Ints
from app.plans.draw.timeline import Timeline
from workers.solvers.coverage import tuning
from workers.solvers.coverage.game import CoverageGame, Fleet
from workers.solvers.coverage.model.evaluator import Evaluator
from workers.solvers.coverage.model.marginal import relax
from workers.solvers.search import Search
from workers.solvers.timelines import always, mix


def solve(game: CoverageGame, search: Search[Timeline]) -> None:
    evaluator, fleet, rng = Evaluator(game, search), game.fleet, np.random.default_rng(0)
    search.stage = "relax"
    marginals = relax(fleet, evaluator.goal, search)
    evaluator.certify(marginals)
    search.stage = "sample"
    reach = {option: fleet.targets_of(option).tolist() for option in np.flatnonzero(marginals.shares).tolist()}
    samples = []
    for drawn in _combed(fleet, marginals.shares, rng):
        search.check()
        options = drawn[drawn >= 0].tolist()
        samples.append(
            always(np.array(repair(options, reach, rng) if fleet.exclusive else list(set(options)), np.int64))
        )
    timeline = mix(samples, np.ones(tuning.SAMPLES))
    search.keep_regardless(evaluator.goal.worst(fleet.coverage(timeline)), lambda: timeline)


def _combed(fleet: Fleet, shares: Floats, rng: np.random.Generator) -> Ints:
    """(samples, units): each unit's option, or -1. A type's shares fill its units one after another."""
    columns = [np.zeros((tuning.SAMPLES, 0), np.int64)]
    for span, count in zip(fleet.spans, fleet.counts.tolist(), strict=True):
        ends = shares[span].cumsum()
        picks = span.start + np.searchsorted(ends, np.arange(count) + rng.random((tuning.SAMPLES, count)), "right")
        columns.append(np.where(picks < span.stop, picks, -1))
    return np.hstack(columns)


def repair(options: list[int], reach: dict[int, list[int]], rng: np.random.Generator) -> list[int]:
    """Mends the most crowded target first, if it can by dropping a schedule that is no target's only cover."""
    guards: dict[int, list[int]] = {}
    for unit, option in enumerate(options):
        for target in reach[option]:
            guards.setdefault(target, []).append(unit)
    dropped = set()
    for units in sorted((units for units in guards.values() if len(units) > 1), key=len, reverse=True):
        while len(units) > 1:
            clashes = {unit: [len(guards[target]) > 1 for target in reach[options[unit]]] for unit in units}
            harmless = [unit for unit in units if all(clashes[unit])]
            unit = max(harmless, key=lambda unit: len(clashes[unit])) if harmless else units[rng.integers(len(units))]
            dropped.add(unit)
            for target in reach[options[unit]]:
                guards[target].remove(unit)
    return [option for unit, option in enumerate(options) if unit not in dropped]
