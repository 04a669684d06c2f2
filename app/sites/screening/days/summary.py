"""A day as the API shows it, and the warnings that go with its flights and changes."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from app.base import Json
from app.base.notices import Notice, notice, with_notices
from app.sites.clock import ONE_DAY
from app.sites.dates import is_thin, thin_day
from app.sites.screening.days.stored import Day
from app.sites.screening.facts.doubts import hidden_by
from app.sites.screening.facts.stored import overruled
from app.sites.screening.site import ScreeningSite


def shown(site: ScreeningSite, day: date) -> Json:
    """Return a day that has a plan. The answer changes only when its plan or its warnings do."""
    stored, clock = site.day(day), site.clock
    assert stored.plan is not None
    answer = {
        "date": str(day),
        "job_id": stored.plan.job_id,
        "solved_from": clock.shown(min(step.start for step in stored.plan.steps.values())),
        "value": stored.plan.value,
        "bound": stored.plan.bound,
        "windows": [
            {"start": clock.shown(start), "end": clock.shown(end)} for start, end in pairwise(_edges(site, stored))
        ],
        "shortfalls": shortfalls(site, day),
    }
    doubts = list(_doubts(site, day)) if day >= site.today else []
    return with_notices(answer, [*doubts, *map(Notice.model_validate, stored.plan.notices)])


def shortfalls(site: ScreeningSite, day: date) -> list[Json]:
    return [each | {end: site.clock.shown(each[end]) for end in ("start", "end")} for each in site.day(day).shortfalls]


def _edges(site: ScreeningSite, stored: Day) -> list[int]:
    """Return the edges of the windows as they ran and as they are planned. The regular ones fill any gaps."""
    assert stored.plan is not None
    spans = [(period.start, period.end) for period in stored.past]
    since = spans[-1][1] if spans else 0
    spans += [(max(step.start, since), step.end) for step in stored.plan.steps.values() if step.end > since]
    return with_regular_edges(site, stored, spans)


def with_regular_edges(site: ScreeningSite, stored: Day, spans: list[tuple[int, int]]) -> list[int]:
    """Return the edges of the spans, and those of the day's regular windows that are inside none of them."""
    assert stored.plan is not None
    grid = site.clock.grid(stored.date, stored.plan.window_minutes)
    regular = {edge for edge in grid if not any(start < edge < end for start, end in spans)}
    return sorted(regular.union(*spans))


def _doubts(site: ScreeningSite, day: date) -> Iterator[Notice]:
    clock, lasts_until = site.clock, overruled(site.standing)
    for change in site.standing:
        if change.start < clock.at(day + ONE_DAY) <= lasts_until.get(change.id, 0):
            text = (
                f"{_in_brief(change.shown(clock))} since {clock.local(change.start):%Y-%m-%d %H:%M}, with no end. "
                f"If that is over, withdraw the change {change.id}."
            )
            if hidden := hidden_by(site, change):
                text += f" Withdraw {' and '.join(hidden)} as well, or what it overrules will hold again."
            yield notice("open_ended_change", text, name=change.id)
    if is_thin(site, day):
        yield thin_day(site, day)
    if day + ONE_DAY not in site.calendar:
        text = f"No flights are loaded for {day + ONE_DAY}, so this evening lacks the people for its first flights."
        yield notice("next_day_missing", text, name=str(day + ONE_DAY))


def _in_brief(change: Json) -> str:
    if "capacity" in change:
        return "Capacity is " + ", ".join(f"{rate:,} an hour at {name!r}" for name, rate in change["capacity"].items())
    if "teams" in change:
        return f"Risk level {change['risk_level']!r} uses the teams {', '.join(map(repr, change['teams']))}"
    return f"Arrivals are {change['arrivals_factor']:g} times the forecast"
