"""Moves a marshal site on to the present."""

import math
from datetime import date

from app.sites import orders
from app.sites.changes import ENDED_CHANGES_KEPT
from app.sites.clock import DAY, ONE_DAY
from app.sites.marshals.availability import back_at
from app.sites.marshals.orders import is_current, issue
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Change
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
    for day in [each for each in head.issued if (today - each).days > site.reach + 1]:
        site.write(f"odds:{day}", None)
        head.issued.remove(day)
    if today in head.open_days and is_current(site, today):
        issue(site, today)
    if site.clock.date_of(head.at) < today:
        _forget(site)


def unfinished_days(site: MarshalSite) -> list[date]:
    """Return the issued days that a change can still alter, in order. A landing may be reported for a day after."""

    def ends(day: date) -> int:
        return max((duty.landed for duty in site.roster(day).duties.values()), default=0)

    return [day for day in sorted(site.head.issued) if day >= site.today or ends(day) + DAY > site.now]


def live_changes(site: MarshalSite) -> list[Change]:
    """Return the changes that are in force or still to come, oldest first."""
    ends = _ends_of_changes(site)
    return [change for change in site.changes if ends[change.id] > site.now]


def _forget(site: MarshalSite) -> None:
    """Drop the facts that can reach no duty any more, so that a site's last day costs no more than its first."""
    long_ago, people = site.now - ENDED_CHANGES_KEPT, site.settings.by_id
    site.head.stranded = [
        each
        for each in site.head.stranded
        if (back_at(site, each) if each.marshal in people else each.since) > long_ago
    ]
    ends, needed = _ends_of_changes(site), {each.marshal for each in site.head.stranded}
    site.changes[:] = [
        each for each in site.changes if ends[each.id] > long_ago or (each.at_base and each.marshal in needed)
    ]


def _ends_of_changes(site: MarshalSite) -> dict[str, float]:
    """Return when each change stops mattering, by id. Those to one flight last until the latest time that it has."""
    flights: dict[str | None, int] = {}
    for change in site.standing:
        if change.flight:
            day_ends = site.clock.at(number_and_date(change.flight)[1] + 2 * ONE_DAY)
            times = (change.details.get(name, 0) + DAY for name in ("departure", "arrival"))
            flights[change.flight] = max(flights.get(change.flight, 0), day_ends, change.at, *times)
    return {
        each.id: each.withdrawn
        or flights.get(each.flight)
        or each.end
        or (max(each.at_base, each.at) + DAY if each.at_base else math.inf)
        for each in site.changes
    }
