"""Moves a site on to the present. Every transaction begins here, so it does not matter how long nothing has run."""

import math
from datetime import date

from app.sites import orders
from app.sites.changes import ENDED_CHANGES_KEPT
from app.sites.clock import DAY, HOUR, ONE_DAY
from app.sites.numbers import number_and_date
from app.sites.screening.days.lines import held_after
from app.sites.screening.days.loads import uses_in
from app.sites.screening.days.stored import Backlog, Period
from app.sites.screening.facts.stored import Change, overruled
from app.sites.screening.facts.windows import Layout, Window
from app.sites.screening.site import ScreeningSite

_ARRIVED_KEPT = 3 * DAY


def advance(site: ScreeningSite) -> Window:
    """Put the windows that have ended into the past, pin the odds of the one that is running, and return that one."""
    head, clock, today = site.head, site.clock, site.today
    for day in [each for each in sorted(head.open_days) if each < today]:
        _pass(site, day)
        orders.cancel(site, day)
        site.day(day).entries = []
        head.open_days.remove(day)
    _pass(site, today)
    running = site.layout(today).at(site.now)
    if entry := site.day(today).entry_for(running):
        entry.pinned = True
    if clock.date_of(head.at) < today:
        _forget(site)
    return running


def close(site: ScreeningSite, day: date, layout: Layout, window: Window, end: int) -> None:
    """Put the window that begins at `since` into the past, as far as `end`, and carry its backlog on."""
    head, stored = site.head, site.day(day)
    share = (end - window.start) / (window.end - window.start)
    if (entry := stored.entry_for(window)) and share:
        planned = {
            level: {team: round(people * share, 1) for team, people in teams.items()}
            for level, teams in entry.planned.items()
        }
        period = Period(start=window.start, end=end, entry=entry.id, job_id=entry.job_id, at=entry.at, planned=planned)
        period.uses = uses_in(site.settings, window, entry, share)
        stored.past.append(period)
    held = held_after(site.settings, layout, head.backlog.held, window, share)
    head.backlog, head.since = Backlog(queue=queue_at(site, day, window, end), held=held), end
    head.counted = {name: change for name, change in head.counted.items() if name in head.backlog.queue}


def queue_at(site: ScreeningSite, day: date, window: Window, instant: int) -> dict[str, int]:
    """Return the planned queues at an instant of the window that begins at `since`. With no plan, they only drain."""
    plan, share = site.day(day).plan, (instant - window.start) / (window.end - window.start)
    if plan and (step := plan.steps.get(window.basis)):
        names = step.before.keys() | step.after.keys()
        queue = {name: (1 - share) * step.before.get(name, 0) + share * step.after.get(name, 0) for name in names}
    else:
        rates, before = window.conditions.rates, site.head.backlog.queue | window.waiting
        queue = {name: count - rates.get(name, 0) * (instant - window.start) / HOUR for name, count in before.items()}
    return {name: round(count) for name, count in sorted(queue.items()) if round(count) > 0}


def _pass(site: ScreeningSite, day: date) -> None:
    """Close the day's windows that have ended."""
    head = site.head
    if head.since < (midnight := site.clock.at(day)):
        head.since, head.backlog, head.counted = midnight, Backlog(), {}
    layout = site.layout(day)
    for window in layout.windows:
        if window.end > site.now:
            break
        close(site, day, layout, window, window.end)
    stored = site.day(day)
    stored.entries = [entry for entry in stored.entries if entry.end > site.now]


def _forget(site: ScreeningSite) -> None:
    """Drop the facts that can reach no window any more, so that a site's last day costs no more than its first."""
    head, ends = site.head, ends_of_changes(site)
    site.changes[:] = [each for each in site.changes if ends[each.id] + ENDED_CHANGES_KEPT > site.now]
    changed, recently = {each.flight for each in site.changes}, site.now - _ARRIVED_KEPT
    head.arrived = {name: each for name, each in head.arrived.items() if each.at > recently or name in changed}


def ends_of_changes(site: ScreeningSite) -> dict[str, float]:
    """Return when each change stops mattering, by id.

    Those to one flight last until the latest time that it has, and a count lasts as long as its line. A change with no
    end that later ones have overruled for good lasts a week more, in case they are withdrawn.
    """
    flights: dict[str | None, int] = {}
    for change in site.standing:
        if change.flight:
            day_ends = site.clock.at(number_and_date(change.flight)[1] + ONE_DAY)
            times = flights.get(change.flight, 0), day_ends, change.at, change.details.get("departure", 0)
            flights[change.flight] = max(times)
    endless = {name: since + ENDED_CHANGES_KEPT for name, since in overruled(site.standing).items()}
    endless |= dict.fromkeys(site.head.counted.values(), math.inf)
    return {
        each.id: each.withdrawn or flights.get(each.flight) or endless.get(each.id) or each.end or math.inf
        for each in site.changes
    }


def live_changes(site: ScreeningSite) -> list[Change]:
    """Return the changes that are in force or still to come, oldest first."""
    ends = ends_of_changes(site)
    return [change for change in site.changes if ends[change.id] > site.now]
