"""One duty against the facts: what has been flown of it, and whether the rest still holds."""

import math
from datetime import date

from app.sites.marshals.availability import Availability, back_at
from app.sites.marshals.board import is_legal
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Duty, Flight, Leg
from app.sites.stored import digest


class Inspector:
    """Looks at the duties of one day. Legs that have left by `cut` stay as they were."""

    def __init__(self, site: MarshalSite, day: date, cut: int) -> None:
        self.free, self.flights, self.cut = Availability(site, day), site.flights(), cut
        self.rules, self.people = site.settings.rules, site.settings.by_id
        self.notice = max(cut + 1, site.now + self.rules.ground[0])
        """No marshal who is off duty gets a flight that leaves before this, since he must get to it."""
        self._latest = {each.flight or each.marshal: each.id for each in site.standing if not each.at_base}
        self._terms = self.rules.model_dump()
        self._back = {(each.marshal, each.left): back_at(site, each) for each in site.head.stranded if each.day == day}

    def seen(self, marshal: str, duty: Duty) -> str:
        """Return a digest of the facts that bear on the duty. While it is the same, the duty is left alone.

        So a change never disturbs a duty that another has repaired as of a later time.
        """
        flights = [each and each[:4] for each in map(self.flights.flying, duty.flights)]
        absences = [(a, min(b, duty.landed)) for a, b in self.free.absences(marshal, duty.start, duty.landed)]
        clashes = [name for name in duty.flights if name in self.free.held_before]
        freedom = self._is_free(marshal, duty), max(duty.start, self.free.ready(marshal))
        # A change that is posted again as of another time may alter no fact, and must still be looked at.
        news = [self._latest.get(name) for name in (*duty.flights, *[marshal] * bool(absences))]
        return digest([news, flights, absences, clashes, freedom, self._terms])[:12]

    def back_at(self, marshal: str, duty: Duty) -> float:
        """Return when he is said to be back after being stranded by this duty, or infinity."""
        return self._back.get((marshal, duty.legs[-1].departure), math.inf)

    def is_over(self, marshal: str, duty: Duty) -> bool:
        """Whether he has since come home by other means or begun another duty, so that this one cannot be altered."""
        return min(self.back_at(marshal, duty), self.free.next_duty(marshal)) <= self.cut

    def flown(self, duty: Duty) -> Duty | None:
        """Return the part of the duty that has left, or None if it has not begun.

        The timetable's word counts unless the facts rule it out. He was not on a flight that is said to leave later,
        or that left before he landed, or that is cancelled before it was due to land or is said never to have left.
        """
        legs, landed = list[Leg](), 0
        for leg in duty.legs:
            flight = self.flights.get(leg.flight) or Flight(leg.departure, leg.arrival, leg.origin, leg.destination)
            if not landed <= max(leg.departure, flight.departure) <= self.cut:
                break
            if flight.cancelled and (flight.never_left or leg.arrival > self.cut):
                break
            # The facts say nothing of a flight that is now the earlier one, as when a delay is withdrawn too late.
            lands = leg.arrival if flight.cancelled or flight.departure < leg.departure else flight.arrival
            legs.append(leg._replace(arrival=lands) if max(leg.arrival, lands) > self.cut else leg)
            landed = max(legs[-1].arrival, lands)
        return Duty(duty.base, tuple(legs), landed, self.cut) if legs else None

    def continued(self, marshal: str, duty: Duty, flown: Duty | None) -> Duty | None:
        """Return the duty with its present times, or None if it cannot go on from its `flown` part by the rules."""
        done = flown.legs if flown else ()
        ahead = self.retimed(duty.legs[len(done) :])
        if ahead is None or not self.free.held_before.isdisjoint(leg.flight for leg in ahead):
            return None
        if not ahead:
            return flown
        whole = Duty(duty.base, done + ahead, ahead[-1].arrival, duty.as_of)
        if flown is None:
            return whole if is_legal(self.rules, duty.base, whole.legs) and self._is_free(marshal, whole) else None
        if is_legal(self.rules, duty.base, whole.legs):
            spans = [(self.cut, whole.landed)]
        elif self._is_a_last_resort(duty) and whole.landed <= duty.landed:
            spans = [(leg.departure, leg.arrival) for leg in ahead]
        else:
            return None
        stops = [(done[-1].destination, flown.landed), *((leg.destination, leg.arrival) for leg in ahead)]
        connects = all(
            airport == leg.origin and landed + self.rules.ground[0] <= leg.departure
            for (airport, landed), leg in zip(stops, ahead, strict=False)
        )
        is_well = not any(self.free.absences(marshal, *span) for span in spans)
        return whole if connects and is_well and not whole.is_stranded else None

    def retimed(self, legs: tuple[Leg, ...]) -> tuple[Leg, ...] | None:
        """Return the legs with their present times, or None if any has left or will not fly."""
        found = [Leg.of(leg.flight, flight) for leg in legs if (flight := self.flights.flying(leg.flight))]
        return tuple(found) if len(found) == len(legs) and all(leg.departure > self.cut for leg in found) else None

    def _is_a_last_resort(self, duty: Duty) -> bool:
        """Whether the duty was given a way home that breaks the limits on a tour."""
        return duty.as_of >= duty.start and not is_legal(self.rules, duty.base, duty.legs)

    def _is_free(self, marshal: str, duty: Duty) -> bool:
        """Later days are not heeded, since it is for them to give way."""
        is_there = marshal in self.people and self.people[marshal].base == duty.base
        return is_there and self.free.allows(marshal, duty.start, duty.landed, heeding_later_days=False)
