"""For each kind that needs a search: the coverage of some mix that is between `least` and `most`.

Each function raises `Unreachable` or `Unsettled` if it finds none. A `mix` that the caller sent is tried first.
"""

import math
from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any

import numpy as np

from app.base.arrays import Floats, Mask
from app.games.allocation import AllocationGame
from app.games.externalities import ExternalitiesGame
from app.games.schedules import SchedulesGame
from app.kinds import KINDS
from app.messages.requests import Options
from app.plans.draw.plan import MixPlan
from app.plans.evaluation.reach import EXACT, Unreachable
from app.store.plans import unpack
from workers.audit.verdict import AuditFailure
from workers.comparisons.units import ON_POSTS, ON_TOURS
from workers.kinds.allocation import AllocationAdapter
from workers.reach.searching import allocate, within
from workers.solvers.allocation.initial import Overcovered
from workers.solvers.coverage.auto.ceilings import meet_limits
from workers.solvers.coverage.game import Fleet
from workers.solvers.search import Unsolvable

Shown = dict[str, Any] | bytes | None
"""A mix as a caller sent it, or the stored plan of which that is the first page."""

_MOST_ASSIGNMENTS = 3_000_000
"""A stored mix that is longer takes more than a few seconds to list and audit."""


def by_tours(game: SchedulesGame, mix: Shown, least: Floats, most: Floats, seconds: float) -> Floats:
    return _by_units(ON_TOURS.free_units, game, mix, least, most, seconds)


def by_posts(game: ExternalitiesGame, mix: Shown, least: Floats, most: Floats, seconds: float) -> Floats:
    return _by_units(ON_POSTS.free_units, game, mix, least, most, seconds)


def by_cells(game: AllocationGame, mix: Shown, least: Floats, most: Floats, seconds: float) -> Floats:
    if (shown := _shown_by(mix, game, least, most)) is not None:
        return shown
    adapter = AllocationAdapter(game, Options(), math.inf)
    try:
        return within(seconds, lambda search: allocate(adapter.arrays, least, search))
    except Overcovered as fault:
        raise adapter.explain(fault) from None
    except Unsolvable:
        raise Unreachable(np.ones(len(least), bool)) from None


def _by_units(
    free_units: Callable[[Any], tuple[Fleet, Mask]],
    game: SchedulesGame | ExternalitiesGame,
    mix: Shown,
    least: Floats,
    most: Floats,
    seconds: float,
) -> Floats:
    if (shown := _shown_by(mix, game, least, most)) is not None:
        return shown
    fleet, held = free_units(game)
    if (impossible := np.where(held, most < 1, (least > 0) & ~fleet.coverable)).any():
        raise Unreachable(impossible)
    return np.maximum(within(seconds, lambda search: meet_limits(fleet, least * ~held, most, search)), held)


def _shown_by(
    mix: Shown, game: SchedulesGame | ExternalitiesGame | AllocationGame, least: Floats, most: Floats
) -> Floats | None:
    """The mix's coverage, if the mix is whole, passes the audit and is within the limits."""
    if isinstance(mix, bytes):
        plan, mix = unpack(mix), None
        if isinstance(plan, MixPlan) and len(plan.timeline.edges()) * plan.rows(None) <= _MOST_ASSIGNMENTS:
            mix = plan.page(0, None)
    if mix is None:
        return None
    try:
        verdict = resolve_name(KINDS[game.kind].verifier)(game, {"result": {"strategy": {"mix": mix}}})
    except (AuditFailure, LookupError, TypeError, ValueError, AttributeError, OverflowError):
        return None  # It is only a hint, and no schema has checked it.
    coverage = np.array([verdict.strategy["coverage"][target.id] for target in game.targets])
    return coverage if ((least - EXACT <= coverage) & (coverage <= most + EXACT)).all() else None
