"""What the API knows about an algorithm without importing its solver."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Algorithm:
    """The location of an algorithm's solver, and the games and options that it does not accept."""

    module: str
    """The solver's module under `workers.solvers`. It has a function `solve(game, search)`."""
    objections: tuple[Callable[[Any], str | None], ...] = ()
    """Checks that each take a valid game and return why the algorithm does not apply to it, or None."""
    can_leave_spare: bool = False

    def objection(self, game: object) -> str | None:
        return next((reason for check in self.objections if (reason := check(game))), None)
