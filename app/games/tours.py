"""Air marshals on a timetable. The game gives flights and rules, and the solver finds the tours."""

import math
from collections.abc import Iterator
from datetime import datetime
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator, model_validator
from pydantic.json_schema import SkipJsonSchema

from app.base.notices import Notice, notice
from app.games.base import WHOLE, BaseGame, Count, Id, Input, Many, Some, some_of
from app.games.faults import Path, unknown
from app.games.network import Network, Terms
from app.games.payoffs import GuardedTarget
from app.games.references import References
from app.games.tour_graph import TourGraph

MOST_LEGS = 6
MOST_MINUTES = 30 * 24 * 60
_MINUTE = 60_000


def milliseconds(time: str) -> int:
    """Return a valid `Instant` as milliseconds since 1970."""
    return round(1000 * datetime.fromisoformat(time).timestamp())


def _with_offset(text: str) -> str:
    try:
        has_offset = datetime.fromisoformat(text).tzinfo is not None
    except ValueError:
        raise ValueError("This should be a date and a time with its offset, like 2027-03-12T07:05-06:00.") from None
    if not has_offset:
        raise ValueError("This time needs its offset from UTC, as in 2027-03-12T07:05-06:00 or 2027-03-12T13:05Z.")
    return text


def _zero_sum(attacker: object) -> None:
    if attacker is not None:
        raise ValueError(
            "A `tours` game is zero-sum, and takes no general-sum payoffs in `attacker`. A `schedules` game does."
        )


Instant = Annotated[str, Field(max_length=50, examples=["2027-03-12T07:05-06:00"]), AfterValidator(_with_offset)]
Minutes = Annotated[int, Field(ge=0, le=MOST_MINUTES), WHOLE]


class TourFlight(GuardedTarget):
    """A flight, which is a target."""

    origin: Id
    """The airport that it leaves."""
    destination: Id
    """The airport at which it lands."""
    departure: Instant
    """When it leaves, in ISO 8601 with an offset."""
    arrival: Instant
    """When it lands, likewise."""
    attacker: SkipJsonSchema[Annotated[None, BeforeValidator(_zero_sum)]] = None

    @field_validator("arrival")
    @classmethod
    def _after_departure(cls, arrival: str, earlier: ValidationInfo) -> str:
        if "departure" in earlier.data and milliseconds(arrival) <= milliseconds(earlier.data["departure"]):
            raise ValueError("This should be after `departure`. Check its date and its offset.")
        return arrival


class TourRules(Input):
    """What makes a legal tour. A tour leaves its base, and ends at its first landing back there."""

    max_legs: Annotated[int, Field(ge=2, le=MOST_LEGS), WHOLE] = 4
    """The most flights in a tour."""
    min_ground_minutes: Minutes = 45
    """The least time between landing and flying on."""
    max_ground_minutes: Minutes = 360
    """The most time between landing and flying on. A trip with a night away needs a long one."""
    max_duty_minutes: Annotated[int, Field(ge=1, le=MOST_MINUTES), WHOLE] | None = None
    """The longest tour, from its first departure to its landing at the base. Null is no limit."""

    @model_validator(mode="after")
    def _leaves_a_connection(self) -> Self:
        if self.min_ground_minutes > self.max_ground_minutes:
            raise ValueError(
                f"`min_ground_minutes` is {self.min_ground_minutes:,}, which is over `max_ground_minutes`, "
                f"{self.max_ground_minutes:,}."
            )
        return self

    @property
    def ground(self) -> tuple[int, int]:
        """The least and the most time on the ground, in milliseconds."""
        return self.min_ground_minutes * _MINUTE, self.max_ground_minutes * _MINUTE

    @property
    def duty(self) -> float:
        """The longest tour, in milliseconds."""
        return (self.max_duty_minutes or math.inf) * _MINUTE


class Base(Input):
    """Marshals who are alike: they begin and end at one airport, and are free at the same times."""

    id: Id
    """The base's name, which is its airport unless `airport` is given."""
    count: Count
    """How many marshals it has. Each takes one tour or none."""
    airport: Id | None = None
    """Its airport. With this, one airport can have several groups that are free at different times."""
    start: Annotated[Instant | None, Field(alias="from")] = None
    """No tour of theirs leaves before this."""
    until: Instant | None = None
    """No tour of theirs lands after this."""

    @property
    def home(self) -> str:
        return self.airport or self.id


class ToursGame(BaseGame):
    """Which tours the marshals of each base fly, out of all that the flights and the rules allow."""

    kind: Literal["tours"]
    """The kind of game."""
    flights: Some[TourFlight]
    """The timetable. No flight gets two marshals."""
    bases: Many[Base]
    """Where the marshals are."""
    rules: TourRules = TourRules()
    """What makes a legal tour."""
    begin_before: Instant | None = None
    """Every tour begins before this, so that later flights can only go on with one. By default any flight may."""

    @staticmethod
    def check(game: References) -> None:
        game.define("flights", "flight")
        game.define("bases", "base")

    def sizes(self) -> dict[str, int]:
        flights, bases = len(self.flights), len(self.bases)
        expanded = flights + flights * bases * self.rules.max_legs // 2
        return {"flights": flights, "bases": bases, "expanded": expanded, "rows": self.targets_covered() + 1}

    def targets_covered(self) -> int:
        return min(sum(base.count for base in self.bases) * self.rules.max_legs, len(self.flights))

    def faults(self) -> list[tuple[Path, str]]:
        return list(self._faults_of_bases())

    def _faults_of_bases(self) -> Iterator[tuple[Path, str]]:
        airports = {flight.origin for flight in self.flights} | {flight.destination for flight in self.flights}
        for number, base in enumerate(self.bases):
            if base.home not in airports:
                field = "airport" if base.airport else "id"
                yield ("game", "bases", number, field), unknown("flight from or to", base.home, airports)
            if base.start and base.until and milliseconds(base.until) <= milliseconds(base.start):
                yield ("game", "bases", number, "until"), "This should be after `from`."

    @cached_property
    def graphs(self) -> list[TourGraph]:
        """Each base's tours. A base with no marshal has none."""
        flights = self.flights
        network = Network(
            [flight.origin for flight in flights],
            [flight.destination for flight in flights],
            [milliseconds(flight.departure) for flight in flights],
            [milliseconds(flight.arrival) for flight in flights],
            self.rules.ground,
        )
        return [network.tours(self._terms(base)) for base in self.bases]

    def _terms(self, base: Base) -> Terms:
        return Terms(
            home=base.home,
            legs=self.rules.max_legs if base.count else 0,
            duty=self.rules.duty,
            earliest=milliseconds(base.start) if base.start else -math.inf,
            latest=milliseconds(self.begin_before) - 1 if self.begin_before else math.inf,
            deadline=milliseconds(base.until) if base.until else math.inf,
        )

    def uncoverable(self) -> list[str]:
        reached = np.zeros(len(self.flights), bool)
        for graph in self.graphs:
            reached[graph.flights()] = True
        return [self.flights[place].id for place in np.flatnonzero(~reached).tolist()]

    def notices(self) -> list[Notice]:
        if bare := self.uncoverable():
            text = (
                f"{len(bare):,} of the flights are in no tour that a marshal can take: {some_of(bare)}. "
                "They are never covered, and still count in the value."
            )
            return [notice("uncoverable_targets", text, ids=bare)]
        return []
