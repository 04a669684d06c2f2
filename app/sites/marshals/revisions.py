"""Repairs one issued day after an edit, and records what came of it as a revision."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from app.base.notices import with_notices
from app.games.network import Terms
from app.sites.clock import ONE_DAY
from app.sites.marshals.availability import Span
from app.sites.marshals.board import Board
from app.sites.marshals.flights import Flights
from app.sites.marshals.games import out_of_reach
from app.sites.marshals.repair import Repair
from app.sites.marshals.restoring import restored
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Duty, Leg, Revision, Stranding
from app.sites.marshals.worth import Worth

_NOISE = 1e-9
"""A value that falls by less has only been rounded differently."""


@dataclass(frozen=True, kw_only=True)
class Edit:
    """What an alteration of the facts asks of the repairs."""

    spans: Collection[Span] = (Span(-math.inf, math.inf),)
    """The times of the departures and absences that it alters."""
    as_of: int = 0
    cause: str = ""
    insisted: Collection[str] = ()
    """The flights that it makes required."""
    reshapes: bool = False
    """Whether it may alter which flights are in any tour at all, as new bases, rules or tables can."""
    withdrawn: Collection[str] = ()
    """The ids of the changes, or of their lists, that it withdraws."""


def revise(site: MarshalSite, day: date, edit: Edit, before: Flights) -> list[Span]:
    """Repair one issued day, and note what came of it. Return the times, with rest, of the duties that differ."""
    stored, roster, repair = site.day(day), site.roster(day), Repair(site, day, max(edit.as_of, site.now))
    duties, was_bare, free = roster.duties, {leg.flight for leg in stored.bare}, repair.inspector.free
    if edit.reshapes and day >= site.today:
        _guard_what_is_now_in_reach(site, day, repair.board)
    if edit.withdrawn:
        repair.restore(restored(repair.inspector, duties, site.history(day), edit.withdrawn, _in_force(site)))
    repair.run(edit.insisted)
    _note_the_stranded(site, day)
    names = sorted(name for name in duties | roster.duties if _legs(duties.get(name)) != _legs(roster.duties.get(name)))
    flights = before.between(free.start, free.horizon)
    worth = (
        repair.worth
        if flights == repair.board.flights
        else Worth(site.odds(day), flights, repair.inspector.rules, free)
    )
    held = {name for duty in roster.duties.values() for name in duty.flights} | free.held_before
    dropped = [leg.flight for name in names for leg in _legs(duties.get(name)) if leg.flight not in held]
    bare = [*dropped, *(leg.flight for leg in stored.bare if leg.flight not in was_bare or leg.flight in edit.insisted)]
    left = {name: flight for name in bare if (flight := site.flights().flying(name))}
    revision = Revision(
        at=site.now,
        version=stored.version + bool(names),
        cause=edit.cause,
        before={name: duties.get(name) for name in names},
        after={name: roster.duties.get(name) for name in names},
        bare=[(Leg.of(name, flight), bool(flight.min_coverage)) for name, flight in left.items()],
        worth_before=worth.values(duties, site.now),
        worth=repair.values(),
    )
    if is_news := names or left or revision.worth != revision.worth_before:
        site.history(day).append(revision)
    if day >= site.today and (is_news or revision.worth.value < stored.worth.value - _NOISE):
        stored.worth, stored.valued_from = revision.worth, site.now
    if names:
        stored.version = revision.version
        site.record("roster", date=str(day), version=stored.version, moved=names, value=stored.worth.value)
    old, new = ({(name, duty.legs, duty.landed) for name, duty in each.items()} for each in (duties, roster.duties))
    return [Span(legs[0].departure, landed + site.settings.rules.rest) for _, legs, landed in old ^ new]


def _guard_what_is_now_in_reach(site: MarshalSite, day: date, board: Board) -> None:
    """Let the day's value count those of its flights that were in no tour when it was solved, and now are."""
    odds, plan, rules, end = site.odds(day), site.day(day).plan, site.settings.rules, site.clock.at(day + ONE_DAY)
    own = {place: name for place in odds.unguarded if (name := odds.flights[place]) in board.flights}
    own = {place: name for place, name in own.items() if board.flights[name].departure < end}
    bases = {marshal.base for marshal in site.settings.marshals} if own else ()
    reached = board.reached(Terms(home=base, legs=rules.max_legs, duty=rules.duty, latest=end - 1) for base in bases)
    if plan and (gained := {place for place, name in own.items() if reached[board.places[name]]}):
        odds.unguarded = sorted(set(odds.unguarded) - gained)
        site.write(f"odds:{day}", odds.model_dump_json().encode())
        left = out_of_reach("unreachable_flights", {own[p]: board.flights[own[p]] for p in own.keys() - gained})
        plan.notices = [each for each in plan.notices if each["code"] != "unreachable_flights"]
        plan.notices += with_notices({}, left)["notices"]


def _in_force(site: MarshalSite) -> set[str]:
    """Return the ids of the changes, or of their lists, of which nothing is withdrawn."""
    return {each.batch for each in site.changes} - {each.batch for each in site.changes if each.withdrawn}


def _legs(duty: Duty | None) -> tuple[Leg, ...]:
    return duty.legs if duty else ()


def _note_the_stranded(site: MarshalSite, day: date) -> None:
    back = {each.marshal: each.back for each in site.head.stranded if each.day == day}
    own = [
        Stranding(name, day, duty.base, duty.legs[-1].destination, duty.legs[-1].departure, duty.landed, back.get(name))
        for name, duty in site.roster(day).duties.items()
        if duty.is_stranded
    ]
    site.head.stranded = sorted([*(each for each in site.head.stranded if each.day != day), *own])
