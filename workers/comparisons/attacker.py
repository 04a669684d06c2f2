"""The attacker whom the placing comparisons face. He may take any attack within twice `attacker_error` of his best."""

from dataclasses import replace

import numpy as np

from app.base import Json
from app.base.arrays import Floats
from app.games.target_table import TargetTable
from app.plans.evaluation.coverage import Attacker, GuardedGame
from app.plans.sensitivity.exposure import Exposure
from app.plans.sensitivity.reading import of_coverage


class Opponent(Attacker):
    """Scores the coverage of a simpler way of planning."""

    def __init__(self, game: GuardedGame) -> None:
        super().__init__(game)
        self._table = TargetTable.of(game.targets)
        self.margin = 2 * self.error
        """How far below his best an attack may be, and still be taken."""

    def worth(self, coverage: Floats, seen: Floats | None = None) -> Json:
        """Return the coverage's `value` and `coverable`. He chooses by `seen` if it is given."""
        score = self.score(coverage, seen)
        return {"value": score["value"], "coverable": score["coverable"]}

    def exposure(self, coverage: Floats, worth: Json) -> Exposure:
        """Return the exposure of a coverage, made to agree with the `worth` that is reported for it.

        The two differ where the coverage is sampled, since `worth` settles the sample's doubt in its favour.
        """
        apart = worth["coverable"] is not None
        exposure = of_coverage(self._table, coverage, self.coverable if apart else None, error=self.error)
        if self.general:
            return replace(exposure, replies=np.array([worth["value"]]))
        counted, least = (
            (self.coverable, worth["coverable"]) if apart else (np.ones(len(coverage), bool), worth["value"])
        )
        own = np.where(counted, np.maximum(exposure.own, least), exposure.own)
        own[np.where(counted, exposure.own, np.inf).argmin()] = least
        return replace(exposure, own=own)
