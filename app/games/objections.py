"""Why a published algorithm does not apply to a valid game. Each check gives its reason, or None."""

import math

from app.base.hierarchies import untangle
from app.games.allocation import AllocationGame
from app.games.base import some_of
from app.games.externalities import ExternalitiesGame
from app.games.payoffs import GuardedGame
from app.games.schedules import SchedulesGame
from app.games.screening import ScreeningGame
from app.games.target_table import TargetTable
from app.games.targets import TargetsGame

_MOST_FRA_VARIABLES = 200_000


def has_queue(game: ScreeningGame) -> str | None:
    return "the published method has no `queue`" if game.queue else None


def has_fixed(game: ScreeningGame) -> str | None:
    return "the published method has no `fixed` windows" if game.fixed_windows else None


def has_policy(game: ScreeningGame) -> str | None:
    return "its repairs would break the `policy`" if game.policy != "per_target" else None


def has_rules(game: ScreeningGame) -> str | None:
    return "the published method cannot keep a risk level or a target to its `teams`" if game.has_rules else None


def has_spare_share(game: ScreeningGame) -> str | None:
    limited = any(resource.spare_share is not None for resource in game.resources)
    return "the published method has no `spare_share`" if limited else None


def has_min_coverage(game: SchedulesGame | ExternalitiesGame | TargetsGame) -> str | None:
    return "the published method has no `min_coverage`" if any(each.min_coverage for each in game.targets) else None


def has_attacker_error(game: GuardedGame) -> str | None:
    return "the published method has no `attacker_error`" if game.attacker_error else None


def has_unordered_payoffs(game: TargetsGame) -> str | None:
    if unordered := TargetTable.of(game.targets).unordered():
        return f"cover is worse for the defender or better for the attacker on {some_of(unordered)}"
    return None


def is_partial(game: ExternalitiesGame) -> str | None:
    return "the published method has no strengths below 1" if game.is_partial() else None


def is_general_sum(game: SchedulesGame) -> str | None:
    return "it is for zero-sum games, and the targets give `attacker` payoffs" if game.targets[0].attacker else None


def lacks_partition(game: AllocationGame) -> str | None:
    cells = [cell for each in game.constraints if each.min == each.max for cell in each.cells]
    if not len(set(cells)) == len(cells) == len(game.assets) * len(game.objects):
        return (
            "it needs equalities (`min` equal to `max`) that partition the cells, so that each cell is in exactly one"
        )
    if any(each.min and each.min != each.max for each in game.constraints):
        return "it needs `min` 0 in every constraint that is not an equality"
    return None


def too_large_to_resolve(game: ScreeningGame) -> str | None:
    """Object if FRA's LP is too large. It has a copy of the LP for each way to split the capacities into pieces."""
    users = [frozenset(t for t, team in enumerate(game.teams) if each.id in team.resources) for each in game.resources]
    variables = 0
    for window, room in zip(game.windows, game.planned_capacity.tolist(), strict=True):
        counts = [count for levels in window.arrivals.values() for count in levels.values() if count]
        binding = [(teams, most) for teams, most in zip(users, room, strict=True) if teams and most < sum(counts)]
        ways = math.prod(math.comb(most + len(pieces) - 1, len(pieces) - 1) for pieces, most in untangle(binding))
        variables += ways * len(counts) * len(game.teams)
    if variables > _MOST_FRA_VARIABLES:
        size = f"about 10^{math.log10(variables):.0f}" if variables > 10**9 else f"{variables:,}"
        return f"the game is too large for full resolution ({size} variables; it takes {_MOST_FRA_VARIABLES:,})"
    return None
