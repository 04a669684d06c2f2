"""Reads what is sent to a site: its settings, flights, changes and passengers."""

from typing import Any

from app.base import Json
from app.base.notices import Notice, notice
from app.base.problems import Problem
from app.base.settings import Limits
from app.games.faults import Faults, Path, refuse
from app.games.references import References, items_of
from app.games.screening import ScreeningGame
from app.intake.decoding import check_nesting, parse
from app.intake.marshals import check_ids
from app.intake.requests import read_body_as
from app.intake.shapes import shaped
from app.messages.site_basics import BaseDetails
from app.sites.clock import Clock, parse_date
from app.sites.marshals.schemas import AbsenceChange, LegChange, ReturnChange
from app.sites.marshals.settings import MarshalSettings
from app.sites.numbers import flight_number
from app.sites.schemas import MOST_CHANGES_A_CALL, BaseSettings, SentChange
from app.sites.screening.facts.stored import Flight
from app.sites.screening.lanes.assignments import Unreadable
from app.sites.screening.schemas.facts import (
    ArrivalsChange,
    CapacityChange,
    FlightChange,
    RuleChange,
    SiteFlights,
    WaitingChange,
)
from app.sites.screening.schemas.passengers import NamedPassenger, ScannedPassenger, SiteAssignmentRequest
from app.sites.screening.schemas.settings import SiteSettings
from app.sites.uploads import Upload

_SETTINGS: dict[str, type[BaseSettings]] = {"screening": SiteSettings, "marshals": MarshalSettings}
_KINDS_OF_CHANGE: dict[str, dict[str, type[SentChange]]] = {
    "screening": {
        "flight": FlightChange,
        "capacity": CapacityChange,
        "risk_level": RuleChange,
        "arrivals_factor": ArrivalsChange,
        "waiting": WaitingChange,
    },
    "marshals": {"flight": LegChange, "absent": AbsenceChange, "at_base": ReturnChange},
}
"""For each kind of site, its kinds of change by the field that tells them apart."""


def read_settings(body: bytes, limits: Limits) -> tuple[Json, BaseSettings, list[Notice]]:
    """Return a site's settings as they were sent and as a model, and their warnings. Raises `invalid_request`."""
    sent = parse(body, limits, faults := Faults())
    if not isinstance(sent, dict):
        refuse((), 'The body should be an object: {"kind": "screening", "timezone": ..., "checkpoint": {...}}.')
    check_nesting(sent, limits)
    # What an answer has beside the settings is ignored, so that an answer can be edited and sent back.
    sent = {name: value for name, value in sent.items() if name not in BaseDetails.model_fields}
    if not isinstance(kind := sent.get("kind"), str) or kind not in _SETTINGS:
        faults.add(("kind",), f"This should be one of {', '.join(_SETTINGS)}.")
        kind = "marshals" if "marshals" in sent else "screening"
    if isinstance(checkpoint := sent.get("checkpoint"), dict):
        _check_references(References(checkpoint, faults, ("checkpoint",)), References(sent, faults, ()))
    settings = shaped(_SETTINGS[kind], sent, (), faults)
    faults.raise_any()
    assert settings is not None
    notices = [notice("site_note", text) for text in settings.notes]
    if isinstance(settings, MarshalSettings):
        check_ids(settings.marshals, faults)
    elif isinstance(settings, SiteSettings):
        _check_rules(settings, faults)
        text = "The checkpoint's `queue` is not used: a site keeps its queues shortest."
        notices += [notice("queue_unused", text)] * bool(settings.checkpoint.queue)
    if "time_limit" in settings.options.model_fields_set and settings.options.time_limit > limits.max_time_limit:
        faults.add(("options", "time_limit"), f"This is over the limit of {limits.max_time_limit:g} seconds.")
    faults.raise_any()
    return sent, settings, notices


