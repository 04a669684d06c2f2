"""Aggregation with no interpolation: each category alone, or together with those that a policy screens alike."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats, sum_by
from workers.solvers.screening.model.aggregation import Aggregation
from workers.solvers.screening.model.knots import Knots
from workers.solvers.screening.model.subgame import Subgame


@dataclass(frozen=True)
class Groups:
    """The aggregator that loses nothing."""

    subgame: Subgame

    def within(self, subgame: Subgame) -> "Groups":
        return Groups(subgame)

    def aggregation(self) -> Aggregation:
        game, count = self.subgame.game, len(self.subgame.game.level)
        key = {"per_target": np.arange(count), "per_risk_level": game.level, "uniform": 0 * game.level}[game.policy]
        alike = np.c_[game.window, key, game.rule]
        _, first, aggregate = np.unique(alike, axis=0, return_index=True, return_inverse=True)
        # A category needs no rows if another of its aggregate and level is as badly off, caught or not.
        representatives: list[int] = []
        lowest: dict[tuple[int, int], float] = {}
        for category in np.lexsort([game.covered, game.uncovered, aggregate]).tolist():
            if game.covered[category] < lowest.get(peers := (aggregate[category], game.level[category]), np.inf):
                lowest[peers] = game.covered[category]
                representatives.append(category)

        def spread(attack: Floats) -> Floats:
            on_categories = np.zeros((count, attack.shape[1]))
            on_categories[representatives] = attack
            return on_categories

        return Aggregation(
            subgame=self.subgame,
            blend=sp.csr_array((np.ones(count), aggregate, np.arange(count + 1)), shape=(count, len(first))),
            window=game.window[first],
            rule=game.rule[first],
            arrivals=sum_by(aggregate, game.arrivals, len(first)),
            represented=aggregate[representatives],
            representative=np.array(representatives, np.int64),
            mass=np.ones(len(representatives)),
            offset=game.uncovered[representatives],
            spread=spread,
        )

    def refine(self, aggregation: Aggregation, attack: Floats, worst: Floats, tolerance: float) -> bool:
        """Groups lose nothing, so there is nothing to refine."""
        return False


Aggregator = Knots | Groups


def aggregator(subgame: Subgame, earlier: Sequence[Aggregation] = ()) -> Aggregator:
    """The fewest aggregates that the game's policy allows."""
    return Knots(subgame, earlier) if subgame.game.policy == "per_target" else Groups(subgame)
