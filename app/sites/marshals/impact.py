"""What changes did to a marshal site's days: which flights are bare, who is moved, and what that costs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from app.base import Json
from app.sites.clock import ONE_DAY
from app.sites.marshals import summary
from app.sites.marshals.sheets import leg_shown
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Change, Duty, Values, flights_of
from app.sites.running import MOST_DAYS_REPORTED

_MOST_SOLVED = 2
"""The most days that have not been issued and are reported on, since each takes two solves."""


@dataclass(frozen=True)
class Outlook:
    """What a day is worth, or None if it has no current plan."""

    worth: Values | None

    @property
    def value(self) -> float | None:
        return self.worth.value if self.worth else None


def days_to_report(site: MarshalSite, made: Sequence[Change]) -> list[date]:
    """Return the first few days that the changes are about, and every issued day that they led to repair."""
    named, flights = set[date](), site.flights()
    for change in made:
        if change.flight:
            times = flights.scheduled(change.flight), (flight := flights.get(change.flight)) and flight.departure
            named |= set(map(site.clock.date_of, filter(None, times)))
        else:
            first = site.clock.date_of(max(change.at_base or 0, change.start))
            count = (site.clock.date_of(change.end - 1) - first).days + 1 if change.end else 2
            named |= {first + step * ONE_DAY for step in range(min(count, MOST_DAYS_REPORTED))}
    ahead = sorted(day for day in named if day >= site.today and day in site.calendar)
    issued = [day for day in ahead if day in site.head.issued][:MOST_DAYS_REPORTED]
    others = [day for day in ahead if day not in site.head.issued][:_MOST_SOLVED]
    repaired = [day for day in site.head.issued if any(each.cause == made[0].batch for each in site.history(day))]
    return sorted({*issued, *others, *repaired})


def impact(site: MarshalSite, day: date, change: Change, before: Outlook | None, *, what_if: bool) -> Json:
    """Return a `RosterImpact` of a day whose plan is current, given one of a call's changes.

    A what-if's has counts, and no names.
    """
    stored, airports = site.day(day), site.airports
    assert stored.plan is not None
    revisions = [each for each in site.history(day) if each.cause == change.batch]
    was_issued = stored.issued and stored.issued <= change.at
    worth = revisions[-1].worth if revisions else stored.worth
    was = revisions[0].worth_before if revisions else before.worth if before else worth if was_issued else None
    earlier = {name: duty for each in reversed(revisions) for name, duty in each.before.items()}
    later = {name: duty for each in revisions for name, duty in each.after.items()}
    moved = [name for name in sorted(later) if flights_of(earlier[name]) != flights_of(later[name])]
    held = {name for duty in later.values() for name in flights_of(duty)}
    bare = {leg.flight: (leg, required) for each in revisions for leg, required in each.bare if leg.flight not in held}
    bare |= {} if stored.issued else {leg.flight: (leg, True) for leg in stored.bare}
    away = summary.stranded(site, day)
    answer: Json = {
        "date": str(day),
        "issued": bool(stored.issued),
        "value": worth.value,
        "value_before": was.value if was else None,
        "cost": _cost(was, worth) if was else None,
        "counts": {
            "moved": len(moved),
            "bare": len(bare),
            "required_bare": sum(required for _, required in bare.values()),
            "stranded": sum(each["marshal"] in moved for each in away),
        },
    }
    if what_if:
        return answer

    def legs(duty: Duty | None) -> list[Json]:
        return [leg_shown(airports, leg) for leg in (duty.legs if duty else ())]

    return answer | {
        "job_id": stored.plan.job_id,
        "version": revisions[-1].version if revisions else stored.version,
        "moved": [{"marshal": name, "before": legs(earlier[name]), "after": legs(later[name])} for name in moved],
        "bare": [leg_shown(airports, leg) | {"required": required} for leg, required in bare.values()],
        "stranded": away,
    }


def _cost(before: Values, after: Values) -> float:
    """Return the fall in the value or, if a flight that nobody free can reach holds that still, in `coverable`."""
    return next((was - now for was, now in zip(before, after, strict=True) if not math.isclose(was, now)), 0)
