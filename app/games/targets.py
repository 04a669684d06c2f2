"""Identical guards, one target each (Kiekintveld 2009)."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import WrapSerializer, WrapValidator

from app.base.notices import Notice, notice
from app.games.base import Count, Some, shortest_list, some_of
from app.games.payoffs import AnyTarget, GuardedGame, GuardedTarget, check_attackers
from app.games.references import References
from app.games.target_table import TargetTable, by_column

if TYPE_CHECKING:
    Targets = Sequence[GuardedTarget]
else:
    Targets = Annotated[
        Some[AnyTarget], WrapValidator(by_column), WrapSerializer(lambda targets, dump: dump(list(targets)))
    ]


class TargetsGame(GuardedGame):
    """Where identical guards stand, when each protects one target."""

    kind: Literal["targets"]
    """The kind of game."""
    resource_count: Count
    """How many guards there are."""
    targets: Targets
    """What may be attacked."""

    @staticmethod
    def check(game: References) -> None:
        game.define("targets", "target")
        check_attackers(game)

    def sizes(self) -> dict[str, int]:
        targets = len(self.targets)
        return {"targets": targets, "rows": min(self.resource_count, targets), "expanded": targets}

    def deployment_bytes(self) -> int:
        table = TargetTable.of(self.targets)
        # Where cover can do harm, any number of guards may be left idle.
        return 0 if table.unordered() else shortest_list(table.ids, self.resource_count)

    def notices(self) -> list[Notice]:
        if unordered := TargetTable.of(self.targets).unordered():
            text = (
                f"On {len(unordered):,} of the targets, cover is worse for the defender or better for the attacker: "
                f"{some_of(unordered)}. Check that their `covered` and `uncovered` are not swapped."
            )
            return [notice("unordered_payoffs", text, ids=unordered)]
        return []