def _check_references(own: References, site: References) -> None:
    ScreeningGame.check(own)
    own.sum_to_one("risk_levels", "share")
    resources, teams = own.define("resources", "resource"), own.define("teams", "team")
    for path, shift in own.entries("shifts"):
        own.keyed(resources, path, shift, "capacity")
    if isinstance(terminals := site.game.get("terminals"), dict):
        for terminal in terminals:
            site.listed(teams, ("terminals",), terminals, terminal)
    marks: list[object] = []
    for path, level in own.entries("risk_levels"):
        for place, mark in enumerate(items_of(level, "marks")[:100]):
            if mark in marks:
                own.fault((*path, "marks", place), "This mark is listed already.")
            marks.append(mark)


def _check_rules(settings: SiteSettings, faults: Faults) -> None:
    for place, level in enumerate(settings.checkpoint.risk_levels):
        if level.teams == []:
            faults.add(
                ("checkpoint", "risk_levels", place, "teams"), "This allows no team, so its people would all be held."
            )
        for terminal, teams in settings.terminals.items():
            if level.teams and set(teams).isdisjoint(level.teams):
                faults.add(("terminals", terminal), f"Risk level {level.id[:80]!r} may use none of these teams.")


def flights_in(body: bytes, limits: Limits, zone: str) -> Upload:
    """Read `SiteFlights`. Raises `invalid_request`."""
    sent, faults, clock = read_body_as(SiteFlights, body, limits), Faults(), Clock(zone)
    flights: dict[tuple[str, int], Flight] = {}
    for place, each in enumerate(sent.flights):
        if not (number := flight_number(each.flight)):
            faults.add(("flights", place, "flight"), "This should not be empty.")
        if (departure := faults.parsed(clock.parse, each.departure, ("flights", place, "departure"))) is None:
            continue
        if (number, departure) in flights:
            faults.add(("flights", place), f"{number[:80]!r} is listed twice with this departure.")
        flights[number, departure] = Flight(departure, each.passengers, each.seats, each.loss, each.terminal or "")
    dates = [faults.parsed(parse_date, text, ("dates", place)) for place, text in enumerate(sent.dates)]
    faults.raise_any()
    covered = {*filter(None, dates), *(clock.date_of(departure) for _, departure in flights)}
    return Upload.of(((clock.date_of(at), number, each) for (number, at), each in flights.items()), covered, [], {})


def read_changes(body: bytes, kind: str, limits: Limits) -> tuple[Any, dict[Path, SentChange]]:
    """Return the body as it was sent, and its well-formed changes by their paths in it. Raises `invalid_request`."""
    sent = parse(body, limits, faults := Faults())
    listed: dict[Path, Any] = {(at,): each for at, each in enumerate(sent)} if isinstance(sent, list) else {(): sent}
    if not 0 < len(listed) <= MOST_CHANGES_A_CALL:
        refuse((), f"A list should have from 1 to {MOST_CHANGES_A_CALL:,} changes.")
    changes, models = {}, _KINDS_OF_CHANGE[kind]
    for path, each in listed.items():
        kinds = [name for name in models if isinstance(each, dict) and name in each]
        if len(kinds) != 1:
            names = ", ".join(f"`{name}`" for name in models)
            faults.add(path, f"A change is an object with exactly one of {names}. Send several changes as a list.")
        elif change := shaped(models[kinds[0]], each, path, faults):
            changes[path] = change
    if len({change.what_if for change in changes.values()}) > 1:
        faults.add((), "Either every change of a list has `what_if`, or none has.")
    faults.raise_any()
    return sent, changes


def read_passengers(
    body: bytes, limits: Limits
) -> tuple[list[NamedPassenger | ScannedPassenger | Unreadable], str | None]:
    """Return the passengers of a `SiteAssignmentRequest`, and its terminal. Raises `invalid_request` for the whole."""
    request = read_body_as(SiteAssignmentRequest, body, limits)
    return list(map(_passenger, request.passengers)), request.terminal


def _passenger(sent: Any) -> NamedPassenger | ScannedPassenger | Unreadable:
    is_object, faults = isinstance(sent, dict), Faults()
    try:
        person = shaped(ScannedPassenger if is_object and "barcode" in sent else NamedPassenger, sent, (), faults)
        faults.raise_any()
    except Problem as problem:
        name = sent.get("id") if is_object and not faults.at(("id",)) else None
        return Unreadable(name if isinstance(name, str) else None, problem.detail)
    assert isinstance(person, NamedPassenger | ScannedPassenger)
    return person
