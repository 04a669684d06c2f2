"""What the front end knows of an algorithm."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Algorithm:
    """Where its solver is, and the games and options that it does not take."""

    module: str
    """In `workers.solvers`. It has `solve(game, search)`."""
    objections: tuple[Callable[[Any], str | None], ...] = ()
    """Each takes a valid game, and gives the reason why the algorithm does not apply to it, if there is one."""
    can_leave_spare: bool = False

    def objection(self, game: object) -> str | None:
        return next((reason for check in self.objections if (reason := check(game))), None)
