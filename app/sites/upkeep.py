"""When a site next needs attention, and the status by which an operator sees that it is well."""

from datetime import date

from app.base import Json
from app.sites.clock import DAY, MINUTE, ONE_DAY, SECOND
from app.sites.dates import is_thin
from app.sites.orders import retry_time
from app.sites.running import RunningSite

_LEAST_FLIGHTS_LEFT, _LONGEST_UNPLANNED = DAY, 5 * MINUTE
_RECHECK = MINUTE
"""A job that finishes makes its site due. This is for one that vanishes instead."""


def days_ahead(site: RunningSite) -> list[date]:
    """Return the days that are solved without being asked for: today and tomorrow, if they have flights."""
    return [day for day in (site.today, site.today + ONE_DAY) if day in site.calendar]


def next_due(site: RunningSite) -> int:
    """Return when the site must next be tended, and note in its head since when it has lacked a plan."""
    times = [site.clock.at(site.today + ONE_DAY), *[site.now + _RECHECK] * bool(site.head.orders)]
    behind = [day for day in days_ahead(site) if not site.is_current(day)]
    for day in behind:
        if not (site.is_on_order(day) or site.waits_for_the_day_before(day)):
            times.append(retry_time(site, day))
    site.head.unplanned_since = (site.head.unplanned_since or site.now) if behind else None
    return min(times)


def drop_days_before(site: RunningSite, first_kept: date) -> None:
    """Delete the flights, plans and sheets of the dates before this one."""
    for day in [each for each in site.calendar if each < first_kept]:
        for name in (f"day:{day}", f"flights:{day}", f"late:{day + ONE_DAY}", *site.pages_of(day)):
            site.write(name, None)
        del site.calendar[day]


def status(site: RunningSite, due: int) -> Json:
    """Return what the list of sites and the metrics show. `flights_until` ends the unbroken run of loaded dates.

    A site that is well is unplanned from when it is next `due`, so that the alarm rises if nothing tends it then.
    """
    day = site.today
    while day in site.calendar and not is_thin(site, day):
        day += ONE_DAY
    failing = any(site.day(each).failure and not site.is_current(each) for each in days_ahead(site))
    return {
        "site": site.head.name,
        "airport": None,
        **site.settings.model_dump(include={"kind", "timezone", "airport"}),
        "flights_until": site.clock.at(day),
        "unplanned_since": site.head.unplanned_since or max(due, site.now),
        "failing": failing,
    }


def flights_left(status: Json, now: int) -> float:
    """Return the seconds until a site with this status runs out of flights."""
    return max(float(status["flights_until"] - now), 0) / SECOND


def unplanned(status: Json, now: int) -> float:
    """Return the seconds for which a site with this status has lacked a current plan for today or tomorrow."""
    return max(float(now - status["unplanned_since"]), 0) / SECOND


def alarms(statuses: list[Json], now: int) -> list[str]:
    """Return what an operator must see to, in sentences that name no site."""
    short = sum(flights_left(each, now) * SECOND < _LEAST_FLIGHTS_LEFT for each in statuses)
    stuck = sum(each["failing"] or unplanned(each, now) * SECOND > _LONGEST_UNPLANNED for each in statuses)
    causes = {
        "Sites with flights for less than 24 hours": short,
        "Sites where today or tomorrow cannot be planned": stuck,
    }
    return [f"{cause}: {count:,}." for cause, count in causes.items() if count]
