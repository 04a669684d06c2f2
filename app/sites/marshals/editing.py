"""Altering a marshal site's facts. The days that have been issued are repaired in the same step."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import groupby

from app.base.problems import Problem
from app.sites.changes import record_change, to_withdraw
from app.sites.clock import ONE_DAY
from app.sites.marshals import passing
from app.sites.marshals.availability import Span
from app.sites.marshals.revisions import Edit, revise
from app.sites.marshals.settings import MarshalSettings
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Change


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
            spans += revise(site, day, edit, before)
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
                record_change(site, "change", change, change.by)
    _note_bases(site, changes)


def _note_bases(site: MarshalSite, changes: Sequence[Change]) -> None:
    """Add to one call's changes, and to their events, the bases whose sheets the repairs have altered."""
    repaired = {date.fromisoformat(event["date"]) for event in site.events if event["event"] == "roster"}
    repairs = (each for day in repaired for each in site.history(day) if each.cause == changes[0].batch)
    bases = sorted({duty.base for each in repairs for duty in (*each.before.values(), *each.after.values()) if duty})
    for change in changes:
        change.bases = bases
    for event in site.events:
        if event["event"] == "change":
            event["change"].setdefault("bases", bases)


def withdraw(site: MarshalSite, change_id: str, by: str | None = None) -> None:
    """Withdraw a change or a list. Marshals get their earlier duties back, as far as those have not left."""
    if standing := to_withdraw(site.changes, change_id):
        # A return displaces no duty. If he is stranded again without it, his later duties break by themselves.
        with altering(site, Edit(withdrawn={change.batch for change in standing if not change.at_base})):
            for change in standing:
                change.withdrawn = site.now
                record_change(site, "withdrawal", change, by)
            before_repairs = len(site.events)
        for event in site.events[before_repairs:]:
            if event["event"] == "roster":
                event["withdrawn"] = [change.id for change in standing]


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
