"""Allocation games to arrays, and their strategies to plans."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from app.base.problems import Problem
from app.games.allocation import AllocationGame, excess_coverage
from app.games.base import rescaled
from app.games.faults import Faults
from app.messages.requests import Options
from app.plans.draw.choices import AllocationPlan
from workers.audit.allocation import audit
from workers.audit.verdict import Verdict
from workers.kinds.adapter import GameAdapter
from workers.kinds.scale import Scale
from workers.solvers.allocation.game import Allocation, Mix
from workers.solvers.allocation.initial import Overcovered
from workers.solvers.payoffs import Payoffs
from workers.solvers.search import Search, Unsolvable
from workers.solvers.timelines import always, mix


class AllocationAdapter(GameAdapter):
    """Cells are numbered asset by asset."""

    arrays: Allocation

    def __init__(self, game: AllocationGame, options: Options, limit: float) -> None:
        self._game, self._sampled = game, options.algorithm == "rand"
        payoffs = np.array([target.payoffs() for target in game.targets]).T
        self.scale = Scale(payoffs, limit)
        types = {each.id: number for number, each in enumerate(game.attacker_types or ())}
        attacker = np.array([types.get(target.attacker_type or "", 0) for target in game.targets])
        prior = np.array(rescaled([each.probability for each in game.attacker_types or ()] or [1]))
        whole = Allocation(
            sums=self._matrix([[(*cell, 1.0) for cell in constraint.cells] for constraint in game.constraints]),
            least=np.array([constraint.min for constraint in game.constraints], float),
            most=np.array([np.inf if each.max is None else each.max for each in game.constraints], float),
            weights=self._matrix([target.weights for target in game.targets]),
            payoffs=Payoffs(*self.scale.apply(payoffs)),
            type=attacker,
            prior=prior * (np.bincount(attacker, minlength=len(prior)) > 0),
        )
        self.arrays = whole.without_hopeless_targets()
        self.attacked = float(self.arrays.prior.sum())

    def audited_plan(self, found: Mix, search: Search[Any]) -> tuple[AllocationPlan, Verdict]:
        game, entries = self._game, found.amounts.tocoo()
        options, option = np.unique(np.c_[entries.col, entries.data].astype(np.int64), axis=0, return_inverse=True)
        deployments = [always(each) for each in np.split(option, found.amounts.indptr[1:-1])]
        asset, item = np.divmod(options[:, 0], len(game.objects))
        plan = AllocationPlan(
            timeline=mix(deployments, found.probabilities),
            assets=[game.assets[each] for each in asset.tolist()],
            objects=[game.objects[each] for each in item.tolist()],
            amounts=options[:, 1].tolist(),
        )
        verdict = audit(game, plan)
        strategy = verdict.strategy | {"bihierarchy": self.arrays.is_bihierarchy}
        return plan, replace(verdict, strategy=strategy, estimated=self._sampled)

    def explain(self, refusal: Unsolvable) -> Problem:
        if isinstance(refusal, Overcovered):
            Faults(excess_coverage(*each) for each in refusal.coverage.items()).refuse()
        return super().explain(refusal)

    def _matrix(self, rows: Sequence[Sequence[tuple[str, str, float]]]) -> sp.csr_array:
        assets, objects = (
            {name: at for at, name in enumerate(names)} for names in (self._game.assets, self._game.objects)
        )
        cells = np.array(
            [assets[asset] * len(objects) + objects[item] for row in rows for asset, item, _ in row], np.int64
        )
        entries = np.array([weight for row in rows for *_, weight in row], float)
        return sp.csr_array(
            (entries, cells, np.cumsum([0, *map(len, rows)])), shape=(len(rows), len(assets) * len(objects))
        )
