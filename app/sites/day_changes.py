"""The changes that bore on one day of a site, whether or not they still stand."""

from collections.abc import Iterator
from datetime import date

from app.base import Json
from app.sites.audit import with_withdrawal
from app.sites.clock import ONE_DAY, Clock
from app.sites.site import Site


def changes_on(site: Site, day: date, events: list[Json]) -> Iterator[Json]:
    """Yield the changes that held at some time of the day, oldest first, given the site's whole record."""
    clock = site.clock
    made = {event["change"]["id"]: event["change"] for event in events if "change" in event}
    made |= {change.id: change.shown(clock) for change in site.changes}
    withdrawals = {event["change"]["id"]: event for event in events if event["event"] == "withdrawal"}
    for change in sorted(made.values(), key=lambda each: clock.parse(each["at"])):
        withdrawal = withdrawals.get(change["id"])
        starts = (change["at"], change.get("from"))
        ends = (change.get("until"), withdrawal["at"] if withdrawal else None)
        start = max([clock.at(day), *map(clock.parse, filter(None, starts))])
        end = min([clock.at(day + ONE_DAY), *map(clock.parse, filter(None, ends))])
        if start < end and _is_about(change, day, clock):
            yield with_withdrawal(change, withdrawal)


def _is_about(change: Json, day: date, clock: Clock) -> bool:
    """The next day's flights count, as they do in an audit, since their people and tours may begin on this day."""
    if "flight" in change:
        return bool({str(day), str(day + ONE_DAY)} & {change["date"], change.get("departure", "")[:10]})
    return "from" in change or day in {
        clock.date_of(clock.parse(change[at])) for at in change.keys() & {"at", "at_base"}
    }
