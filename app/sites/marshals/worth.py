"""What a day is still worth once its roster has been repaired.

The attacker is taken to know the plan, the facts and every other day's roster, but not this day's. So a flight is
covered with the chance of the plan's tours through it that the changes leave whole. A base loses an even share of all
its chances for each whole tour that was drawn and that nobody flies any more, as when a marshal is sick. Tours that
replace broken ones, and ways home, are not counted. Since he knows who is resting, a flight that nobody free could
reach counts as bare.
"""

from collections import Counter
from collections.abc import Mapping

from app.sites.marshals.availability import Availability
from app.sites.marshals.board import is_legal
from app.sites.marshals.flights import loss
from app.sites.marshals.settings import DutyRules
from app.sites.marshals.stored import Duty, Flight, Leg, Odds, Values


class Worth:
    """The plan's odds under one set of flights, which has every flight of the plan that is not cancelled."""

    def __init__(self, odds: Odds, flights: Mapping[str, Flight], rules: DutyRules, free: Availability) -> None:
        self._odds, self._flights, self._free = odds, flights, free
        legs = [Leg.of(name, flights[name]) if name in flights else None for name in odds.flights]
        self._unguarded = {odds.flights[place] for place in odds.unguarded}
        self.guarded = set(odds.flights) - self._unguarded
        """The flights of the plan that its value counts."""
        self._whole: dict[int, tuple[Leg, ...]] = {}
        for number, tour in enumerate(odds.tours):
            own = tuple(leg for place in tour if (leg := legs[place]))
            if len(own) == len(tour) and own[0].departure < free.end and is_legal(rules, own[0].origin, own):
                self._whole[number] = own

    def exposure(self, duties: Mapping[str, Duty], since: int) -> dict[str, float]:
        """Return the expected loss of each flight that the value counts, and that leaves after `since`."""
        odds, flown = self._odds, {duty.flights for duty in duties.values()}
        drawn = [self._whole[number] for number in odds.drawn if number in self._whole]
        all_of = Counter(legs[0].origin for legs in drawn)
        lost = Counter(legs[0].origin for legs in drawn if tuple(leg.flight for leg in legs) not in flown)
        coverage = dict.fromkeys(self._flights, 0.0)
        for number, legs in self._whole.items():
            chance = odds.chances[number] * (1 - lost[legs[0].origin] / max(all_of[legs[0].origin], 1))
            for leg in legs:
                coverage[leg.flight] += chance
        held = {name for flights in flown for name in flights}
        left_out = self._unguarded | self._free.held_before | self._free.held_after
        return {
            name: loss(flight) * (name not in held if flight.min_coverage else max(1 - coverage[name], 0))
            for name, flight in self._flights.items()
            if flight.departure > since
            and name not in left_out
            and (name in self.guarded or flight.departure < self._free.end)
        }

    def values(self, duties: Mapping[str, Duty], since: int) -> Values:
        exposure, blocked = self.exposure(duties, since), {self._odds.flights[place] for place in self._odds.blocked}
        within_reach = (amount for name, amount in exposure.items() if name not in blocked)
        return Values(0.0 - max(exposure.values(), default=0.0), 0.0 - max(within_reach, default=0.0))
