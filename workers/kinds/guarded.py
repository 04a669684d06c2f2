"""What the kinds that guard targets share: payoffs to arrays, and an attack on them back to names."""

from collections.abc import Sequence

import numpy as np

from app.base.arrays import Floats, Mask
from app.base.problems import Problem
from app.games.base import some_of
from app.games.payoffs import GuardedTarget
from app.games.target_table import TargetTable
from workers.kinds.adapter import Entries, GameAdapter
from workers.kinds.scale import Scale, scaled_attacker, scaled_window
from workers.solvers.payoffs import GamePayoffs, Payoffs
from workers.solvers.search import Certificate, FloorsUnmet, Unsolvable


class GuardedAdapter(GameAdapter):
    """The base of `schedules`, `externalities` and `targets`."""

    def __init__(self, targets: Sequence[GuardedTarget], limit: float, error: float = 0.0) -> None:
        """`error` is the game's `attacker_error`."""
        table = TargetTable.of(targets)
        self.ids, self._payoffs, self.floors = table.ids, table.defender, table.floors
        self.scale = Scale(self._payoffs, limit)
        denial = None if table.attacker is None else Payoffs(*-scaled_attacker(table.attacker))
        window = 0.0 if table.attacker is None else scaled_window(table.attacker, error)
        self.payoffs = GamePayoffs(Payoffs(*self.scale.apply(self._payoffs)), denial, window)

    def name(self, certificate: Certificate) -> dict[str, Entries]:
        # What the scale cut off a stake goes into its price, which leaves the target's weight as the solver had it.
        cut = np.subtract(*self._payoffs) - np.subtract(*self.scale.cut(self._payoffs))
        attack, prices = certificate.attack, certificate.prices * self.scale.unit + certificate.attack * cut
        named = {"attack": self._entries("probability", attack), "prices": self._entries("price", prices)}
        if self.floors.any():
            given = certificate.floor_prices
            named["floor_prices"] = [] if given is None else self._entries("price", given * self.scale.unit)
        return named

    def explain(self, refusal: Unsolvable) -> Problem:
        assert isinstance(refusal, FloorsUnmet)
        names = self._ids(refusal.targets)
        together = " together" * (len(names) > 1)
        detail = f"The units cannot meet the `min_coverage` of {some_of(names)}{together}. Ask for less, or add units."
        return Problem("infeasible", detail, {"targets": names})

    def refuse_floors_beyond(self, coverable: Mask) -> None:
        if bare := self._ids((self.floors > 0) & ~coverable):
            detail = f"No unit can cover {some_of(bare)}, so a `min_coverage` there cannot be met."
            raise Problem("infeasible", detail, {"targets": bare})

    def _ids(self, targets: Mask) -> list[str]:
        return [self.ids[place] for place in np.flatnonzero(targets).tolist()]

    def _entries(self, field: str, amounts: Floats) -> Entries:
        pairs = zip(self._ids(amounts > 0), amounts[amounts > 0].tolist(), strict=True)
        return [{"target": name, field: amount} for name, amount in pairs]
