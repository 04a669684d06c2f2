"""Completes the request of a revision that keeps a roster, by fixing as many of its tours as the changes let stay."""

import numpy as np
import orjson

from app.base.notices import Notice, notice
from app.games.schedules import SchedulesGame
from app.plans.revisions.kept import Kept
from workers.kinds.rosters import Tours
from workers.solvers.coverage.model.keeping import most_kept

_SECONDS = 4.0
"""For the integer program. A cancel cannot end it, and must be met within five."""
_UNSETTLED = notice(
    "forced_out_unproven", f"The search stopped at {_SECONDS:g} s, so more schedules may be forced out than need be."
)


def with_kept(request: bytes, game: SchedulesGame, kept: Kept) -> tuple[bytes, list[Notice]]:
    """Return the request with the kept tours fixed, and the warnings for its result. `game` is the request's game."""
    tours = Tours([target.id for target in game.targets], game.schedules, game.resources)
    whole = tours.fleet([each.count for each in game.resources], exclusive=game.overlap == "forbidden")
    fleet, free, assured = whole.beside(tours.options([each.fixed or [] for each in game.resources]))
    movable = tours.options([kept.movable.get(each.id, []) for each in game.resources])
    floors = np.array([target.min_coverage for target in game.targets]) * ~assured
    stakes = np.array([covered - uncovered for covered, uncovered in (target.payoffs() for target in game.targets)])
    optional = np.array([target.id in kept.missed for target in game.targets]) & ~assured
    found = most_kept(fleet, np.searchsorted(free, movable), floors, optional, stakes, _SECONDS)

    sent, lifted = orjson.loads(request), np.flatnonzero(optional & ~found.met).tolist()
    for place in lifted:
        sent["game"]["targets"][place]["min_coverage"] = 0
    for option in movable[found.kept].tolist():
        resource = sent["game"]["resources"][tours.type[option]]
        resource["fixed"] = [*(resource.get("fixed") or ()), tours.schedules[tours.schedule[option]]]
    forced_out = [tours.schedules[schedule] for schedule in tours.schedule[movable[~found.kept]].tolist()]
    notices = kept.notices(forced_out, [game.targets[place].id for place in lifted])
    return orjson.dumps(sent), notices + [_UNSETTLED] * (not found.settled)
