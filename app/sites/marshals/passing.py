"""Moves a marshal site on to the present."""

import math
from collections import defaultdict
from datetime import date

from app.sites import orders
from app.sites.changes import ENDED_CHANGES_KEPT
from app.sites.clock import DAY, ONE_DAY
from app.sites.marshals.availability import back_at
from app.sites.marshals.orders import is_current, issue, outdate
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Change, Stranding
from app.sites.numbers import number_and_date


def advance(site: MarshalSite) -> None:
    """Issue today if it has a current plan, and drop what the days that have ended no longer need."""
    head, today = site.head, site.today
    for day in [each for each in head.open_days if each < today]:
        orders.cancel(site, day)
        head.open_days.remove(day)
        if not site.day(day).issued:
            for name in ("day", "roster", "odds"):
                site.write(f"{name}:{day}", None)
    head.stranded = [_settled(site, each) for each in head.stranded]
    for day in [each for each in head.issued if (today - each).days > site.reach + 1]:
        site.write(f"odds:{day}", None)
        head.issued.remove(day)
    if today in head.open_days and not site.day(today).issued:
        _begin(site, today)
    if site.clock.date_of(head.at) < today:
        _forget(site)


def _begin(site: MarshalSite, today: date) -> None:
    """Issue today's roster, unless it is empty or a duty has left that nobody was told of, as after a stop."""
    starts = [duty.start for duty in site.roster(today).duties.values()]
    if starts and min(starts) <= site.now:
        outdate(site, today)
    elif starts and is_current(site, today):
        issue(site, today)


def unfinished_days(site: MarshalSite) -> list[date]:
    """Return the issued days that a change can still alter, in order. A landing may be reported for a day after."""

    def ends(day: date) -> int:
        duties = site.roster(day).duties.values()
        ways_home = (duty.start + site.settings.rules.duty for duty in duties if duty.is_stranded)
        return max((*(duty.landed + DAY for duty in duties), *ways_home), default=0)

    return [day for day in sorted(site.head.issued) if day >= site.today or ends(day) > site.now]


def live_changes(site: MarshalSite) -> list[Change]:
    """Return the changes that are in force or still to come, oldest first."""
    ends = _ends_of_changes(site)
    return [change for change in site.changes if ends[change.id] > site.now]


def _settled(site: MarshalSite, stranding: Stranding) -> Stranding:
    """Note that a stranded marshal is back for certain, if he has begun a later duty."""
    if stranding.back or (back := back_at(site, stranding)) > site.now:
        return stranding
    later = (site.roster(day).duties.get(stranding.marshal) for day in site.head.issued if day > stranding.day)
    return stranding._replace(back=int(back)) if any(duty and duty.start <= site.now for duty in later) else stranding


def _forget(site: MarshalSite) -> None:
    """Drop the facts that can reach no duty any more, so that a site's last day costs no more than its first."""
    long_ago, people = site.now - ENDED_CHANGES_KEPT, site.settings.by_id
    site.head.stranded = [
        each
        for each in site.head.stranded
        if (back_at(site, each) if each.marshal in people else each.since) > long_ago
    ]
    ends, left = _ends_of_changes(site), {each.marshal: each.left for each in reversed(site.head.stranded)}
    site.changes[:] = [
        each
        for each in site.changes
        if ends[each.id] > long_ago or (each.at_base or 0) > left.get(each.marshal or "", math.inf)
    ]


def _ends_of_changes(site: MarshalSite) -> dict[str, float]:
    """Return when each change stops mattering, by id. Those to one flight last until the latest time that it has."""
    flights: dict[str | None, int] = {}
    for change in site.standing:
        if change.flight:
            day_ends = site.clock.at(number_and_date(change.flight)[1] + 2 * ONE_DAY)
            times = (change.details.get(name, 0) + DAY for name in ("departure", "arrival"))
            flights[change.flight] = max(flights.get(change.flight, 0), day_ends, change.at, *times)
    absences = _ends_of_absences(site)
    return {
        each.id: each.withdrawn
        or flights.get(each.flight)
        or absences.get(each.id)
        or (max(each.at_base, each.at) + DAY if each.at_base else math.inf)
        for each in site.changes
    }


def _ends_of_absences(site: MarshalSite) -> dict[str, float]:
    """A change with no end ends the marshal's earlier ones. If it says that he can work, it soon ends too."""
    ends: dict[str, float] = {}
    earlier = defaultdict[str | None, list[str]](list)
    for change in (each for each in site.standing if each.absent is not None):
        if change.end is None:
            ends |= {each: min(ends[each], change.start) for each in earlier[change.marshal]}
        ends[change.id] = change.end or (math.inf if change.absent else change.start + 2 * DAY)
        earlier[change.marshal].append(change.id)
    return ends
