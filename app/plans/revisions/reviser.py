"""What each kind of game provides for revisions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from app.base import Json
from app.games.changes import Changes
from app.games.faults import Faults
from app.games.references import Names, References
from app.plans.revisions.kept import Kept


@dataclass(frozen=True)
class Named:
    """A named deployment, with the stored request of the job that it was drawn from."""

    deployment: Json
    request: bytes


@dataclass(frozen=True, kw_only=True)
class Before:
    """The job that is revised. Its JSON is valid, and is never changed in place."""

    game: Json
    result: Callable[[], Json]
    """Returns the job's result, which is parsed only if it is needed."""
    kept: Kept | None
    """What the job kept of a roster, if it is itself such a revision."""
    named: Named | None
    """The roster to keep: the one that `keep` names, or the newest of the one that the job keeps already."""

    def names(self, field: str, noun: str) -> Names:
        return Names(noun, {each["id"]: (field, place) for place, each in enumerate(self.game[field])})


@dataclass(frozen=True, kw_only=True)
class After:
    """The revised game."""

    game: Json
    changed: bool
    """False if the changes leave the game the same, however they were written."""
    kept: Kept | None = None


@dataclass(frozen=True)
class Reviser:
    """How one kind of game is revised."""

    changes: type[Changes]
    check: Callable[[Before, References], None]
    """Records faults for unknown ids in the changes, as they were sent."""
    apply: Callable[[Before, Any, Faults], After]
    """Applies validated changes, and adds any faults that only applying them reveals."""
    allows: Callable[[Json, Json, Json, Json], bool]
    """Takes the earlier game, the revised game, its result and a deployment. Returns whether that is still legal."""


OPTIONS_ONLY = Reviser(
    Changes, lambda *_: None, lambda before, *_: After(game=before.game, changed=False), lambda *_: True
)


def remaining_targets(game: Json, removed: set[str], faults: Faults) -> list[Json]:
    """Return the targets that are not removed, and add a fault if there are none."""
    if not (left := [target for target in game["targets"] if target["id"] not in removed]):
        faults.add(("remove_targets",), "This would leave no target.")
    return left
