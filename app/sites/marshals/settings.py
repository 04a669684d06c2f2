"""A marshal site's settings: its people, their days off, and the rules of duty and rest."""

from datetime import date
from functools import cached_property, lru_cache
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from app.games.base import WHOLE, Input
from app.games.tours import TourRules
from app.games.zones import Zone
from app.sites.clock import DAY, MINUTE, parse_date
from app.sites.schemas import BaseOptions, BaseSettings, weekdays_in

MOST_MARSHALS = 5000
LONGEST_FLIGHT, _WEEK = DAY, 7 * 24 * 60


def _plain(text: str) -> str:
    if not (text := " ".join(text.split())):
        raise ValueError("This should not be empty")
    return text


@lru_cache(maxsize=10_000)
def _days(text: str) -> tuple[date, date, frozenset[int]]:
    """Return the first and the last date that a text of days off names, and their days of the week."""
    try:
        if not text[:1].isdigit():
            return date.min, date.max, frozenset(weekdays_in(text))
        first, _, last = text.partition("/")
        if (span := (parse_date(first), parse_date(last or first)))[0] <= span[1]:
            return *span, frozenset(range(7))
    except ValueError:
        pass
    raise ValueError("This should be a date, a range like `2027-03-12/2027-03-19`, or days of the week like `Sat, Sun`")


def _days_off(text: str) -> str:
    _days(text)
    return text


Name = Annotated[str, Field(max_length=200), AfterValidator(_plain)]
Airport = Annotated[str, Field(max_length=100), AfterValidator(_plain), AfterValidator(str.upper)]


class Marshal(Input):
    """One person."""

    id: Name
    """The name or number by which sheets and changes know him."""
    base: Airport
    """The airport at which his tours begin and end."""
    days_off: Annotated[
        list[Annotated[str, Field(max_length=100), AfterValidator(_days_off)]],
        Field(max_length=1000, default_factory=list),
        BeforeValidator(lambda sent: [sent] if isinstance(sent, str) else sent, json_schema_input_type=str | list[str]),
    ]
    """Each is a date, a range like `2027-03-12/2027-03-19`, or days of the week like `Sat, Sun`, in the site's zone."""

    def is_off(self, day: date) -> bool:
        return any(first <= day <= last and day.weekday() in days for first, last, days in map(_days, self.days_off))


Marshals = Annotated[list[Marshal], Field(max_length=MOST_MARSHALS)]


class SiteMarshals(Input):
    """The marshals who replace a site's."""

    marshals: Marshals
    """Everyone who may be rostered."""


class DutyRules(TourRules):
    """What makes a legal duty, and the rest between two. A tour ends at its first landing back at its base."""

    max_duty_minutes: Annotated[int, Field(ge=1, le=_WEEK), WHOLE] | None = 720
    """The longest tour, from its first departure to its landing at the base. Null allows a week."""
    min_rest_minutes: Annotated[int, Field(ge=0, le=_WEEK), WHOLE] = 600
    """The least time between a marshal's last landing and his next duty."""

    @property
    def duty(self) -> int:
        """The longest that a tour can be, in milliseconds."""
        by_legs = self.max_legs * LONGEST_FLIGHT + (self.max_legs - 1) * self.ground[1]
        return min((self.max_duty_minutes or _WEEK) * MINUTE, by_legs)

    @property
    def rest(self) -> int:
        return self.min_rest_minutes * MINUTE


class RosterOptions(BaseOptions):
    """How a marshal site's days are solved."""

    time_limit: Annotated[float, Field(gt=0)] = 30
    """Seconds to search for. A change to a day that has been issued needs no search."""
    gap: Annotated[float, Field(ge=0, le=1)] = 1e-3
    """Stop once the value is proven to be within this share of the best possible."""


class MarshalSettings(BaseSettings):
    """A marshal service's people and rules."""

    kind: Literal["marshals"]
    """The kind of site."""
    marshals: Annotated[Marshals, Field(default_factory=list)]
    """Everyone who may be rostered. If this is left out, the site keeps those that it has."""
    rules: DutyRules = DutyRules()
    """The limits on a duty, and the rest between two."""
    airports: Annotated[dict[Airport, Zone], Field(max_length=2000, default_factory=dict)]
    """Time zones by airport, for those whose IATA or ICAO code is unknown or misleads."""
    options: RosterOptions = RosterOptions()
    """How each day is solved."""

    @cached_property
    def by_id(self) -> dict[str, Marshal]:
        return {marshal.id: marshal for marshal in self.marshals}
