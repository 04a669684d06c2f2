"""The `tours` game of a day that has not been issued."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np

from app.base import Json
from app.base.notices import Notice, notice, with_notices
from app.games.base import some_of
from app.games.network import Terms
from app.plans.arrivals import SEATS_A_LOSS
from app.sites.clock import DAY, HOUR, MINUTE, Clock
from app.sites.marshals.availability import Availability, Span
from app.sites.marshals.board import Board
from app.sites.marshals.flights import loss
from app.sites.marshals.settings import DutyRules
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Flight
from app.sites.stored import digest

_MOST_GROUPS, _STEPS = 500, (1, 30 * MINUTE, 2 * HOUR, 6 * HOUR)
"""If marshals' free times make more groups than this, those times are rounded inwards to ever coarser steps."""
_NO_FLIGHT = "no flight"
"""A game needs a flight, even on a day that has none."""
_SECRET = "This game shows who is resting, and which flights other days' marshals hold. Keep it as secret as a roster."
_OUT_OF_REACH = {
    "unreachable_flights": "No tour from any base holds {flights}. The day's `value` leaves them out",
    "nobody_free": (
        "Everyone who could reach {flights}, is resting or away. They count in the day's `value`, and not in its "
        "`coverable`"
    ),
}


@dataclass(frozen=True)
class Facts:
    """All that a day's game follows from, but for the time at which it is made."""

    day: date
    free: Availability
    flights: dict[str, Flight]
    """Those that no other day has taken, up to one day and one duty after the day ends."""
    windows: dict[str, tuple[str, Span]]
    """For each marshal who is free at all, his base and his longest free span."""
    basis: str

    @classmethod
    def of(cls, site: MarshalSite, day: date) -> Self:
        free, settings = Availability(site, day), site.settings
        taken = free.held_before | free.held_after
        near = site.flights().between(free.start, free.horizon + max(settings.rules.duty, DAY))
        flights = {name: flight for name, flight in near.items() if name not in taken}
        windows = {
            marshal.id: (marshal.base, max(spans, key=lambda span: span.end - span.start))
            for marshal in settings.marshals
            if (spans := free.windows(marshal.id))
        }
        reached = [(name, *flight) for name, flight in flights.items() if flight.departure < free.horizon]
        terms = settings.model_dump(include={"rules", "options", "notes"})
        return cls(day, free, flights, windows, digest([reached, {m: [b, *s] for m, (b, s) in windows.items()}, terms]))


