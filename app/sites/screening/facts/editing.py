"""Altering a site's facts. Every alteration acts from now on, and leaves the past as it was."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from app.base.problems import Problem
from app.games.base import some_of
from app.sites.changes import record_change, to_withdraw
from app.sites.screening.days import passing
from app.sites.screening.facts.come import note_who_has_come
from app.sites.screening.facts.stored import Change
from app.sites.screening.schemas.settings import SiteSettings
from app.sites.screening.site import ScreeningSite


@contextmanager
def altering(site: ScreeningSite, *, by_table: bool = False, split: bool = False) -> Iterator[None]:
    """Alter the facts inside this block. Who has come already is noted, and the running window is split if need be.

    It is split if the new facts alter it, or if `split` is set. Until its day has had a plan, there is no past to keep.
    """
    today, running = site.today, passing.advance(site)
    layout, before = site.layout(today), site.flights()
    yield
    note_who_has_come(site, before, by_table=by_table)
    site.facts_changed()
    if site.day(today).plan and (split or site.layout(today).at(site.now).basis != running.basis):
        passing.close(site, today, layout, running, site.now)
    passing.advance(site)


def add_changes(site: ScreeningSite, changes: list[Change]) -> None:
    """Add changes that were checked against the site, and put them on the record."""
    queue = passing.queue_at(site, site.today, passing.advance(site), site.now)
    with altering(site):
        for change in changes:
            change.was_waiting = {name: queue.get(name, 0) for name in change.waiting}
            site.changes.append(change)
            record_change(site, "change", change, change.by)
    site.head.counted |= {name: change.id for change in changes for name in change.surprises}


def withdraw(site: ScreeningSite, change_id: str, by: str | None = None) -> None:
    """Withdraw a change, or each of a list of changes. Doing so twice is harmless. Raises `not_found`."""
    if not (standing := to_withdraw(site.changes, change_id)):
        return
    head = site.head
    counts = [(name, change) for change in standing for name in change.waiting if head.counted.get(name) == change.id]
    with altering(site, split=bool(counts)):
        for change in standing:
            change.withdrawn = site.now
            record_change(site, "withdrawal", change, by)
    # A count of a line lives on in the backlog, so the difference that it made is taken back from there.
    queue = Counter(head.backlog.queue)
    for name, change in counts:
        head.counted.pop(name, None)
        queue[name] += (change.was_waiting[name] - change.waiting[name]) * (change.start < head.since)
    head.backlog = head.backlog.model_copy(update={"queue": dict(+queue)})


@contextmanager
def resetting(site: ScreeningSite, settings: SiteSettings) -> Iterator[None]:
    """Replace the settings inside this block. Raises `conflict` if they lack what the flights or changes rely on."""
    if conflicts := list(_conflicts(site, settings)):
        raise Problem("conflict", " ".join(conflicts))
    with altering(site):
        # Only changes that have ended can name what the settings lack, since any other was a conflict.
        site.changes[:] = [each for each in site.changes if not _lost(each, settings)]
        yield


def _conflicts(site: ScreeningSite, settings: SiteSettings) -> Iterator[str]:
    live = passing.live_changes(site)
    for change in live:
        if lost := _lost(change, settings):
            yield f"The change {change.id} names {some_of(lost)}, which these settings lack. Withdraw it first."
    used = {terminal for day, loaded in site.calendar.items() if day >= site.today for terminal in loaded.terminals}
    used |= {change.details.get("terminal", "") for change in live if change.adds or "terminal" in change.details}
    if settings.terminals and (unlisted := sorted(used - settings.terminals.keys())):
        yield f"Flights that are loaded have the terminal {some_of(unlisted)}, which `terminals` lacks."


def _lost(change: Change, settings: SiteSettings) -> list[str]:
    """Return the ids that the change names and the settings lack."""
    checkpoint = settings.checkpoint
    named = [
        ([*change.capacity, *change.waiting], {each.id for each in checkpoint.resources}),
        (change.teams, {each.id for each in checkpoint.teams}),
        ([change.risk_level] if change.risk_level else [], {each.id for each in checkpoint.risk_levels}),
    ]
    return [name for names, known in named for name in names if name not in known]
