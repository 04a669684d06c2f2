"""The rules of a screening site, as the use cases call them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from datetime import date
from functools import partial
from typing import Self

from app.base import Json
from app.base.notices import Notice, notice
from app.base.settings import Limits
from app.games.faults import Path, bad_parameter
from app.plans.arrivals import people_on
from app.sites.changes import Call
from app.sites.clock import ONE_DAY, Clock
from app.sites.running import MOST_DAYS_REPORTED, Found, Part, RunningSite, Solved
from app.sites.schemas import SentChange
from app.sites.screening import audit
from app.sites.screening.days import adoption, impact, orders, passing, sheets, summary
from app.sites.screening.days.impact import Outlook
from app.sites.screening.days.stored import Served
from app.sites.screening.facts import doubts, editing, listing
from app.sites.screening.facts.changes import Checker
from app.sites.screening.facts.stored import Change, Flight, flights_on
from app.sites.screening.facts.terminals import check_terminals
from app.sites.screening.schemas.settings import SiteSettings
from app.sites.screening.site import Head, ScreeningSite
from app.sites.site import NewJob, new_head, settings_as
from app.sites.stored import Loaded

_NO_MARKS = notice(
    "no_marks",
    'No risk level has `""` among its `marks`, so every ordinary boarding pass that is scanned gets the level that the '
    "attacker is likeliest to be in.",
)


class Screening(ScreeningSite, RunningSite):
    """`RunningSite` says what each method does."""

    @classmethod
    def create(cls, name: str, settings: Json, now: int, key: str) -> Self:
        clock = Clock((read := settings_as(SiteSettings, settings)).timezone)
        since = max(edge for edge in clock.grid(clock.date_of(now), read.window_minutes) if edge <= now)
        return cls(lambda _: None, now, key, Head(since=since, **new_head(name, settings, now, key)))

    def advance(self) -> None:
        passing.advance(self)

    def resetting(self, settings: SiteSettings) -> AbstractContextManager[None]:
        return editing.resetting(self, settings)

    def doubts_about_settings(self) -> list[Notice]:
        return [] if any("" in (level.marks or ()) for level in self.settings.checkpoint.risk_levels) else [_NO_MARKS]

    @staticmethod
    def flights_on(page: Json | None) -> dict[str, Flight]:
        return flights_on(page)

    def check_flights(self, pages: Mapping[date, bytes], loaded: Sequence[Loaded]) -> None:
        check_terminals(self, pages, loaded)

    def reloading(self, days: Collection[date]) -> AbstractContextManager[None]:
        return editing.altering(self, by_table=True)

    def still_to_leave(self, days: Sequence[date]) -> list[dict[str, int]]:
        flights, settings, sizes = self.flights(), self.settings, []
        for day in days:
            ahead = [each for each in flights.loaded(day) if each.departure > self.now and not each.cancelled]
            people = sum(people_on(each, settings.default_seats, settings.load_factor) for each in ahead)
            sizes.append({"flights": len(ahead), "people": people})
        return sizes

    def find_flights(self, day: date, search: str) -> list[str]:
        return listing.find(self, day, search)

    def flights_shown(self, ids: Sequence[str]) -> list[Json]:
        return listing.shown(self, ids)

    def live_changes(self) -> list[Change]:
        return passing.live_changes(self)

    def orphaned_changes(self) -> list[Change]:
        flights = self.flights()
        return [change for change in self.live_changes() if change.flight and flights.get(change.flight) is None]

    def make_changes(self, sent: Mapping[Path, SentChange], call: Call | None) -> list[Change]:
        editing.add_changes(self, made := Checker(self).checked(sent, call, self.live_changes()))
        return made

    def withdraw(self, change_id: str, by: str | None = None) -> None:
        editing.withdraw(self, change_id, by)

    def doubts_about(self, made: list[Change]) -> list[Notice]:
        return list(doubts.about_changes(self, made))

    def days_touched(self, made: list[Change], before: Self | None) -> list[date]:
        if before is None:
            return impact.days_named(self, made, self.flights())[:MOST_DAYS_REPORTED]
        days = impact.days_touched(before, self, impact.days_named(before, made, before.flights()))
        for site in (before, self):
            for day in days:
                Outlook.of(site, day)
                orders.opening(site, day)
        return days

    def outlook(self, day: date) -> Outlook:
        return Outlook.of(self, day)

    def impact(self, day: date, made: list[Change], before: Outlook | None, *, what_if: bool) -> Json:
        return impact.impact(self, day, before, what_if=what_if)

    def is_current(self, day: date) -> bool:
        return orders.is_current(self, day)

    def is_on_order(self, day: date) -> bool:
        return orders.is_on_order(self, day)

    def waits_for_the_day_before(self, day: date) -> bool:
        """Its queue at midnight is not known until then."""
        return day - ONE_DAY in self.head.orders

    def order(self, day: date, limits: Limits, *, what_if: bool = False) -> NewJob | None:
        return orders.place(self, day, limits, what_if=what_if)

    def adopt(self, day: date, solved: Solved) -> None:
        adoption.adopt(self, day, solved)

    def had_a_plan(self, day: date) -> bool:
        return self.day(day).plan is not None

    def outdate_unless(self, day: date, job_exists: Callable[[str], bool]) -> None:
        if (plan := self.day(day).plan) and plan.terms and not job_exists(plan.job_id):
            plan.terms = ""

    def shown(self, day: date) -> Json:
        return summary.shown(self, day)

    def check_part(self, part: Part, day: date) -> None:
        for name, given in part._asdict().items():
            if given is not None:
                raise bad_parameter(name, "Only a marshal site's sheets have parts.")

    def looked_up(self, instant: int, version: int | None, part: Part) -> Found | None:
        if version is None and instant >= self.head.since:
            return None
        return self._found(sheets.note_reader(self, sheets.served_at(self, instant, version)))

    def is_pinned(self, instant: int) -> bool:
        day = self.clock.date_of(instant)
        return bool((entry := self.day(day).entry_for(self.layout(day).at(instant))) and entry.pinned)

    def serve(self, instant: int, part: Part) -> Found | None:
        day = self.clock.date_of(instant)
        served = sheets.serve(self, day, self.layout(day).at(instant))
        return self._found(served) if served else None

    def shown_event(self, event: Json) -> Json:
        return audit.shown_event(self, event)

    def in_force(self, instant: int, events: list[Json]) -> Json:
        return audit.in_force(self, instant, events)

    def note_audit(self, instant: int) -> None:
        if sheet := audit.sheet_at(self, instant):
            sheets.note_reader(self, sheet)

    def _found(self, served: Served) -> Found:
        return Found(served.entry, partial(sheets.shown, self, served))
