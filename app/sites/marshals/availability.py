"""When each marshal is free for a duty of one day, and which flights other days have taken."""

import math
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from app.sites.clock import ONE_DAY
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Stranding


class Span(NamedTuple):
    """A span of time, either end of which may be infinite."""

    start: float
    end: float

    def overlaps(self, start: float, end: float) -> bool:
        return self.start < end and start < self.end


def back_at(site: MarshalSite, stranding: Stranding) -> float:
    """Return when a stranded marshal is said to be back, or infinity. The latest change about that duty wins."""
    if stranding.back:
        return stranding.back
    own = (each for each in site.head.stranded if each.marshal == stranding.marshal)
    until = min((each.left for each in own if each.day > stranding.day), default=math.inf)
    said = [each.at_base for each in site.standing if each.marshal == stranding.marshal and each.at_base]
    return max(next((time for time in reversed(said) if stranding.left < time <= until), math.inf), stranding.since)


class Availability:
    """What the facts and the other issued days allow."""

    def __init__(self, site: MarshalSite, day: date) -> None:
        settings, clock = site.settings, site.clock
        self.start, self.end = clock.at(day), clock.at(day + ONE_DAY)
        self.horizon = self.end + settings.rules.duty
        """No tour of the day lands later."""
        self._ready: dict[str, float] = {}
        self._next: dict[str, float] = {}
        self._rest = settings.rules.rest
        self.held_before: set[str] = set()
        """The flights of earlier days' duties. `held_after` has those of later days'."""
        self.held_after: set[str] = set()
        for other in sorted(each for each in site.head.issued if 0 < abs((each - day).days) <= site.reach):
            for marshal, duty in site.roster(other).duties.items():
                if other < day:
                    self._ready[marshal] = max(self._ready.get(marshal, 0), duty.landed + settings.rules.rest)
                else:
                    self._next.setdefault(marshal, duty.start)
                (self.held_before if other < day else self.held_after).update(duty.flights)
        for stranding in site.head.stranded:
            if stranding.day < day:
                self._ready[stranding.marshal] = max(self._ready.get(stranding.marshal, 0), back_at(site, stranding))

        self._absent: defaultdict[str, list[Span]] = defaultdict(list)
        self._off: defaultdict[str, list[Span]] = defaultdict(list)
        for step in range((clock.date_of(self.horizon) - day).days + 1):
            span = Span(clock.at(each := day + step * ONE_DAY), clock.at(each + ONE_DAY))
            for person in settings.marshals:
                self._off[person.id] += [span] * person.is_off(each)
        for change in site.standing:
            if change.marshal and change.absent is not None:
                span = Span(change.start, change.end or math.inf)
                self._absent[change.marshal] = _less(self._absent[change.marshal], [span]) + [span] * change.absent
                # Ending an absence for good must not cost him every later day off.
                first_day = Span(change.start, clock.at(clock.date_of(change.start) + ONE_DAY))
                self._off[change.marshal] = _less(self._off[change.marshal], [span if change.end else first_day])

    def absences(self, marshal: str, start: float, end: float) -> list[Span]:
        """Return the absences that overlap a span. Unlike a day off, one of these ends a duty that has begun."""
        return sorted(span for span in self._absent[marshal] if span.overlaps(start, end))

    def hindrances(self, marshal: str) -> list[tuple[str, Span]]:
        """Return each reason for which he cannot begin a duty at some time of the day, with its span."""
        rest = [Span(-math.inf, self.ready(marshal))]
        spans = {"absent": sorted(self._absent[marshal]), "day_off": self._off[marshal], "resting": rest}
        return [(why, span) for why, own in spans.items() for span in own if span.overlaps(self.start, self.end)]

    def ready(self, marshal: str) -> float:
        """Return when he is rested and at his base after the duties of earlier days."""
        return self._ready.get(marshal, 0)

    def next_duty(self, marshal: str) -> float:
        """Return when his first duty of a later day begins."""
        return self._next.get(marshal, math.inf)

    def due(self, marshal: str) -> float:
        """Return when he must land to be rested for his duty of a later day."""
        return self.next_duty(marshal) - self._rest

    def windows(self, marshal: str, *, heeding_later_days: bool = True) -> list[Span]:
        """Return the spans that could hold a duty of his."""
        last = min(self.due(marshal) if heeding_later_days else math.inf, self.horizon)
        whole = Span(max(self.start, self.ready(marshal)), last)
        free = _less([whole], [*self._absent[marshal], *self._off[marshal]])
        return [span for span in free if span.start < min(span.end, self.end)]

    def allows(self, marshal: str, start: int, end: int, *, heeding_later_days: bool = True) -> bool:
        """Whether he is free for a duty with these times, which must begin on the day."""
        windows = self.windows(marshal, heeding_later_days=heeding_later_days)
        return start < self.end and any(span.start <= start and end <= span.end for span in windows)


def _less(spans: Iterable[Span], holes: Iterable[Span]) -> list[Span]:
    left = list(spans)
    for hole in holes:
        parts = (Span(*ends) for a, b in left for ends in ((a, min(b, hole.start)), (max(a, hole.end), b)))
        left = [part for part in parts if part.start < part.end]
    return left
