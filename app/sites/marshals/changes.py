"""Checks changes against a marshal site, and turns them into what it stores."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from app.base import Json
from app.base.notices import Notice, notice
from app.games.base import some_of
from app.games.faults import Path
from app.sites.changes import BaseChecker
from app.sites.clock import DAY, HOUR, MINUTE, parse_date
from app.sites.dates import HORIZON
from app.sites.marshals.flights import changed
from app.sites.marshals.schemas import AbsenceChange, AnyRosterChange, LegChange
from app.sites.marshals.settings import LONGEST_FLIGHT
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Change, Flight, named
from app.sites.marshals.summary import overtime
from app.sites.numbers import flight_id, flight_number

_CLOCKS_DIFFER = 5 * MINUTE
"""An `as_of` that is no further in the past than this is taken to mean now."""


def length_fault(departure: int, arrival: int) -> str | None:
    """Return what is wrong with a flight's `arrival`, if anything."""
    if 0 < arrival - departure <= LONGEST_FLIGHT:
        return None
    how = f"{abs(arrival - departure) / HOUR:,.1f} hours {'after' if arrival > departure else 'before'}"
    return f"This is {how} the departure. Check its date, and the destination, to which a time with no offset is local."


class Checker(BaseChecker[Change]):
    """Checks the changes that are posted to a marshal site."""

    def __init__(self, site: MarshalSite) -> None:
        super().__init__(site, Change)
        self._people, self._flights, self._airports = site.settings.by_id, site.flights(), site.airports
        self._pending: dict[str, Flight] = {}
        """The flights as the call's earlier changes leave them."""

    def fields(self, change: AnyRosterChange, path: Path) -> Json:
        site = self._site
        as_of = self._instant(change.as_of, (*path, "as_of")) or site.now
        if not site.now - _CLOCKS_DIFFER <= as_of < site.now + HORIZON.total_seconds() * 1000:
            detail = f"This should be now or later, within two years. It is now {site.clock.shown(site.now)}."
            self.faults.add((*path, "as_of"), f"{detail} Leave it out for now.")
        common = {"as_of": max(as_of, site.now)}
        if isinstance(change, LegChange):
            return common | (
                self._new_flight(change, path) if change.date is None else self._flight(change, as_of, path)
            )
        self._known("marshal", self._people, [((*path, "marshal"), change.marshal)])
        if isinstance(change, AbsenceChange):
            # With no `from`, he is absent from the time as of which the change is made.
            span = self._span(change, path) | ({} if change.start else {"start": common["as_of"]})
            return common | span | {"marshal": change.marshal, "absent": change.absent}
        return common | {"marshal": change.marshal, "at_base": self._instant(change.at_base, (*path, "at_base"))}

    def _flight(self, change: LegChange, as_of: int, path: Path) -> Json:
        route = {"origin", "destination", "origin_timezone", "destination_timezone"}
        if not change.model_fields_set - {"flight", "date", *route, "as_of", "note", "by", "what_if"}:
            self.faults.add(
                path, "Say what has changed: `departure`, `arrival`, `cancelled`, `min_coverage` or `loss`."
            )
        day = self.faults.parsed(parse_date, change.date or "", (*path, "date"))
        if day is None or (name := self._find(change, day, path)) is None:
            return {}
        flight = self._pending.get(name) or self._flights.dated(day)[name]
        if change.destination not in (None, flight.destination):
            detail = f"The flight goes to {flight.destination}. For another route, cancel it and add a flight."
            self.faults.add((*path, "destination"), detail)
        details = self._details(change, flight.origin, flight.destination, path)
        if "departure" in details and (scheduled := self._flights.scheduled(name)):
            self._check_move(scheduled, details["departure"], (*path, "departure"), self._airports.clock(flight.origin))
        self._check_length(details.get("departure", flight.departure), details, path)
        self._pending[name] = flight = changed(flight, details)
        if change.never_left and not flight.cancelled:
            self.faults.add((*path, "never_left"), "This goes with `cancelled`. For a delay, give the new `departure`.")
        if as_of > max(flight.arrival, self._site.now) + 2 * DAY:
            self.faults.add((*path, "as_of"), "This is over two days after the flight lands. Check the date.")
        return {"flight": name, "origin": flight.origin, "details": details, "zones": self._zones(flight, details)}

    def _find(self, change: LegChange, day: date, path: Path) -> str | None:
        """Return the id of the one leg that the change names."""
        number, end = flight_number(change.flight), flight_id("", day)
        legs = {
            name: each.origin for name, each in (self._flights.dated(day) | self._pending).items() if name.endswith(end)
        }
        origins = [origin for name, origin in legs.items() if name == f"{origin} {number}{end}"]
        if not origins:
            self._no_such_flight(number, day, {named(*pair)["flight"] for pair in legs.items()}, path)
        elif change.origin in origins or (change.origin is None and len(origins) == 1):
            return f"{change.origin or origins[0]} {number}{end}"
        else:
            self.faults.add(
                (*path, "origin"), f"On {day}, {number[:80]!r} leaves {some_of(origins)}. Name one of those."
            )
        return None

    def _new_flight(self, change: LegChange, path: Path) -> Json:
        number = flight_number(change.flight)
        if not (number and change.origin and change.destination and change.departure and change.arrival):
            self.faults.add(
                (*path, "date"),
                "Give the flight's scheduled `date`. To add a flight, give its `origin`, `destination`, `departure` "
                "and `arrival` instead.",
            )
            return {}
        given = {change.origin: change.origin_timezone, change.destination: change.destination_timezone}
        self._airports = self._airports.learning({airport: zone for airport, zone in given.items() if zone})
        details: Json = self._details(change, change.origin, change.destination, path) | {
            "destination": change.destination
        }
        if not {"departure", "arrival"} <= details.keys():
            return {}
        self._check_length(details["departure"], details, path)
        day = self._airports.date_of(change.origin, change.departure)
        if (name := flight_id(f"{change.origin} {number}", day)) in self._pending or self._flights.get(name):
            detail = f"{number[:80]!r} already leaves {change.origin} on {day}. To change it, give its `date`."
            self.faults.add((*path, "flight"), detail)
        self._pending[name] = flight = Flight(origin=change.origin, **details)
        zones = self._zones(flight, details)
        return {"flight": name, "origin": change.origin, "adds": True, "details": details, "zones": zones}

    def _zones(self, flight: Flight, details: Json) -> dict[str, str]:
        ends = {"departure": flight.origin, "arrival": flight.destination}
        return {field: zone for field, at in ends.items() if field in details and (zone := self._airports.zone(at))}

    def _details(self, change: LegChange, origin: str, destination: str, path: Path) -> Json:
        details = change.model_dump(
            include={"loss", "seats", "min_coverage", "cancelled", "never_left"}, exclude_none=True
        )
        for field, text, airport in (("departure", change.departure, origin), ("arrival", change.arrival, destination)):
            if text is not None and (
                time := self.faults.parsed(partial(self._airports.parse, airport), text, (*path, field))
            ):
                details[field] = time
                self._check_near(time, (*path, field))
        return details

    def _check_length(self, departure: int, details: Json, path: Path) -> None:
        if "arrival" in details and (fault := length_fault(departure, details["arrival"])):
            self.faults.add((*path, "arrival"), fault)


