"""Finds one marshal a new tour, a tour through a given flight, or a way home.

Each is the heaviest path on the day's board. A free flight weighs more the more it is exposed, by a factor from the
site's secret dice, so that a repair is as hard to foresee as a draw. One that has just lost its marshal weighs more
still. A colleague's flight has a penalty that outweighs all that, so the fewest are taken.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from app.base.arrays import Floats, Mask
from app.games.network import Terms
from app.games.tours import MOST_LEGS
from app.sites.clock import DAY
from app.sites.marshals.board import Board
from app.sites.marshals.duties import Inspector
from app.sites.marshals.stored import Duty, Leg

_ORPHAN, _REQUIRED, _WANTED = 2, 20, 1e6
OFF_DUTY, ON_DUTY, GUARDING = 1e3, 2e3, 1e4
"""The penalty for a flight of a colleague who has not begun, of one who has, and of one who has a required flight."""


class Router:
    """The searches of one repair. `penalties` always has the flights that colleagues hold, and may be infinite."""

    def __init__(
        self,
        inspector: Inspector,
        board: Board,
        exposure: Callable[[], Mapping[str, float]],
        dice: Callable[[str], np.random.Generator],
    ) -> None:
        self._inspector, self._board, self._exposure, self._dice = inspector, board, exposure, dice
        self._free, self._rules = inspector.free, inspector.rules
        self.orphans: set[str] = set()
        """The flights that have lost their marshal in this repair."""
        self.reach = cache(self._reach)

    def new_tour(self, marshal: str, penalties: Floats, wanted: str | None = None) -> tuple[Leg, ...]:
        """Return a tour for a marshal who has not begun. If a flight is `wanted`, it holds that or is empty."""
        base, weight = self._inspector.people[marshal].base, self._weight(marshal, penalties, wanted)
        weight[self._board.mask(self._free.held_after)] = -np.inf
        terms = Terms(home=base, legs=self._rules.max_legs, duty=self._rules.duty, latest=self._free.end - 1)
        found = [
            self._board.heaviest(replace(terms, earliest=max(start, self._inspector.notice), deadline=end), weight)
            for start, end in self._free.windows(marshal)
        ]
        return _holding(max(found, key=lambda legs: self._total(legs, weight), default=()), wanted)

    def onward(self, marshal: str, flown: Duty, penalties: Floats, wanted: str) -> tuple[Leg, ...]:
        """Return the rest of a legal tour that holds the flight, for a marshal who is under way."""
        terms, weight = self._from(marshal, flown), self._weight(marshal, penalties, wanted)
        weight[self._board.mask([*self._free.held_after, *flown.flights])] = -np.inf
        terms = replace(terms, deadline=min(terms.deadline, self._free.due(marshal)))
        return _holding(self._board.heaviest(terms, weight), wanted)

    def way_home(self, marshal: str, flown: Duty, own: tuple[Leg, ...], penalties: Floats) -> tuple[Leg, ...]:
        """Return the best legs that bring him home, or none. `own` are those that he was to fly."""
        return next(filter(None, self._ways_home(marshal, flown, own, penalties)), ())

    def _ways_home(
        self, marshal: str, flown: Duty, own: tuple[Leg, ...], penalties: Floats
    ) -> Iterator[tuple[Leg, ...]]:
        """Yield the best way by the rules, then the quickest within his duty, and last the quickest of any length.

        Each is sought first on free flights. Beyond his duty, he takes only his own flights and those of the day.
        """
        board, strict = self._board, self._from(marshal, flown)
        penalties = np.maximum(penalties, OFF_DUTY * board.mask(self._free.held_after))
        penalties[board.mask(flown.flights)] = np.inf
        for start, end in self._free.absences(marshal, self._inspector.cut, math.inf):
            penalties[(board.network.departs < end) & (start < board.network.arrives)] = np.inf
        weight, held = self._weight(marshal, penalties), np.where(penalties > 0, -np.inf, 0)
        yield board.heaviest(replace(strict, deadline=min(strict.deadline, self._free.due(marshal))), weight + held)
        yield board.heaviest(strict, weight + held)
        arrives, its_own = board.network.arrives, board.mask(leg.flight for leg in own)
        lands = np.array([flight.destination == flown.base for flight in board.flights.values()], bool)
        quick = -penalties - 1e-6 * ~its_own - np.where(lands, (arrives - flown.landed) / (30 * DAY), 1e-5)
        quick[board.mask(self._free.held_before)] = -np.inf
        loose = replace(strict, legs=MOST_LEGS, latest=math.inf, deadline=flown.start + self._rules.duty)
        yield board.heaviest(loose, quick + held, any_wait=True)
        yield board.heaviest(strict, weight)
        yield board.heaviest(loose, quick, any_wait=True)
        quick[~its_own & (board.network.departs >= max(self._free.end, flown.start + self._rules.duty))] = -np.inf
        loose = replace(loose, deadline=math.inf)
        yield board.heaviest(loose, quick + held, any_wait=True)
        yield board.heaviest(loose, quick, any_wait=True)

    def _from(self, marshal: str, flown: Duty) -> Terms:
        least, most = self._rules.ground
        return Terms(
            home=flown.base,
            away_at=flown.legs[-1].destination,
            legs=max(self._rules.max_legs - len(flown.legs), 0),
            earliest=max(flown.landed + least, flown.as_of + 1, self._inspector.cut + 1),
            latest=flown.landed + most,
            deadline=min(flown.start + self._rules.duty, self._next_absence(marshal)),
        )

    def _next_absence(self, marshal: str) -> float:
        absences = self._free.absences(marshal, self._inspector.cut, math.inf)
        return absences[0].start if absences else math.inf

    def _weight(self, marshal: str, penalties: Floats, wanted: str | None = None) -> Floats:
        board, (merit, bonus) = self._board, self._merits
        weight = merit * self._dice(marshal).uniform(0.5, 1.5, len(merit)) + bonus + _ORPHAN * board.mask(self.orphans)
        weight += _WANTED * board.mask([wanted] if wanted else []) - penalties
        weight[board.mask(self._free.held_before)] = -np.inf
        return weight

    @cached_property
    def _merits(self) -> tuple[Floats, Floats]:
        """What each flight is worth by its exposure, and what it adds for being required."""
        exposure, flights = self._exposure(), self._board.flights
        exposed = np.array([exposure.get(name, 0) for name in flights], float)
        required = np.array([flight.min_coverage for flight in flights.values()], float)
        return 0.02 + (exposed / (exposed.max(initial=0) or 1)) ** 2, _REQUIRED * required

    def _total(self, legs: tuple[Leg, ...], weight: Floats) -> float:
        return float(sum(weight[self._board.places[leg.flight]] for leg in legs)) if legs else -math.inf

    def _reach(self, base: str) -> Mask:
        """Return the flights that any tour of the base holds."""
        terms = Terms(home=base, legs=self._rules.max_legs, duty=self._rules.duty, latest=self._free.end - 1)
        return self._board.reached([terms])


def _holding(legs: tuple[Leg, ...], wanted: str | None) -> tuple[Leg, ...]:
    return legs if wanted is None or any(leg.flight == wanted for leg in legs) else ()
