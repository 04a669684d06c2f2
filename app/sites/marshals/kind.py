"""The rules of a marshal site, as the use cases call them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from datetime import date
from typing import Self

from app.base import Json
from app.base.notices import Notice, notice
from app.base.problems import Problem
from app.base.settings import Limits
from app.games.base import some_of
from app.games.faults import Path
from app.plans.sensitivity.exposure import Exposure
from app.sites.changes import Call
from app.sites.clock import ONE_DAY
from app.sites.marshals import adoption, changes, editing, impact, listing, orders, passing, sheets, summary
from app.sites.marshals.availability import Span
from app.sites.marshals.exposure import exposure
from app.sites.marshals.impact import Outlook
from app.sites.marshals.revisions import Edit
from app.sites.marshals.settings import MarshalSettings
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Change, Flight, Head, flights_on
from app.sites.running import Found, Part, RunningSite, Solved
from app.sites.schemas import SentChange
from app.sites.site import NewJob, new_head


class Marshals(MarshalSite, RunningSite):
    """`RunningSite` says what each method does."""

    @classmethod
    def create(cls, name: str, settings: Json, now: int, key: str) -> Self:
        return cls(lambda _: None, now, key, Head(**new_head(name, settings, now, key)))

    def advance(self) -> None:
        passing.advance(self)

    def resetting(self, settings: MarshalSettings) -> AbstractContextManager[None]:
        return editing.resetting(self, settings)

    def doubts_about_settings(self) -> list[Notice]:
        if not self.settings.marshals:
            return [notice("no_marshals", "The site has no marshals, so every roster is empty.")]
        flights = (
            self.flights().dated(first)
            if (first := min(filter(self.today.__le__, self.calendar), default=None))
            else {}
        )
        unserved = sorted({each.base for each in self.settings.marshals} - {each.origin for each in flights.values()})
        text = f"No flight leaves these bases on {first}, so their marshals have no tour: {some_of(unserved)}."
        return [notice("bases_without_flights", text, ids=unserved)] if flights and unserved else []

    @staticmethod
    def flights_on(page: Json | None) -> dict[str, Flight]:
        return flights_on(page)

    def reloading(self, days: Collection[date]) -> AbstractContextManager[None]:
        """A date's flights may leave on the site's day before it or after it, and may be moved further by changes."""
        spans = [Span(self.clock.at(day - 2 * ONE_DAY), self.clock.at(day + 3 * ONE_DAY)) for day in days]
        moved = [change.details["departure"] for change in self.standing if "departure" in change.details]
        spans += [Span(time - 1, time + 1) for time in moved]
        return editing.altering(self, Edit(spans=spans, reshapes=True))

    def still_to_leave(self, days: Sequence[date]) -> list[dict[str, int]]:
        timetable = self.timetables(flights_on)
        return [{"flights": sum(each.departure > self.now for each in timetable(day).values())} for day in days]

    def find_flights(self, day: date, search: str) -> list[str]:
        return listing.find(self, day, search)

    def flights_shown(self, ids: Sequence[str]) -> list[Json]:
        return listing.shown(self, ids)

    def live_changes(self) -> list[Change]:
        return passing.live_changes(self)

    def orphaned_changes(self) -> list[Change]:
        return [change for change in self.live_changes() if change.flight and self.flights().get(change.flight) is None]

    def make_changes(self, sent: Mapping[Path, SentChange], call: Call | None) -> list[Change]:
        editing.add_changes(self, made := changes.Checker(self).checked(sent, call, self.live_changes()))
        return made

    def withdraw(self, change_id: str, by: str | None = None) -> None:
        editing.withdraw(self, change_id, by)

    def doubts_about(self, made: list[Change]) -> list[Notice]:
        return list(changes.doubts(self, made))

    def known_impacts(self, made: list[Change]) -> list[Json]:
        issued = (day for day in impact.days_to_report(self, made) if day in self.head.issued)
        return [self.impact(day, made, None, what_if=False) for day in issued]

    def days_touched(self, made: list[Change], before: Self | None) -> list[date]:
        days = impact.days_to_report(self, made)
        for site in (self, before) if before else ():
            for day in {*days, *site.head.issued}:
                site.day(day)
                site.roster(day)
            for day in days:
                site.history(day)
                if not site.day(day).issued:
                    orders.basis_of(site, day)
        return days

    def outlook(self, day: date) -> Outlook:
        return Outlook(self.day(day).worth if self.is_current(day) else None)

    def impact(self, day: date, made: list[Change], before: Outlook | None, *, what_if: bool) -> Json:
        return impact.impact(self, day, made[0], before, what_if=what_if)

    def is_current(self, day: date) -> bool:
        return orders.is_current(self, day)

    def is_on_order(self, day: date) -> bool:
        return orders.is_on_order(self, day)

    def waits_for_the_day_before(self, day: date) -> bool:
        """Only an issued day binds the next, and today is issued as soon as it is solved."""
        return day - ONE_DAY == self.today and self.today in self.head.orders and not self.day(day).issued

    def order(self, day: date, limits: Limits, *, what_if: bool = False) -> NewJob | None:
        return orders.place(self, day, limits, what_if=what_if)

    def adopt(self, day: date, solved: Solved) -> None:
        adoption.adopt(self, day, solved)

    def fail(self, day: date, problem: Problem) -> None:
        orders.fail(self, day, problem)

    def had_a_plan(self, day: date) -> bool:
        return bool(self.day(day).issued)

    def outdate_unless(self, day: date, job_exists: Callable[[str], bool]) -> None:
        """A day that has been issued keeps its roster."""
        stored = self.day(day)
        if stored.plan and stored.plan.basis and not stored.issued and not job_exists(stored.plan.job_id):
            orders.outdate(self, day)

    def shown(self, day: date) -> Json:
        return summary.shown(self, day)

    def exposure(self, day: date) -> Exposure:
        return exposure(self, day)

    def pages_of(self, day: date) -> list[str]:
        return [f"{name}:{day}" for name in ("roster", "history", "odds")]

    def instant_of_sheet(self, text: str) -> int:
        """A sheet is a day's, so a date will do."""
        return self.clock.parse_or_midnight(str(self.date_named(text)) if text in ("today", "tomorrow") else text)

    def check_part(self, part: Part, day: date) -> None:
        sheets.check_part(self, part, day)

    def is_open_to_draw_keys(self, day: date, *, limited: bool) -> bool:
        """An earlier day is open while one of its duties lasts, and one's own part of a later day once it is issued."""
        if day < self.today:
            return any(duty.landed > self.now for duty in self.roster(day).duties.values())
        return super().is_open_to_draw_keys(day, limited=limited) or (limited and day in self.head.issued)

    def looked_up(self, instant: int, version: int | None, part: Part) -> Found | None:
        day = self.clock.date_of(instant)
        return sheets.served(self, day, part, version) if version or day < self.today else None

    def is_pinned(self, instant: int) -> bool:
        return bool(self.day(self.clock.date_of(instant)).issued)

    def serve(self, instant: int, part: Part) -> Found | None:
        if not self.is_current(day := self.clock.date_of(instant)) or self.waits_for_the_day_before(day):
            return None
        orders.issue(self, day)
        return sheets.served(self, day, part)

    def in_force(self, instant: int, events: list[Json]) -> Json:
        sheet = None
        if found := sheets.in_force(self, instant):
            sheet = sheets.shown(self, *found, sheets.duties_in(self, *found))
            same = (e for e in events if e["event"] == "sheet" and all(e[f] == sheet[f] for f in ("start", "version")))
            sheet["keys"] = sorted({event["key"] for event in same if event["key"]})
        return {"plan": None, "sheet": sheet, "lanes": None}

    def note_audit(self, instant: int) -> None:
        if found := sheets.in_force(self, instant):
            sheets.served(self, found[0], Part(), found[1])
