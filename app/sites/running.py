"""What every kind of site does. The use cases know a site only by these methods."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple, Protocol, Self

from app.base import Json
from app.base.notices import Notice
from app.base.problems import Problem
from app.base.settings import Limits
from app.games.faults import Path
from app.plans.draw.plan import Plan
from app.plans.sensitivity.exposure import Exposure
from app.sites import orders
from app.sites.changes import Call
from app.sites.clock import ONE_DAY, parse_date
from app.sites.schemas import BaseSettings, SentChange
from app.sites.site import NewJob, Site
from app.sites.stored import BaseChange, Loaded

MOST_DAYS_REPORTED = 7


@dataclass(frozen=True)
class Solved:
    """What a site reads of a job that has a strategy."""

    result: Json
    about: Json
    lottery: Plan
    lines: bytes | None = None


class Part(NamedTuple):
    """The part of a roster that is asked for. With neither field, it is the whole."""

    marshal: str | None = None
    base: str | None = None


class Found(NamedTuple):
    """A sheet that has been served. Its tag changes when it does, and a caller who has the tag needs no content."""

    tag: str
    content: Callable[[], Json]


class Outlook(Protocol):
    """A day as it stood before some changes. `value` is None if it had no plan."""

    @property
    def value(self) -> float | None: ...


class RunningSite(Site):
    """A site with its rules."""

    @classmethod
    @abstractmethod
    def create(cls, name: str, settings: Json, now: int, key: str) -> Self: ...

    @abstractmethod
    def advance(self) -> None:
        """Move on to the present. Every transaction begins here, so it does not matter how long nothing has run."""

    def put_settings(self, sent: Json, settings: BaseSettings, notices: list[Notice], *, is_new: bool) -> None:
        """Replace the settings. Raises `conflict` if they would drop something that the flights or changes rely on."""
        head, stored_notices = self.head, [each.model_dump(exclude_none=True) for each in notices]
        if (sent, stored_notices) == (head.settings, head.notices) and not is_new:
            return
        if settings.kind != self.settings.kind:
            raise Problem("conflict", f"This is a {self.settings.kind} site, and its kind cannot change.")
        if settings.timezone != self.settings.timezone and self.calendar:
            detail = "The time zone cannot change, since the site's flights and days are dated by it."
            raise Problem("conflict", f"{detail} Make another site.")
        self.record("settings", settings=sent)
        with self.resetting(settings):
            head.settings, head.notices, head.settings_at, head.settings_key = sent, stored_notices, self.now, self.key

    @abstractmethod
    def resetting(self, settings: Any) -> AbstractContextManager[None]:
        """Return the block inside which these settings are put in force. Raises `conflict`."""

    @abstractmethod
    def doubts_about_settings(self) -> list[Notice]: ...

    # Flights

    @staticmethod
    @abstractmethod
    def flights_on(page: Json | None) -> dict[str, Any]:
        """Return the flights of a stored page, by name."""

    def check_flights(self, pages: Mapping[date, bytes], loaded: Sequence[Loaded]) -> None:
        """Raise `invalid_request` if an upload does not suit the settings."""

    @abstractmethod
    def reloading(self, days: Collection[date]) -> AbstractContextManager[None]:
        """Return the block inside which the flights of these dates are replaced."""

    @abstractmethod
    def still_to_leave(self, days: Sequence[date]) -> list[dict[str, int]]:
        """Return, for each date, how many `flights` have not left, and any other measure of them by its noun."""

    @abstractmethod
    def find_flights(self, day: date, search: str) -> list[str]:
        """Return the ids of the flights that are scheduled for a date and match the text, in the order of a search."""

    @abstractmethod
    def flights_shown(self, ids: Sequence[str]) -> list[Json]:
        """Return these flights as the API lists them. Nothing in the answer depends on a plan or a roster."""

    # Changes

    @abstractmethod
    def live_changes(self) -> Sequence[BaseChange]:
        """Return the changes that are in force or still to come, oldest first."""

    @abstractmethod
    def orphaned_changes(self) -> Sequence[BaseChange]:
        """Return those whose flight is no longer loaded."""

    @abstractmethod
    def make_changes(self, sent: Mapping[Path, SentChange], call: Call | None) -> Sequence[BaseChange]:
        """Check the changes, put them in force and on the record, and return them. Raises `invalid_request`."""

    @abstractmethod
    def withdraw(self, change_id: str, by: str | None = None) -> None:
        """Withdraw a change, or each of a list of changes. Doing so twice is harmless. Raises `not_found`."""

    @abstractmethod
    def doubts_about(self, made: Any) -> list[Notice]:
        """Return the warnings for changes that the site has just taken."""

    def known_impacts(self, made: Any) -> list[Json] | None:
        """Return what the changes did to the days that need no solve for that."""
        return None

    @abstractmethod
    def days_touched(self, made: Any, before: Any) -> list[date]:
        """Return the days to report on. `before` is the site without the changes, or None if that is not known.

        Both drafts read now what they need to solve those days later.
        """

    @abstractmethod
    def outlook(self, day: date) -> Outlook: ...

    @abstractmethod
    def impact(self, day: date, made: Any, before: Any, *, what_if: bool) -> Json:
        """Return what the changes did to a day whose plan is current, given its `Outlook` before them or None."""

    # Days

    @abstractmethod
    def is_current(self, day: date) -> bool:
        """Whether the day has a plan for the facts as they stand."""

    @abstractmethod
    def is_on_order(self, day: date) -> bool:
        """Whether a job is solving the day for the facts as they stand."""

    @abstractmethod
    def waits_for_the_day_before(self, day: date) -> bool:
        """Whether the day depends on the one before, which is being solved."""

    @abstractmethod
    def order(self, day: date, limits: Limits, *, what_if: bool = False) -> NewJob | None:
        """Order a job for the day. If its game is over the limit, the day fails instead."""

    @abstractmethod
    def adopt(self, day: date, solved: Solved) -> None:
        """Make the day's order its plan. The order must suit the facts."""

    def fail(self, day: date, problem: Problem) -> None:
        """Note that the day's job ended with a problem."""
        orders.fail(self, day, problem.detail)

    @abstractmethod
    def had_a_plan(self, day: date) -> bool: ...

    @abstractmethod
    def outdate_unless(self, day: date, job_exists: Callable[[str], bool]) -> None:
        """Have the day solved again if its job has expired, as it can when a day is solved long before it comes."""

    @abstractmethod
    def shown(self, day: date) -> Json:
        """Return a day that has a plan. The answer changes only when its plan or its warnings do."""

    def date_named(self, text: str) -> date:
        """Read a date, `today` or `tomorrow`. Raises `ValueError`."""
        return {"today": self.today, "tomorrow": self.today + ONE_DAY}.get(text) or parse_date(text)

    def exposure(self, day: date) -> Exposure | None:
        """Return what the value of a day that has a plan depends on, or None if that value is its job's."""
        return None

    def pages_of(self, day: date) -> list[str]:
        """Return the names of the kind's own pages that go when a date is no longer kept."""
        return []

    # Sheets

    def instant_of_sheet(self, text: str) -> int:
        """Read the time whose sheet is asked for. Raises `ValueError` with a message."""
        return self.clock.parse(text)

    def check_part(self, part: Part, day: date) -> None:
        """Raise `invalid_request` unless the day's sheet can have such a part."""

    def is_open_to_draw_keys(self, day: date, *, limited: bool) -> bool:
        """Whether a draw key may read the day's sheets. One that is `limited` reads only a part."""
        return 0 <= (day - self.today).days <= 1

    @abstractmethod
    def looked_up(self, instant: int, version: int | None, part: Part) -> Found | None:
        """Return the sheet of a past time, or a `version`. Return None if neither is asked for. Raises `not_found`."""

    @abstractmethod
    def is_pinned(self, instant: int) -> bool:
        """Whether the sheet of that time is settled, so that it need not wait for a plan."""

    @abstractmethod
    def serve(self, instant: int, part: Part) -> Found | None:
        """Return and pin the sheet in force at a time that is not past, or None if none suits the facts."""

    # The record

    def shown_event(self, event: Json) -> Json:
        return event

    @abstractmethod
    def in_force(self, instant: int, events: list[Json]) -> Json:
        """Return the `plan`, `sheet` and `lanes` of an `Audit`."""

    @abstractmethod
    def note_audit(self, instant: int) -> None:
        """Put on the record that the caller has seen the sheet in an audit."""
