"""Flights and changes as a site stores them. The fields of these models are part of the stored format."""

import math
from typing import NamedTuple

from app.base import Json
from app.sites.clock import Clock
from app.sites.numbers import number_and_date
from app.sites.stored import BaseChange


class Flight(NamedTuple):
    """A departure, as it was loaded or as changes have left it."""

    departure: int
    passengers: int | None = None
    seats: int | None = None
    loss: float | None = None
    terminal: str = ""
    cancelled: bool = False


def flights_on(page: Json | None) -> dict[str, Flight]:
    """Return the flights of a stored page, by number."""
    return {number: Flight(*fields) for number, fields in (page or {}).items()}


class Arrived(NamedTuple):
    """The people of a flight, by risk level, who had come when it was last changed."""

    at: int
    people: dict[str, int]
    until: int
    """When the regular window that was running then ends."""


NOBODY = Arrived(0, {}, 0)


class Change(BaseChange):
    """A change, with the fields of its kind. It acts from `start`, which is never before it was made."""

    capacity: dict[str, int] = {}
    risk_level: str | None = None
    teams: list[str] = []
    arrivals_factor: float | None = None
    waiting: dict[str, int] = {}
    was_waiting: dict[str, int] = {}
    """The planned queues that `waiting` replaced, so that a withdrawal can take the difference back."""

    @property
    def surprises(self) -> dict[str, int]:
        """The counts in `waiting` that differ from the planned queues. The others change nothing."""
        return {name: count for name, count in self.waiting.items() if count != self.was_waiting.get(name)}

    @property
    def subjects(self) -> set[tuple[str, str]]:
        others = (
            [("level", self.risk_level)] if self.risk_level else [("factor", "")] * (self.arrivals_factor is not None)
        )
        counts = [(field, name) for field in ("capacity", "waiting") for name in getattr(self, field)]
        return {*counts, *others, *super().subjects}

    @property
    def is_open_ended(self) -> bool:
        return self.end is None and self.flight is None

    def holds_at(self, instant: int) -> bool:
        return self.start <= instant and (self.end is None or instant < self.end)

    def shown(self, clock: Clock) -> Json:
        """Return the change as the API shows it."""
        said = self.model_dump(include={"capacity", "risk_level", "teams", "arrivals_factor", "waiting", "note"})
        body = {name: value for name, value in said.items() if value not in (None, {}, [])}
        if self.flight:
            number, day = number_and_date(self.flight)
            body |= {"flight": number, "date": str(day), **self.details}
            if "departure" in body:
                body["departure"] = clock.shown(body["departure"])
        elif not self.waiting:
            body |= {"from": clock.shown(self.start), "until": self.end and clock.shown(self.end)}
        return self.heading(clock) | body


def overruled(standing: list[Change]) -> dict[str, float]:
    """Return, for each change with no end, from when later ones with no end set all that it does, or infinity."""
    found, set_from = {}, dict[tuple[str, str], float]()
    for change in reversed(standing):
        if change.is_open_ended:
            found[change.id] = max(set_from.get(subject, math.inf) for subject in change.subjects)
            set_from |= {subject: min(set_from.get(subject, math.inf), change.start) for subject in change.subjects}
    return found
