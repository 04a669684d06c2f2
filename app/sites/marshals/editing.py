"""Altering a marshal site's facts. The days that have been issued are repaired in the same step."""

import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from app.base.notices import with_notices
from app.base.problems import Problem
from app.games.network import Terms
from app.sites.changes import to_withdraw
from app.sites.clock import ONE_DAY
from app.sites.marshals import passing
from app.sites.marshals.availability import Span
from app.sites.marshals.board import Board
from app.sites.marshals.flights import Flights
from app.sites.marshals.games import out_of_reach
from app.sites.marshals.repair import Repair
from app.sites.marshals.restoring import restored
from app.sites.marshals.settings import MarshalSettings
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Change, Duty, Leg, Revision, Stranding
from app.sites.marshals.worth import Worth

_NOISE = 1e-9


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


@contextmanager
def altering(site: MarshalSite, edit: Edit) -> Iterator[None]:
    """Alter the facts inside this block. Each issued day that they touch is then repaired, and those after it."""
    passing.advance(site)
    before, spans, stranded = site.flights(), list(edit.spans), list(site.head.stranded)
    yield
    site.facts_changed()
    lengths: dict[date, int] = {}
    for day in passing.unfinished_days(site):
        start, horizon = site.clock.at(day), site.clock.at(day + ONE_DAY) + site.settings.rules.duty
        if site.head.stranded != stranded or any(span.overlaps(start, horizon) for span in spans):
            lengths[day] = len(site.history(day))
            spans += _repair(site, day, edit, before)
    # A flight that one day gave up is not bare if a later day has taken it.
    held = {name for day in lengths for duty in site.roster(day).duties.values() for name in duty.flights}
    for revision in (each for day, length in lengths.items() for each in site.history(day)[length:]):
        revision.bare = [pair for pair in revision.bare if pair[0].flight not in held]


def add_changes(site: MarshalSite, changes: Sequence[Change]) -> None:
    """Add changes that were checked against the site, and put them on the record."""
    for as_of, together in groupby(changes, lambda change: change.as_of):
        own = list(together)
        insisted = [change.flight for change in own if change.flight and change.details.get("min_coverage")]
        with altering(site, Edit(spans=_times_of(site, own), as_of=as_of, cause=own[0].batch, insisted=insisted)):
            for change in own:
                site.changes.append(change)
                site.record("change", change=change.shown(site.clock))


def withdraw(site: MarshalSite, change_id: str) -> None:
    """Withdraw a change or a list. Marshals get their earlier duties back, as far as those have not left."""
    if standing := to_withdraw(site.changes, change_id):
        # A return displaces no duty. If he is stranded again without it, his later duties break by themselves.
        with altering(site, Edit(withdrawn={change.batch for change in standing if not change.at_base})):
            for change in standing:
                change.withdrawn = site.now
                site.record("withdrawal", change=change.shown(site.clock))


@contextmanager
def resetting(site: MarshalSite, settings: MarshalSettings) -> Iterator[None]:
    """Replace the settings inside this block. Raises `conflict` if they drop a marshal who is on duty."""
    for day in passing.unfinished_days(site):
        for name, duty in site.roster(day).duties.items():
            if name not in settings.by_id and duty.start <= site.now < duty.landed:
                until = site.clock.shown(duty.landed)
                raise Problem("conflict", f"The marshal {name!r} is on duty until {until}. Remove him after that.")
    with altering(site, Edit(reshapes=True)):
        yield


def _times_of(site: MarshalSite, changes: Sequence[Change]) -> list[Span]:
    """Return the spans that changes are about, which the site has not yet taken."""
    spans, flights = [], site.flights()
    for change in changes:
        if change.flight:
            present = (flight := flights.get(change.flight)) and flight.departure
            times = [change.details.get("departure"), flights.scheduled(change.flight), present]
            spans += [Span(time - 1, time + 1) for time in times if time]
        else:
            spans.append(Span(change.start if change.absent is not None else -math.inf, change.end or math.inf))
    return spans


def _repair(site: MarshalSite, day: date, edit: Edit, before: Flights) -> list[Span]:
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
