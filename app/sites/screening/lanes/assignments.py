"""Gives each passenger at a site a team.

The dice are a keyed hash of who the passenger is and of the flight's number and date. They do not depend on the window,
the risk level or the odds, so no second scan is a fresh throw.
"""

from dataclasses import dataclass, field
from datetime import date

from app.base import Json
from app.games.faults import unknown
from app.plans.lane.assignments import dice
from app.sites.clock import MINUTE, Clock, parse_date
from app.sites.numbers import flight_number, number_and_date
from app.sites.screening.lanes.lane import SiteLane
from app.sites.screening.lanes.passes import leg_from
from app.sites.screening.lanes.tallies import Correction, Tally
from app.sites.screening.schemas.passengers import NamedPassenger, ScannedPassenger
from app.sites.screening.schemas.settings import Checkpoint

_QUIETEST = 150 * MINUTE
"""For a flight with no known date, the dice change at this time of night. At midnight, people are still in line."""
_HELD = "No team that this passenger may go through is open. Hold them, and call a supervisor."


@dataclass(frozen=True)
class Unreadable:
    """A passenger whose fields are at fault."""

    id: str | None
    detail: str


@dataclass
class Assigner:
    """Answers the passengers of one call, and counts them."""

    lane: SiteLane
    now: int
    terminal: str | None
    tally: Tally = field(default_factory=Tally)

    def __post_init__(self) -> None:
        clock = Clock(self.lane.settings.timezone)
        self._today, self._night_date = clock.date_of(self.now), clock.date_of(self.now - _QUIETEST)

    def answer(self, person: NamedPassenger | ScannedPassenger | Unreadable) -> Json:
        """Return a `SiteAssignment`."""
        if isinstance(person, Unreadable):
            return self._error(person.id, person.detail)
        try:
            who, number, day, level = self._read(person)
        except ValueError as fault:
            return self._error(person.id, str(fault))
        lane = self.lane
        if level not in lane.lane.levels:
            return self._error(person.id, unknown("risk level", level, lane.lane.levels))
        flight = lane.flight_meant(number, day, self.now)
        number, day = number_and_date(flight) if flight else (number, day)
        throw = dice(lane.secret, [who, number.partition("/")[0], str(day or self._night_date)])
        answer = {"id": person.id, "flight": number, "date": str(day or self._today), "risk_level": level}
        blend, correction = lane.blend(flight, level, self.terminal), self._correction(person)
        if blend is None:
            self.tally.count(throw, level, None, {}, forecast=False, correction=correction)
            return answer | {"team": None, "forecast": False, "held": _HELD}
        names = lane.lane.teams
        team, chances = names[blend.team(*throw)], {names[at]: chance for at, chance in blend.chances().items()}
        self.tally.count(throw, level, team, chances, forecast=blend.forecast, correction=correction)
        return answer | {"team": team, "forecast": blend.forecast}

    def _read(self, person: NamedPassenger | ScannedPassenger) -> tuple[str, str, date | None, str]:
        """Return who the passenger is, and their flight's number and date, and their level. Raises `ValueError`."""
        if isinstance(person, NamedPassenger):
            day = parse_date(person.date) if person.date else None
            return f"id {person.id}", flight_number(person.flight), day, person.risk_level
        leg = leg_from(person.barcode, self.lane.settings.airport)
        level = person.risk_level or level_of(self.lane.settings.checkpoint, leg.mark)
        return f"pass {leg.person}", leg.flight, leg.date_near(self._today), level

    def _correction(self, person: NamedPassenger | ScannedPassenger) -> Correction | None:
        if isinstance(person, ScannedPassenger) or person.correction is None:
            return None
        return Correction(dice(self.lane.secret, [person.id])[0].hex(), person.correction)

    def _error(self, name: str | None, detail: str) -> Json:
        self.tally.errors += 1
        return {"id": name, "team": None, "forecast": False, "error": detail}


def level_of(checkpoint: Checkpoint, mark: str | None) -> str:
    """Return the level that lists the mark, or else the attacker's likeliest. Of two such, it is the smaller."""
    listing = [level for level in checkpoint.risk_levels if mark in (level.marks or ())]
    return max(listing or checkpoint.risk_levels, key=lambda level: (level.attacker_probability, -level.share)).id
