"""One duty against the facts: what has been flown of it, and whether the rest still holds."""

from datetime import date

from app.sites.marshals.availability import Availability
from app.sites.marshals.board import is_legal
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Duty, Leg
from app.sites.stored import digest


class Inspector:
    """Looks at the duties of one day. Legs that have left by `cut` stay as they were."""

    def __init__(self, site: MarshalSite, day: date, cut: int) -> None:
        self.free, self.flights, self.cut = Availability(site, day), site.flights(), cut
        self.rules, self.people = site.settings.rules, site.settings.by_id
        self.notice = max(cut + 1, site.now + self.rules.ground[0])
        """No marshal who is off duty gets a flight that leaves before this, since he must get to it."""
        self._terms = self.rules.model_dump()

    def seen(self, marshal: str, duty: Duty) -> str:
        """Return a digest of the facts that bear on the duty. While it is the same, the duty is left alone.

        So a change never disturbs a duty that another has repaired as of a later time.
        """
        flights = [each and each[:4] for each in map(self.flights.flying, duty.flights)]
        absences = [span.start for span in self.free.absences(marshal, duty.start, duty.landed)]
        clashes = [name for name in duty.flights if name in self.free.held_before]
        return digest([flights, absences, clashes, self._is_free(marshal, duty), self._terms])[:12]

    def flown(self, duty: Duty) -> Duty | None:
        """Return the part of the duty that has left, or None if it has not begun.

        A flight that was due to leave, but is said to be cancelled before it was due to land, or to leave later, has
        not left. One that is still in the air takes its new time of landing.
        """
        legs = [leg for leg in duty.legs if leg.departure <= self.cut]
        if legs and (flight := self.flights.get(legs[-1].flight)):
            is_flying = legs[-1].arrival > self.cut
            if is_flying if flight.cancelled else flight.departure > self.cut:
                legs.pop()
            elif not flight.cancelled:
                legs[-1] = legs[-1]._replace(arrival=flight.arrival) if is_flying else legs[-1]
                return Duty(duty.base, tuple(legs), max(legs[-1].arrival, flight.arrival), self.cut)
        return Duty(duty.base, tuple(legs), legs[-1].arrival, self.cut) if legs else None

    def continued(self, marshal: str, duty: Duty, flown: Duty | None) -> Duty | None:
        """Return the duty with its present times, or None if it cannot go on from its `flown` part by the rules."""
        done = flown.legs if flown else ()
        ahead = self.retimed(duty.legs[len(done) :])
        if ahead is None or not self.free.held_before.isdisjoint(leg.flight for leg in ahead):
            return None
        if flown and not ahead:
            return flown
        whole = Duty(duty.base, done + ahead, ahead[-1].arrival, duty.as_of)
        if not is_legal(self.rules, duty.base, whole.legs):
            return None
        if flown is None:
            return whole if self._is_free(marshal, whole) else None
        in_time = flown.landed + self.rules.ground[0] <= ahead[0].departure
        return whole if in_time and not self.free.absences(marshal, self.cut, whole.landed) else None

    def retimed(self, legs: tuple[Leg, ...]) -> tuple[Leg, ...] | None:
        """Return the legs with their present times, or None if any has left or will not fly."""
        found = [Leg.of(leg.flight, flight) for leg in legs if (flight := self.flights.flying(leg.flight))]
        return tuple(found) if len(found) == len(legs) and all(leg.departure > self.cut for leg in found) else None

    def _is_free(self, marshal: str, duty: Duty) -> bool:
        """Later days are not heeded, since it is for them to give way."""
        is_there = marshal in self.people and self.people[marshal].base == duty.base
        return is_there and self.free.allows(marshal, duty.start, duty.landed, heeding_later_days=False)
