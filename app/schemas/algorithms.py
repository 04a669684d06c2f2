"""Every algorithm: its kind of game, its name, its module in `workers.solvers`, and where it does not apply."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Algorithm:
    kind: str
    name: str
    module: str
    objections: tuple[Callable[[Any], str | None], ...] = ()
    """Each takes a valid game, and gives the reason why the algorithm does not apply to it, if there is one."""

    def objection(self, game: object) -> str | None:
        return next((reason for check in self.objections if (reason := check(game))), None)


ALGORITHMS = (
    Algorithm("screening", "auto", "screening.auto"),
    Algorithm("schedules", "auto", "coverage.zero_sum"),
)


def algorithms_of(kind: str) -> dict[str, Algorithm]:
    return {algorithm.name: algorithm for algorithm in ALGORITHMS if algorithm.kind == kind}
