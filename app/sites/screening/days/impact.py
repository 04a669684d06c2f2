"""What a change costs a day, and whom it moves."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from itertools import islice

from app.base import Json
from app.sites.clock import ONE_DAY
from app.sites.numbers import number_and_date
from app.sites.running import MOST_DAYS_REPORTED
from app.sites.screening.days import summary
from app.sites.screening.days.stored import Odds
from app.sites.screening.facts.flights import Flights
from app.sites.screening.facts.stored import Change, Flight
from app.sites.screening.facts.windows import Window
from app.sites.screening.site import ScreeningSite

_Shares = dict[tuple[str, str], Counter[str | None]]
"""People by team, for each flight and risk level. Those who are held have the team None."""


def days_named(site: ScreeningSite, changes: list[Change], flights: Flights) -> list[date]:
    """Return the dates with flights that the changes may touch. `flights` are those before the changes."""
    clock, days = site.clock, set()
    for change in changes:
        if change.flight:
            old = flights.get(change.flight)
            new = (old or Flight(0))._replace(**change.details) if old or change.adds else None
            spans = (
                (clock.date_of(flights.first_come(each)), clock.date_of(each.departure)) for each in (old, new) if each
            )
            days |= {first + step * ONE_DAY for first, last in spans for step in range((last - first).days + 1)}
        else:
            first = clock.date_of(change.start)
            count = (clock.date_of(change.end - 1) - first).days + 1 if change.end else 2
            days |= {first + step * ONE_DAY for step in range(min(count, MOST_DAYS_REPORTED))}
    return sorted(day for day in days if day >= site.today and day in site.calendar)


def days_touched(before: ScreeningSite, after: ScreeningSite, days: list[date]) -> list[date]:
    """Return the first few of the days whose windows differ between two states of a site."""

    def bases(site: ScreeningSite, day: date) -> list[str]:
        return [window.basis for window in site.layout(day).windows]

    touched = (day for day in days if bases(before, day) != bases(after, day))
    return list(islice(touched, MOST_DAYS_REPORTED))


@dataclass(frozen=True)
class Outlook:
    """The windows that are left of a day, with the odds in force in each. `value` is None if some have none."""

    windows: list[tuple[Window, Odds]]
    value: float | None
    shortfalls: list[Json]
    """The whole day's, as the API shows them."""

    @classmethod
    def of(cls, site: ScreeningSite, day: date) -> "Outlook":
        windows = site.layout(day).windows
        entries = list(map(site.day(day).entry_for, windows))
        odds: list[Odds] = [site.page(f"odds:{entry.id}") if entry else {} for entry in entries]
        levels = site.settings.checkpoint.risk_levels
        worst = {
            level.id: min((entry.worst.get(level.id, math.inf) for entry in entries if entry), default=math.inf)
            for level in levels
        }
        value = sum(level.attacker_probability * worst[level.id] for level in levels if worst[level.id] < math.inf)
        total = sum(level.attacker_probability for level in levels)
        left = list(zip(windows, odds, strict=True))
        return cls(left, value / total if all(entries) else None, summary.shortfalls(site, day))

    @property
    def held(self) -> int:
        return _holds(self.windows)

    def apart_from(self, other: "Outlook") -> list[tuple[Window, Odds]]:
        bases = {window.basis for window, _ in other.windows}
        return [each for each in self.windows if each[0].basis not in bases]


def impact(site: ScreeningSite, day: date, before: Outlook | None, *, what_if: bool) -> Json:
    """Return a `DayImpact` of a day whose plan is current. A what-if's names no job and no flight."""
    after, clock, plan = Outlook.of(site, day), site.clock, site.day(day).plan
    assert plan is not None
    answer = {"date": str(day), "value": after.value, "held": after.held, "shortfalls": after.shortfalls}
    answer |= {} if what_if else {"job_id": plan.job_id}
    if before is None:
        return answer
    touched = after.apart_from(before)
    answer["windows"] = [{"start": clock.shown(each.start), "end": clock.shown(each.end)} for each, _ in touched]
    if before.value is None or after.value is None:
        return answer
    is_comparable = not (_holds(touched) or _holds(before.apart_from(after)))
    cost = 0 if math.isclose(before.value, after.value) else before.value - after.value
    moved = _moved(_shares(before.apart_from(after)), _shares(touched))
    answer |= {"value_before": before.value, "cost": cost if is_comparable else None, "moved": moved.total()}
    answer["shortfalls_before"] = before.shortfalls
    if not what_if:
        flights = ((*number_and_date(name), people) for name, people in moved.most_common())
        answer["flights"] = [{"flight": number, "date": str(on), "moved": people} for number, on, people in flights]
    return answer


def _holds(windows: list[tuple[Window, Odds]]) -> int:
    return sum(people for window, _ in windows for levels in window.held.values() for people in levels.values())


def _shares(windows: list[tuple[Window, Odds]]) -> _Shares:
    shares: _Shares = defaultdict(Counter)
    for window, odds in windows:
        for flight, levels in window.people.items():
            for level, people in levels.items():
                shares[flight, level].update({team: people * chance for team, chance in odds[flight][level].items()})
        for flight, levels in window.held.items():
            for level, people in levels.items():
                shares[flight, level][None] += people
    return shares


def _moved(before: _Shares, after: _Shares) -> Counter[str]:
    """Return the fewest people of each flight who, on average, must go to another team for the odds to change so."""
    moved: defaultdict[str, float] = defaultdict(float)
    for category in before.keys() & after.keys():
        old, new = before[category], after[category]
        scale = new.total() / old.total()
        moved[category[0]] += sum(max(people - scale * old[team], 0) for team, people in new.items())
    return +Counter({flight: round(people) for flight, people in sorted(moved.items())})
