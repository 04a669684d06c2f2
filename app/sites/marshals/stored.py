"""What a marshal site stores. The fields of these models are part of the stored format."""

from datetime import date
from typing import NamedTuple

from pydantic import BaseModel

from app.base import Json
from app.sites.clock import Clock
from app.sites.numbers import number_and_date
from app.sites.stored import BaseChange, BaseDay, BaseHead, BaseOrder, Dates


class Flight(NamedTuple):
    """A flight, as it was loaded or as changes have left it. Its name is its origin and its number."""

    departure: int
    arrival: int
    origin: str
    destination: str
    loss: float | None = None
    seats: int | None = None
    passengers: int | None = None
    min_coverage: int = 0
    cancelled: bool = False
    never_left: bool = False


def flights_on(page: Json | None) -> dict[str, Flight]:
    """Return the flights of a stored page, by name."""
    return {name: Flight(*fields) for name, fields in (page or {}).items()}


def named(flight: str, origin: str) -> Json:
    """Return the `flight`, `date` and `origin` by which callers know the flight with this id."""
    name, day = number_and_date(flight)
    return {"flight": name.removeprefix(f"{origin} "), "date": str(day), "origin": origin}


class Change(BaseChange):
    """A change, with the fields of its kind."""

    as_of: int
    origin: str = ""
    marshal: str | None = None
    absent: bool | None = None
    at_base: int | None = None
    zones: dict[str, str] = {}
    """The airport's zone for each time in `details`."""
    bases: list[str] | None = None
    """The bases whose issued sheets its call altered. It is None in changes from before format 8."""

    @property
    def subjects(self) -> set[tuple[str, str]]:
        if self.marshal:
            return {("at_base" if self.absent is None else "absent", self.marshal)}
        if self.flight and "departure" in self.details:  # A new departure moves the arrival with it.
            return super().subjects | {("arrival", self.flight)}
        return super().subjects

    def shown(self, clock: Clock) -> Json:
        body = self.model_dump(include={"marshal", "absent", "note", "bases"}, exclude_none=True)
        times = {"as_of": self.as_of, "at_base": self.at_base}
        if self.flight:
            body |= named(self.flight, self.origin) | self.details
            times |= {name: self.details.get(name) for name in ("departure", "arrival")}
        elif self.absent is not None:
            body |= {"from": clock.shown(self.start), "until": self.end and clock.shown(self.end)}
        body |= {name: clock.shown(instant) for name, instant in times.items() if instant}
        body |= {f"local_{name}": Clock(zone).shown(self.details[name]) for name, zone in self.zones.items()}
        return self.heading(clock) | body


class Leg(NamedTuple):
    """A flight on a marshal's sheet."""

    flight: str
    origin: str
    destination: str
    departure: int
    arrival: int

    @classmethod
    def of(cls, name: str, flight: Flight) -> "Leg":
        return cls(name, flight.origin, flight.destination, flight.departure, flight.arrival)


class Duty(NamedTuple):
    """One marshal's legs on one day. There is at least one."""

    base: str
    legs: tuple[Leg, ...]
    landed: int
    """When he is free, which is later than his last leg's arrival if that was reported late after the fact."""
    as_of: int = 0
    """The time from which it was last repaired."""
    seen: str = ""
    """A digest of the facts that it was last checked against."""

    @property
    def start(self) -> int:
        return self.legs[0].departure

    @property
    def flights(self) -> tuple[str, ...]:
        return tuple(leg.flight for leg in self.legs)

    @property
    def is_stranded(self) -> bool:
        return self.legs[-1].destination != self.base


def flights_of(duty: Duty | None) -> tuple[str, ...]:
    return duty.flights if duty else ()


class Values(NamedTuple):
    """What a day is worth."""

    value: float
    coverable: float
    """The same without the flights that are `blocked` in its `Odds`. One of those can hide any change in the others."""


class Roster(BaseModel):
    """The page `roster:DATE`: a day's duties as they stand."""

    duties: dict[str, Duty] = {}
    idle: dict[str, list[tuple[int, int]]] = {}
    """For each marshal with no duty, the spans in which he was free when a tour was last sought for him."""


class Revision(BaseModel):
    """One repair of an issued day. `before` and `after` have the marshals whose legs differ."""

    at: int
    version: int
    cause: str = ""
    """The id of the change, or of the list, that led to it."""
    before: dict[str, Duty | None] = {}
    after: dict[str, Duty | None] = {}
    bare: list[tuple[Leg, bool]] = []
    """The flights that were left with no marshal, each with whether it is required."""
    worth_before: Values
    worth: Values


class History(BaseModel):
    """The page `history:DATE`, oldest first."""

    revisions: list[Revision] = []


class Odds(BaseModel):
    """The page `odds:DATE`: the chance of each tour in the day's plan. A tour's flights are places in `flights`."""

    flights: list[str] = []
    unguarded: list[int] = []
    """The flights that the value leaves out: those in no tour from any base, and those that are only connections."""
    blocked: list[int] = []
    """The flights that only marshals who are resting or away could reach."""
    tours: list[list[int]] = []
    chances: list[float] = []
    drawn: list[int] = []
    """The tours that were drawn."""


class Plan(BaseModel):
    """The job that a day's roster was drawn from."""

    job_id: str
    basis: str
    at: int
    value: float
    bound: float
    notices: list[Json]


class Day(BaseDay):
    """The state of one local date."""

    plan: Plan | None = None
    checked: str = ""
    """The site's `facts` when the plan was last seen to suit them."""
    waived: tuple[str, list[str]] | None = None
    """A basis, and the required flights with which its game could not be solved."""
    issued: int | None = None
    version: int = 1
    worth: Values = Values(0, 0)
    valued_from: int = 0
    bare: list[Leg] = []
    """The required flights that have no marshal."""
    reads: dict[str, str] = {}
    """The tag of the sheet that each key last read, by a digest of the key and the part."""


class Order(BaseOrder):
    """A job that is solving a day."""

    basis: str
    checked: str
    required: list[str]
    unguarded: list[str]
    blocked: list[str]
    """Both are as in `Odds`."""
    groups: dict[str, list[str]]
    """The marshals of each base of the game."""


class Stranding(NamedTuple):
    """A duty that ended away from its base."""

    marshal: str
    day: date
    base: str
    airport: str
    left: int
    """When his last leg left. `since` is when it landed."""
    since: int
    back: int | None = None
    """When he was back, once he has begun another duty and no change can undo that."""


class Head(BaseHead):
    """What every use of a marshal site reads."""

    orders: dict[date, Order] = {}
    issued: Dates = set()
    """The dates that have been issued, for as long as their duties can bear on another day's."""
    stranded: list[Stranding] = []
