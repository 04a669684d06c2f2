"""The changes that bore on an instant or on a day of a site, whether or not they still stand."""

from collections.abc import Iterator
from datetime import date

from app.base import Json
from app.sites.clock import ONE_DAY, Clock
from app.sites.site import Site

_WITHDRAWN = {"at": "withdrawn_at", "key": "withdrawn_by", "by": "withdrawn_by_name"}
"""The fields of a withdrawal, and their names in the change that it withdrew."""


def changes_on(site: Site, day: date, events: list[Json]) -> Iterator[Json]:
    """Yield the changes that held at some time of the day, oldest first, given the site's whole record."""
    return _changes_within(site, site.clock.at(day), site.clock.at(day + ONE_DAY), events)


def changes_at(site: Site, instant: int, events: list[Json]) -> Iterator[Json]:
    """Yield the changes that held at the instant, oldest first, given the site's whole record."""
    return _changes_within(site, instant, instant + 1, events)


def _changes_within(site: Site, start: int, end: int, events: list[Json]) -> Iterator[Json]:
    """The span lies within one day."""
    clock = site.clock
    made = {event["change"]["id"]: event["change"] for event in events if "change" in event}
    made |= {change.id: change.shown(clock) for change in site.changes}
    withdrawals = {event["change"]["id"]: event for event in events if event["event"] == "withdrawal"}
    for change in sorted(made.values(), key=lambda each: clock.parse(each["at"])):
        withdrawal = withdrawals.get(change["id"], {})
        first = max([start, *map(clock.parse, filter(None, (change["at"], change.get("from"))))])
        last = min([end, *map(clock.parse, filter(None, (change.get("until"), withdrawal.get("at"))))])
        if first < last and _is_about(change, clock.date_of(start), clock):
            yield change | {name: withdrawal[field] for field, name in _WITHDRAWN.items() if field in withdrawal}


def _is_about(change: Json, day: date, clock: Clock) -> bool:
    """The next day's flights count, since their people and tours may begin on this day."""
    if "flight" in change:
        return bool({str(day), str(day + ONE_DAY)} & {change["date"], change.get("departure", "")[:10]})
    times = (change[name] for name in change.keys() & {"at", "at_base"})
    return "from" in change or day in {clock.date_of(clock.parse(time)) for time in times}