@dataclass(frozen=True)
class DayGame:
    """A request, and what the site must remember of it."""

    request: Json
    groups: dict[str, list[str]]
    """The marshals of each of the game's bases."""
    required: list[str]
    unguarded: list[str]
    blocked: list[str]
    """Both are as in `Odds`."""

    @property
    def size(self) -> int:
        game = self.request["game"]
        return len(game["flights"]) * (1 + len(game["bases"]) * int(game["rules"]["max_legs"]) // 2)


@dataclass(frozen=True)
class _Group:
    """Marshals of one airport who can take the same flights. They are one base of the game."""

    airport: str
    marshals: list[str]
    start: int | None
    until: int | None

    @property
    def limits(self) -> Json:
        """The fields of their `Terms`."""
        return {"home": self.airport, "earliest": self.start or -math.inf, "deadline": self.until or math.inf}

    def shown(self, clock: Clock) -> Json:
        times = {word: clock.shown(time) for word, time in (("from", self.start), ("until", self.until)) if time}
        name = " ".join([self.airport, *(f"{word} {time}" for word, time in times.items())])
        return {"id": name, "airport": self.airport, "count": len(self.marshals), **times}


def day_game(site: MarshalSite, facts: Facts, waived: Collection[str]) -> DayGame:
    """Return the game of the flights that are still to leave. The `waived` ones are not required in it."""
    free, rules, airports = facts.free, site.settings.rules, site.airports
    first = max(free.start, site.now + rules.ground[0])
    board = Board({name: each for name, each in facts.flights.items() if each.departure >= first}, rules)
    bases = sorted({marshal.base for marshal in site.settings.marshals})
    terms: Json = {"legs": rules.max_legs, "duty": rules.duty}
    own = board.network.departs < free.end
    by_base = {base: board.reached([Terms(home=base, latest=free.end - 1, **terms)]) for base in bases}
    by_anyone = np.any([board.mask(()), *by_base.values()], axis=0)
    by_anyone |= own & (not bases)  # A site with no marshals yet must not look safe.
    later = by_anyone & ~own
    # A later flight that the tours of its own day can reach is theirs to guard, and only a connection here.
    theirs = board.reached(Terms(home=base, earliest=free.end, **terms) for base in bases if later.any())
    flights = {board.ids[place]: not theirs[place] for place in np.flatnonzero(own | later).tolist()}
    listed = {name: board.flights[name] for name in flights} or {_NO_FLIGHT: Flight(first, first + 1, "none", "none")}
    groups = _groups(facts, listed.values())
    rested = {group.airport for group in groups if group.start is group.until is None}
    reached = board.reached(Terms(latest=free.end - 1, **terms, **g.limits) for g in groups if g.airport not in rested)
    reached = np.any([reached, *(by_base[base] for base in rested)], axis=0)
    guarded = [name for name in flights if flights[name] and by_anyone[board.places[name]]]
    blocked = [name for name in guarded if not reached[board.places[name]]]
    required = [name for name in guarded if listed[name].min_coverage and name not in (*waived, *blocked)]
    unguarded = sorted(listed.keys() - guarded)

    def target(name: str, flight: Flight) -> Json:
        return {
            "id": name,
            "origin": flight.origin,
            "destination": flight.destination,
            "departure": airports.clock(flight.origin).shown(flight.departure),
            "arrival": airports.clock(flight.destination).shown(flight.arrival),
            "loss": loss(flight) if flights.get(name) else 0,
            **({"min_coverage": 1} if name in required else {}),
        }

    shown = {group.shown(site.clock)["id"]: group for group in groups}
    game = {
        "kind": "tours",
        "flights": [target(name, flight) for name, flight in listed.items()],
        "bases": [group.shown(site.clock) for group in groups],
        "rules": _tour_rules(rules),
        "begin_before": site.clock.shown(free.end),
    }
    notices = [*map(Notice.model_validate, site.head.notices), *_invented([board.flights[name] for name in flights])]
    notices += out_of_reach("unreachable_flights", {name: listed[name] for name in unguarded if flights.get(name)})
    notices += out_of_reach("nobody_free", {name: listed[name] for name in blocked})
    request = {
        "game": game,
        "options": {"gap": site.settings.options.gap, "deployments": 0},
        "about": with_notices({"title": f"{site.head.name}, {facts.day}", "notes": [_SECRET]}, notices, texts="notes"),
    }
    return DayGame(request, {name: group.marshals for name, group in shown.items()}, required, unguarded, blocked)


def _tour_rules(rules: DutyRules) -> Json:
    return rules.model_dump(exclude={"min_rest_minutes"}) | {"max_duty_minutes": rules.duty // MINUTE}


def _groups(facts: Facts, flights: Collection[Flight]) -> list[_Group]:
    leaving, landing = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
    for flight in flights:
        leaving[flight.origin] += [flight.departure] * (flight.departure < facts.free.end)
        landing[flight.destination].append(flight.arrival)
    for times in landing.values():
        times.sort()
    for step in _STEPS:
        alike = defaultdict[tuple[str, int, int], list[str]](list)
        for marshal, (base, (start, end)) in facts.windows.items():
            start, end = start + (facts.free.start - start) % step, end - (end - facts.free.horizon) % step
            first, last = bisect_left(leaving[base], start), bisect_right(landing[base], end) - 1
            if first < len(leaving[base]) and last >= 0 and leaving[base][first] < landing[base][last]:
                alike[base, first, last].append(marshal)
        if len(alike) <= _MOST_GROUPS:
            break
    return [
        _Group(
            base,
            marshals,
            leaving[base][first] if first else None,
            landing[base][last] if last < len(landing[base]) - 1 else None,
        )
        for (base, first, last), marshals in sorted(alike.items())
    ]


def out_of_reach(code: str, flights: dict[str, Flight]) -> list[Notice]:
    greatest = max(map(loss, flights.values()), default=0)
    text = _OUT_OF_REACH[code].format(flights=f"{len(flights):,} of the flights, with losses of up to {greatest:g}")
    return [notice(code, f"{text}: {some_of(list(flights))}.", ids=list(flights))] if flights else []


def _invented(flights: list[Flight]) -> list[Notice]:
    count = sum(flight.loss is None for flight in flights)
    text = f"The loss of {count:,} of {len(flights):,} flights is invented: one for every {SEATS_A_LOSS} seats."
    return [notice("invented_losses", text, count=count, total=len(flights))] if count else []
