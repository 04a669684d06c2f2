"""RAND (Sinha 2018, algorithms 1 and 2): round the marginal LP category by category, and repair what breaks.

The strategy is the sampler itself, in `app.plans.draw.repaired`. Its value is estimated from 1,000 samples.

We depart from the paper in two ways. Its line 16 as printed never raises a zero cell and ignores capacity, so ours
raises any team with room. After 30 failed repairs, a draw takes the initial strategy.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from app.plans.draw.repaired import Repaired, Sampler
from workers.solvers.screening import tuning
from workers.solvers.screening.baselines.common import relax
from workers.solvers.screening.game import Screening
from workers.solvers.screening.model.exact_tables import exact_rows
from workers.solvers.screening.model.initial import start_search
from workers.solvers.screening.model.subgame import Subgame
from workers.solvers.search import Search


def solve(game: Screening, search: Search[Any]) -> None:
    full = Subgame.of(game, search)
    start_search(full, search)
    if not len(game.level) or search.best is None:
        return
    marginal, solution = relax(full, search)
    whole, fraction = exact_rows(marginal.shares(solution), game.arrivals, game.allowed[game.rule])
    lottery = Repaired(
        window=game.window,
        whole=whole,
        fraction=fraction,
        estimate=np.zeros(whole.shape),
        uses=game.uses,
        capacity=game.capacity,
        fallback=search.best.build(),
    )
    search.stage = "sample"
    rng, total = np.random.default_rng(0), np.zeros(whole.shape)
    for window in np.flatnonzero(game.total_arrivals).tolist():
        sampler = Sampler(lottery, window)
        for _ in range(tuning.SAMPLES):
            search.check()
            total[game.members[window]] += sampler.sample(rng)
    caught = (total @ game.detection).min(1) / (tuning.SAMPLES * game.arrivals)
    search.keep_regardless(
        float(game.prior @ game.worst_cases(caught)), lambda: replace(lottery, estimate=total / tuning.SAMPLES)
    )
