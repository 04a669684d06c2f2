"""The places that an infeasible game lacks, counted in posted capacity.

With headroom, a planned place takes more posted ones at a small resource than at a large one, so the fewest planned
places need not be the fewest posted. For one window, or with a queue for the whole day, those come from

    minimise    sum of extra[r], whole
    subject to  totals[w, t] are whole, and take every arrival through an allowed team
                load[w, r] + queues[w - 1, r] - queues[w, r] <= capacity[w, r], with gained[r] more in the last window
                capacity[r] + gained[r] <= usable(posted[r] + extra[r]),   gained[r] whole

`usable` is convex, so chords between a few *stops* lie above it and relax the program. Each answer becomes a stop,
until one holds on the curve itself. The game is known to be infeasible by then, so this gets only a few seconds.
"""

import time
from collections.abc import Iterator

import numpy as np

from app.base.arrays import Floats, Ints
from workers.solvers import tolerances
from workers.solvers.linear import Builder, NumericalTrouble, Stopped, StopToken, solve_milp
from workers.solvers.screening import tuning
from workers.solvers.screening.game import Headroom
from workers.solvers.screening.model.subgame import Subgame
from workers.solvers.search import Unsolvable


class Overloaded(Unsolvable):
    """Capacity cannot take all arrivals."""

    def __init__(self, extra: Ints, *, least: bool = True) -> None:
        self.extra = extra
        """(windows, resources): posted capacity that would make the game feasible."""
        self.least = least
        """Whether it is proven that no less, in total, would."""


def overloaded(full: Subgame, totals: Ints, lacking: Ints, stop: StopToken) -> Overloaded:
    """The (windows, teams) `totals` fit if the `lacking` places are added to the planned capacity."""
    if (headroom := full.game.headroom) is None:
        return Overloaded(lacking)
    extra = np.maximum(headroom.posted_for(full.game.capacity + lacking) - headroom.posted, 0)
    short, least = np.flatnonzero(lacking.any(1)).tolist(), True
    deadline = time.monotonic() + min(tuning.SHORTFALL_SECONDS, stop.seconds_left / 2)
    for done, last in enumerate(short):
        windows, now = slice(0 if full.game.queue else last, last + 1), time.monotonic()
        share = StopToken(deadline=now + (deadline - now) / (len(short) - done))
        try:
            for fewer in _ever_fewer(full, headroom, windows, totals[windows], int(extra[last].sum()), share):
                extra[last] = fewer
        except (Stopped, NumericalTrouble):
            least = False
    return Overloaded(extra, least=least)


def _ever_fewer(
    full: Subgame, headroom: Headroom, windows: slice, totals: Ints, most: int, stop: StopToken
) -> Iterator[Ints]:
    """(resources,) places for the last of these windows that are fewer than `most`. It ends when there are no fewer."""
    posted, planned = headroom.posted[windows][-1], full.game.capacity[windows][-1]
    stops = [{0, most} for _ in posted]
    while True:
        builder = Builder()
        extra = builder.variables(len(posted), upper=most, objective=-1, integer=True)
        gained = builder.variables(len(posted), upper=most + posted - planned, integer=True)
        _, loads = full.limit_loads(builder, windows, totals)
        builder.put(loads[-1], gained, -1)
        for resource, own in enumerate(stops):
            places = np.array(sorted(own))
            curve = headroom.usable(posted[resource] + places) - planned[resource]
            _under_chords(builder, extra[resource], gained[resource], places, curve)
        solution = solve_milp(builder.build(), stop).required()
        needed = np.maximum(headroom.posted_for(planned + solution.values[gained].astype(np.int64)) - posted, 0)
        if needed.sum() < most:
            most = int(needed.sum())
            yield needed
        if most < 1 - solution.bound - tolerances.NEARLY_WHOLE:
            return
        for own, tried in zip(stops, solution.values[extra].tolist(), strict=True):
            own.add(int(tried))


def _under_chords(builder: Builder, extra: int, gained: int, places: Ints, curve: Floats) -> None:
    """One chord is chosen, and `extra` lies between its ends."""
    chosen = builder.variables(len(places) - 1, upper=1, integer=True)
    along = builder.variables(len(chosen), upper=np.diff(places))
    builder.put(builder.equations(1, 1), chosen)
    on_chord = builder.rows(len(chosen), upper=0)
    builder.put(on_chord, along)
    builder.put(on_chord, chosen, -np.diff(places))
    across, up = builder.equations(1, 0), builder.rows(1, lower=0)
    builder.put(across, np.r_[chosen, along, extra], np.r_[places[:-1], np.ones(len(along)), -1])
    builder.put(up, np.r_[chosen, along, gained], np.r_[curve[:-1], np.diff(curve) / np.diff(places), -1])