def doubts(site: MarshalSite, changes: list[Change]) -> Iterator[Notice]:
    """Yield warnings about changes that the site has just taken, and that may not do what their author meant."""
    repairs = (each for day in site.head.issued for each in site.history(day) if each.cause == changes[0].batch)
    yield from overtime(site, {name: duty for each in repairs for name, duty in each.after.items() if duty})
    for change in changes:
        if change.at_base and all(each.marshal != change.marshal for each in site.head.stranded):
            text = f'{change.marshal} is not stranded. To end an absence, withdraw it, or post `"absent": false`.'
            yield notice("not_stranded", text, name=change.marshal or "")
        elif change.flight and (flight := site.flights().get(change.flight)):
            if flight.cancelled and "cancelled" not in change.details:
                text = f'{change.flight} is still cancelled. If it flies after all, post `"cancelled": false` for it.'
                yield notice("still_cancelled", text, name=change.flight)
            elif (flight.arrival if flight.cancelled else flight.departure) <= change.as_of and (
                change.details.keys() & {"cancelled", "min_coverage", "destination"} and not flight.never_left
            ):
                text = f"By its times, {change.flight} had already been flown. Sheets keep what they say of it."
                text += " If it never left, cancel it with `never_left`." * flight.cancelled
                yield notice("already_left", text, name=change.flight)
