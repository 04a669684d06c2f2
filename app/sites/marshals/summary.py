"""A marshal site's day as the API shows it."""

from collections.abc import Iterator, Mapping
from datetime import date

from app.base import Json
from app.base.notices import Notice, notice, with_notices
from app.games.base import some_of
from app.sites.clock import ONE_DAY
from app.sites.dates import is_thin, thin_day
from app.sites.marshals.availability import Availability, back_at
from app.sites.marshals.sheets import heading, leg_shown
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Duty


def shown(site: MarshalSite, day: date) -> Json:
    """Return a day that has a plan. It says nothing of who flies what, but for those whose tours went wrong."""
    stored, clock, airports = site.day(day), site.clock, site.airports
    assert stored.plan is not None
    span = heading(site, day, stored.version)
    answer = {
        "date": str(day),
        "job_id": stored.plan.job_id,
        "issued": bool(stored.issued),
        "version": stored.version,
        **stored.worth._asdict(),
        "valued_from": clock.shown(max(stored.valued_from, clock.at(day))),
        "planned_value": stored.plan.value,
        "bound": stored.plan.bound,
        "windows": [{"start": span["start"], "end": span["end"]}],
        "shortfalls": [leg_shown(airports, leg) | {"bare": True} for leg in stored.bare],
        "stranded": stranded(site, day),
        "unavailable": unavailable(site, day),
    }
    doubts = [*_trouble(site, day), *(_doubts(site, day) if day >= site.today else ())]
    return with_notices(answer, [*doubts, *map(Notice.model_validate, stored.plan.notices)])


def stranded(site: MarshalSite, day: date) -> list[Json]:
    """Return the marshals who are away from their bases, with no way home, when the day ends."""
    end, known = site.clock.at(day + ONE_DAY), [each for each in site.head.stranded if each.day <= day]
    found = {each.marshal: (each.base, each.airport, each.since) for each in known if back_at(site, each) > end}
    # Once he has been back for a while, only the day's own roster still has it.
    noted = {each.marshal for each in known if each.day == day}
    for name, duty in site.roster(day).duties.items():
        if duty.is_stranded and name not in noted:
            found[name] = duty.base, duty.legs[-1].destination, duty.landed
    return [
        {"marshal": name, "base": base, "airport": airport, "since": site.clock.shown(since)}
        for name, (base, airport, since) in sorted(found.items())
    ]


def unavailable(site: MarshalSite, day: date) -> list[Json]:
    """Return when and why marshals who have no duty, and are not stranded, are not free. A past day has none."""
    if day < site.today:
        return []
    free, clock = Availability(site, day), site.clock
    others = {*site.roster(day).duties, *(each["marshal"] for each in stranded(site, day))}
    return [
        {
            "marshal": name,
            "reason": reason,
            "start": clock.shown(int(start)) if start > free.start else None,
            "end": clock.shown(int(end)) if end < free.end else None,
        }
        for name in sorted(site.settings.by_id.keys() - others)
        for reason, (start, end) in free.hindrances(name)
    ]


def _trouble(site: MarshalSite, day: date) -> Iterator[Notice]:
    if ids := [leg.flight for leg in site.day(day).bare]:
        text = (
            f"These required flights are bare: {some_of(ids)}. Requiring one again moves a marshal who has another "
            "tour to it, if any can reach it with `min_ground_minutes` of notice."
        )
        yield notice("bare_flights", text, ids=ids)
    if ids := [each["marshal"] for each in stranded(site, day)]:
        text = f"These marshals are stranded, and on no roster until `at_base` says that they are back: {some_of(ids)}."
        yield notice("stranded_marshals", text, ids=ids)
    yield from overtime(site, site.roster(day).duties)


def overtime(site: MarshalSite, duties: Mapping[str, Duty]) -> Iterator[Notice]:
    """Yield a warning if any of the duties is longer than the rules allow."""
    if ids := [name for name, duty in duties.items() if duty.landed - duty.start > site.settings.rules.duty]:
        text = f"Only flights that end after the limit on duty bring these marshals home: {some_of(ids)}."
        yield notice("overtime", f"{text} Their rest counts from when they land.", ids=ids)


def _doubts(site: MarshalSite, day: date) -> Iterator[Notice]:
    end = site.clock.at(day + ONE_DAY)
    endless = {each.marshal: each for each in site.standing if each.absent is not None and each.end is None}
    for change in endless.values():
        if change.absent and change.start < end and change.marshal in site.settings.by_id:
            since = f"{site.clock.local(change.start):%Y-%m-%d %H:%M}"
            text = f"{change.marshal} is absent since {since}, with no end."
            text += f" If that is over, withdraw the change {change.id}."
            yield notice("open_ended_change", text, name=change.id)
    if day in site.calendar and is_thin(site, day):
        yield thin_day(site, day)
    if day + ONE_DAY not in site.calendar:
        text = f"No flights are loaded for {day + ONE_DAY}, so no tour can go on with that day's first flights."
        yield notice("next_day_missing", text, name=str(day + ONE_DAY))
