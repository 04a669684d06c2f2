"""Makes one day's roster suit the facts, and moves the fewest marshals.

1. A duty that the facts have not touched, or that still keeps every rule, stays.
2. A marshal whose tour breaks under way is brought home if any flights can do it, even if they are a colleague's.
3. The tour of a marshal who cannot work goes to a free colleague.
4. A required flight gets a free marshal. Unless it lost its own to an absence, a busy one is moved if need be.
5. A marshal whose tour breaks before it begins, or who has become free, gets a new one.
"""

from collections.abc import Collection, Iterator, Mapping
from datetime import date
from functools import cached_property, partial

import numpy as np

from app.base.arrays import Floats
from app.sites.marshals.board import Board, is_legal
from app.sites.marshals.duties import Inspector
from app.sites.marshals.routing import GUARDING, OFF_DUTY, ON_DUTY, Router
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Duty, Leg, Values
from app.sites.marshals.worth import Worth

_TRIES = 4
"""Searches for a way home, if each takes a flight that a colleague needs for his own."""
_ALTERNATIVES = 8
"""Once so many marshals could take a required flight by moving others, the search for one who moves nobody ends."""


class Repair:
    """One repair of one day. Legs that have left by `cut` stay as they were."""

    def __init__(self, site: MarshalSite, day: date, cut: int) -> None:
        self._site, self._day, self._cut, self._roster = site, day, cut, site.roster(day)
        self.inspector = Inspector(site, day, cut)
        self.duties, self._free, self._people = dict(self._roster.duties), self.inspector.free, self.inspector.people
        self.board = Board(self.inspector.flights.between(self._free.start, self._free.horizon), self.inspector.rules)
        self._router = Router(self.inspector, self.board, self._exposure, partial(site.dice, "repair", day))
        self._freed: list[str] = []
        self._insisted: set[str] = set()

    @cached_property
    def worth(self) -> Worth:
        return Worth(self._site.odds(self._day), self.board.flights, self.inspector.rules, self._free)

    def required(self) -> list[str]:
        """Return the required flights that leave on the day, and the later ones that only its tours can reach."""
        required = {name: flight.departure for name, flight in self.board.flights.items() if flight.min_coverage}
        return [name for name, leaves in required.items() if leaves < self._free.end or name in self.worth.guarded]

    def restore(self, duties: Mapping[str, Duty | None]) -> None:
        """Put these duties in place of the present ones. A marshal who is given None stays off duty."""
        self.duties = {name: duty for name, duty in {**self.duties, **duties}.items() if duty}

    def run(self, insisted: Collection[str] = ()) -> None:
        """Repair the roster, and store it. For the `insisted` flights, busy marshals are moved."""
        self._insisted |= set(insisted)
        away, given_up = self._inspect()
        for marshal, own in away.items():
            self._bring_home(marshal, own)
        for legs in given_up:
            self._hand_over(legs)
        for name in self.required():
            if self._is_bare(name) and self.board.flights[name].departure > self._cut:
                self._guard(name)
        self._store(self._employ())

    def _employ(self) -> dict[str, list[tuple[int, int]]]:
        """Seek a tour for each marshal who has lost his, or who is free at new times. Return the roster's `idle`."""
        idle, off_duty = {}, set(self._off_duty())
        for marshal in self._shuffled(self._people.keys() - self.duties.keys()):
            # Losing a later day's duty earns him none today, which could keep him from having that back.
            spans = [(int(a), int(b)) for a, b in self._free.windows(marshal, heeding_later_days=False)]
            tried = [] if marshal in self._freed else self._roster.idle.get(marshal, [])
            if all(any(a <= start and end <= b for a, b in tried) for start, end in spans):
                spans = tried
            elif marshal in off_duty:
                self._give(marshal, self._router.new_tour(marshal, self._penalties(taking=False)))
            idle[marshal] = spans
        return {marshal: spans for marshal, spans in sorted(idle.items()) if marshal not in self.duties}

    def _inspect(self) -> tuple[dict[str, tuple[Leg, ...]], list[tuple[Leg, ...]]]:
        """Cut every broken duty down to what has been flown.

        Return the marshals who are away, each with the legs that he was to fly, and the tours that were given up.
        """
        inspector, away, given_up = self.inspector, {}, []
        for marshal, duty in list(self.duties.items()):
            if inspector.is_over(marshal, duty):
                continue
            flown: Duty | None = duty
            if duty.seen != inspector.seen(marshal, duty):
                if (flown := self._checked(marshal, duty)) is None:
                    del self.duties[marshal]
                    given_up += self._left_undone(marshal, duty)
                    continue
                self.duties[marshal] = flown
            if flown and flown.is_stranded and marshal in self._people and inspector.back_at(marshal, flown) == np.inf:
                away[marshal] = duty.legs[len(flown.legs) :]
                self._orphan(away[marshal], insisting=not self._free.absences(marshal, self._cut, duty.landed))
        return away, given_up

    def _checked(self, marshal: str, duty: Duty) -> Duty | None:
        flown = self.inspector.flown(duty)
        return self.inspector.continued(marshal, duty, flown) or flown

    def _left_undone(self, marshal: str, duty: Duty) -> list[tuple[Leg, ...]]:
        """Note that a duty will not begin. Return its tour if a colleague could still fly it."""
        is_absent = marshal not in self._people or bool(self._free.absences(marshal, duty.start, duty.landed))
        self._orphan(duty.legs, insisting=not is_absent)
        self._freed += [marshal] * (not is_absent)
        legs = self.inspector.retimed(duty.legs)
        return [legs] if legs and is_legal(self.inspector.rules, duty.base, legs) else []

    def _orphan(self, legs: tuple[Leg, ...], *, insisting: bool = True) -> None:
        self._router.orphans.update(leg.flight for leg in legs)
        self._insisted.update(leg.flight for leg in legs if insisting)

    def _bring_home(self, marshal: str, own: tuple[Leg, ...]) -> None:
        flown, penalties = self.duties[marshal], self._penalties(taking=True, but=marshal)
        for _ in range(_TRIES):
            legs = self._router.way_home(marshal, flown, own, penalties)
            if not legs or self._take(marshal, flown, legs):
                return
            penalties[self.board.mask(leg.flight for leg in legs) & (penalties >= ON_DUTY)] = np.inf

    def _hand_over(self, legs: tuple[Leg, ...]) -> None:
        if legs[0].departure >= self.inspector.notice and all(self._is_bare(leg.flight) for leg in legs):
            for marshal in self._shuffled(self._off_duty()):
                is_there = self._people[marshal].base == legs[0].origin
                if is_there and self._free.allows(marshal, legs[0].departure, legs[-1].arrival):
                    self._give(marshal, legs)
                    return

    def _guard(self, name: str) -> None:
        """Give a required flight to the marshal who moves the fewest, counting himself. A free one wins a tie."""
        found: list[tuple[int, int, str, Duty | None, tuple[Leg, ...]]] = []
        for moves, marshal, flown, legs in self._ways_to_guard(name):
            found.append((moves, len(found), marshal, flown, legs))
            if moves == 1 or len(found) >= _ALTERNATIVES:
                break
        for _, _, marshal, flown, legs in sorted(found):
            if self._take(marshal, flown, legs):
                return

    def _ways_to_guard(self, name: str) -> Iterator[tuple[int, str, Duty | None, tuple[Leg, ...]]]:
        """Yield free marshals first, then those who have not begun, and last those who are under way."""
        insisting, holders = name in self._insisted, self._holders()
        busy = [m for m, duty in self.duties.items() if insisting and m in self._people and not self._guards(duty)]
        busy = sorted(self._shuffled(busy), key=lambda marshal: self.duties[marshal].start <= self._cut)
        for marshal in [*self._shuffled(self._off_duty()), *busy]:
            if not self._router.reach(self._people[marshal].base)[self.board.places[name]]:
                continue
            flown = self.inspector.flown(self.duties[marshal]) if marshal in self.duties else None
            penalties = self._penalties(taking=insisting, but=marshal)
            penalties[penalties >= GUARDING] = np.inf
            if flown is None:
                legs = self._router.new_tour(marshal, penalties, name)
            else:
                legs = self._router.onward(marshal, flown, penalties, name) if flown.is_stranded else ()
            if legs:
                yield len({marshal, *(holders.get(leg.flight, marshal) for leg in legs)}), marshal, flown, legs

    def _take(self, marshal: str, flown: Duty | None, legs: tuple[Leg, ...]) -> bool:
        """Give him the legs, and move those who held any. Return False, and do nothing, if that would strand one."""
        before, holders = dict(self.duties), self._holders()
        losers = sorted({holders[leg.flight] for leg in legs if leg.flight in holders} - {marshal})
        self._give(marshal, legs, flown)
        kept = {loser: self.inspector.flown(before[loser]) for loser in losers}
        for loser, part in kept.items():
            del self.duties[loser]
            if part:
                self.duties[loser] = part
        for loser, part in kept.items():
            if part:
                rest = self._router.way_home(loser, part, before[loser].legs, self._penalties(taking=False))
                if not rest:
                    self.duties = before
                    return False
                self._give(loser, rest, part)
        self._freed += [loser for loser, part in kept.items() if not part]
        self._orphan(tuple(leg for each in (marshal, *losers) if each in before for leg in before[each].legs))
        return True

    def _give(self, marshal: str, legs: tuple[Leg, ...], flown: Duty | None = None) -> None:
        if legs:
            base, done = (flown.base, flown.legs) if flown else (self._people[marshal].base, ())
            self.duties[marshal] = Duty(base, done + legs, legs[-1].arrival, self._cut)

    def _penalties(self, *, taking: bool, but: str | None = None) -> Floats:
        """Return the penalty of each flight that a colleague holds. It is infinite unless it may be taken."""
        penalties, places = np.zeros(len(self.board.ids)), self.board.places
        for marshal, duty in self.duties.items():
            if marshal != but:
                own = np.inf if not taking or duty.is_stranded else OFF_DUTY if duty.start > self._cut else ON_DUTY
                own = max(own, GUARDING * (taking and self._guards(duty)))
                for leg in duty.legs:
                    if leg.flight in places:
                        penalties[places[leg.flight]] = own if leg.departure > self._cut else np.inf
        return penalties

    def _guards(self, duty: Duty) -> bool:
        ahead = (self.board.flights.get(leg.flight) for leg in duty.legs if leg.departure > self._cut)
        return any(flight and flight.min_coverage for flight in ahead)

    def _holders(self) -> dict[str, str]:
        return {name: marshal for marshal, duty in self.duties.items() for name in duty.flights}

    def _is_bare(self, name: str) -> bool:
        elsewhere = name in self._free.held_before or name in self._free.held_after
        return not (elsewhere or any(name == leg.flight for duty in self.duties.values() for leg in duty.legs))

    def _off_duty(self) -> list[str]:
        """Return those who have no duty, but for any who has just given his up by being absent."""
        had_one = self._roster.duties.keys() - self._freed
        return [name for name in self._people if name not in self.duties and name not in had_one]

    def _shuffled(self, marshals: Collection[str]) -> list[str]:
        return sorted(set(marshals), key=partial(self._site.seed, "order", self._day))

    def _exposure(self) -> dict[str, float]:
        return self.worth.exposure(self.duties, self._site.now)

    def values(self) -> Values:
        """Return what the rest of the day is worth with these duties."""
        return self.worth.values(self.duties, self._site.now)

    def _store(self, idle: dict[str, list[tuple[int, int]]]) -> None:
        stored, seen = self._site.day(self._day), self.inspector.seen
        self._roster.duties = {name: duty._replace(seen=seen(name, duty)) for name, duty in sorted(self.duties.items())}
        self._roster.idle = idle
        own = [name for name in self.required() if self.board.flights[name].departure < self._free.end]
        stored.bare = [Leg.of(name, self.board.flights[name]) for name in own if self._is_bare(name)]
