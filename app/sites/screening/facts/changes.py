"""Checks changes against a site, and turns them into what it stores."""

from app.base import Json
from app.games.base import some_of
from app.games.faults import Path
from app.sites.changes import BaseChecker
from app.sites.clock import parse_date
from app.sites.numbers import flight_id, flight_number, number_and_date
from app.sites.screening.facts.stored import Change
from app.sites.screening.schemas.facts import AnyChange, CapacityChange, FlightChange, RuleChange, WaitingChange
from app.sites.screening.site import ScreeningSite


class Checker(BaseChecker[Change]):
    """Checks the changes that are posted to a screening site."""

    def __init__(self, site: ScreeningSite) -> None:
        super().__init__(site, Change)
        self._settings, self._flights, self._added = site.settings, site.flights(), set[str]()

    def fields(self, change: AnyChange, path: Path) -> Json:
        checkpoint = self._settings.checkpoint
        resources = [each.id for each in checkpoint.resources]
        if isinstance(change, FlightChange):
            return self._flight(change, path)
        if isinstance(change, WaitingChange):
            self._known("resource", resources, (((*path, "waiting", name), name) for name in change.waiting))
            return {"waiting": change.waiting, "end": self._site.now + 1}
        if isinstance(change, CapacityChange):
            self._known("resource", resources, (((*path, "capacity", name), name) for name in change.capacity))
        elif isinstance(change, RuleChange):
            self._known(
                "risk level", [each.id for each in checkpoint.risk_levels], [((*path, "risk_level"), change.risk_level)]
            )
            self._known(
                "team",
                [each.id for each in checkpoint.teams],
                (((*path, "teams", at), name) for at, name in enumerate(change.teams)),
            )
        return change.model_dump(exclude={"note", "by", "what_if", "start", "until"}) | self._span(change, path)

    def _flight(self, change: FlightChange, path: Path) -> Json:
        number = flight_number(change.flight)
        details = change.model_dump(include={"passengers", "seats", "loss", "terminal", "cancelled"}, exclude_none=True)
        if (departure := self._instant(change.departure, (*path, "departure"))) is not None:
            details["departure"] = departure
            self._check_near(departure, (*path, "departure"))
        terminal, terminals = details.get("terminal", "" if change.date is None else None), self._settings.terminals
        if terminals and terminal is not None and terminal not in terminals:
            self.faults.add(
                (*path, "terminal"), f"This should be one of the site's terminals: {some_of([*terminals])}."
            )
        if change.date is None:
            return {"flight": self._new_flight(change, number, departure, path), "adds": True, "details": details}
        if not details and change.departure is None:
            self.faults.add(
                path, "Say what has changed: `departure`, `cancelled`, `passengers`, `seats`, `loss` or `terminal`."
            )
        if (day := self.faults.parsed(parse_date, change.date, (*path, "date"))) is None:
            return {}
        if (name := flight_id(number, day)) not in self._added and self._flights.get(name) is None:
            numbers = [number_and_date(each)[0] for each in self._flights.around(day) if each.endswith(str(day))]
            self._no_such_flight(number, day, numbers, path)
        elif departure is not None and (scheduled := self._flights.scheduled(name)) is not None:
            self._check_move(scheduled, departure, (*path, "departure"), self._site.clock)
        return {"flight": name, "details": details}

    def _new_flight(self, change: FlightChange, number: str, departure: int | None, path: Path) -> str | None:
        if (
            not number
            or change.departure is None
            or change.cancelled is not None
            or change.passengers is change.seats is None
        ):
            detail = "Give the flight's scheduled `date`. To add a flight, give `departure` and `passengers` instead."
            self.faults.add((*path, "date"), detail)
        if departure is None:
            return None
        name = flight_id(number, day := self._site.clock.date_of(departure))
        if name in self._added or self._flights.get(name):
            self.faults.add(
                (*path, "flight"), f"{number[:80]!r} already departs on {day}. To change it, give its `date`."
            )
        self._added.add(name)
        return name
