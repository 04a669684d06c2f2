"""What a day is still worth once its roster has been repaired.

The attacker is taken to know the plan, the facts and every other day's roster, but not this day's. So a flight is
covered with the chance of the plan's tours through it that the changes leave whole. A base loses an even share of all
its chances for each whole tour that was drawn and that nobody flies any more, as when a marshal is sick. Tours that
replace broken ones, and ways home, are not counted. Since he knows who is resting, a flight that nobody free could
reach counts as bare.
"""

from collections.abc import Mapping
from itertools import chain

import numpy as np

from app.base.arrays import Floats, Mask, sum_by
from app.sites.marshals.availability import Availability
from app.sites.marshals.flights import loss
from app.sites.marshals.settings import DutyRules
from app.sites.marshals.stored import Duty, Flight, Odds, Values

_GONE = Flight(0, 0, "", "")


class Worth:
    """The plan's odds under one set of flights, which has every flight of the plan that is not cancelled."""

    def __init__(self, odds: Odds, flights: Mapping[str, Flight], rules: DutyRules, free: Availability) -> None:
        self._odds, self._flights, self._free = odds, flights, free
        self._unguarded = {odds.flights[place] for place in odds.unguarded}
        self.guarded = set(odds.flights) - self._unguarded
        """The flights of the plan that its value counts."""
        self._planned = [flights.get(name, _GONE) for name in odds.flights]
        self._sizes = np.array(list(map(len, odds.tours)), np.int64)
        self._legs = np.fromiter(chain.from_iterable(odds.tours), np.int64)
        self._tour = np.repeat(np.arange(len(odds.tours)), self._sizes)
        """The tour of each of the `_legs`, which are laid end to end."""
        self._whole = self._still_legal(rules) if odds.tours else np.zeros(0, bool)

    def exposure(self, duties: Mapping[str, Duty], since: int) -> dict[str, float]:
        """Return the expected loss of each flight that the value counts, and that leaves after `since`."""
        flown = {duty.flights for duty in duties.values()}
        coverage = dict(zip(self._odds.flights, self._coverage(flown).tolist(), strict=True))
        held = {name for flights in flown for name in flights}
        left_out = self._unguarded | self._free.held_before | self._free.held_after
        return {
            name: loss(flight) * (name not in held if flight.min_coverage else max(1 - coverage.get(name, 0), 0))
            for name, flight in self._flights.items()
            if flight.departure > since
            and name not in left_out
            and (name in self.guarded or flight.departure < self._free.end)
        }

    def values(self, duties: Mapping[str, Duty], since: int) -> Values:
        exposure, blocked = self.exposure(duties, since), {self._odds.flights[place] for place in self._odds.blocked}
        within_reach = (amount for name, amount in exposure.items() if name not in blocked)
        return Values(0.0 - max(exposure.values(), default=0.0), 0.0 - max(within_reach, default=0.0))

    def _coverage(self, flown: set[tuple[str, ...]]) -> Floats:
        odds = self._odds
        base = np.unique([self._planned[tour[0]].origin for tour in odds.tours], return_inverse=True)[1]
        drawn = [number for number in odds.drawn if self._whole[number]]
        lost = [number for number in drawn if tuple(odds.flights[place] for place in odds.tours[number]) not in flown]
        lost_by_base, all_by_base = (np.bincount(base[each], minlength=len(base)) for each in (lost, drawn))
        chances = self._whole * odds.chances * (1 - lost_by_base / np.maximum(all_by_base, 1))[base]
        return sum_by(self._legs, chances[self._tour], len(odds.flights))

    def _still_legal(self, rules: DutyRules) -> Mask:
        """Return, for all of the plan's tours at once, whether each still begins on the day and is legal."""
        columns = zip(*(flight[:4] for flight in self._planned), strict=True)
        departs, arrives, origin, destination = (np.array(column)[self._legs] for column in columns)
        last = self._sizes.cumsum() - 1
        first, (least, most) = last + 1 - self._sizes, rules.ground
        ground, home = np.roll(departs, -1) - arrives, origin[first][self._tour]
        goes_on = (destination == np.roll(origin, -1)) & (destination != home) & (least <= ground) & (ground <= most)
        goes_on[last] = (destination == home)[last]
        in_time = (departs[first] < self._free.end) & (arrives[last] - departs[first] <= rules.duty)
        return np.asarray(
            np.logical_and.reduceat(goes_on & (departs > 0), first) & in_time & (self._sizes <= rules.max_legs)
        )
