"""The sheets that a marshal site serves. Reading one issues its day."""

from collections.abc import Mapping
from datetime import date
from functools import partial

from app.base import Json
from app.base.problems import Problem
from app.games.faults import bad_parameter, unknown
from app.sites.clock import ONE_DAY
from app.sites.marshals.airports import Airports
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Duty, Leg, named
from app.sites.running import Found, Part
from app.sites.stored import digest


def check_part(site: MarshalSite, part: Part, day: date) -> None:
    """Raise `invalid_request` for a marshal or a base that neither the site nor the day's issued roster has."""
    duties = site.roster(day).duties if site.day(day).issued else {}
    people = site.settings.marshals
    marshals = {*duties, *(each.id for each in people)}
    bases = {each.base for each in people} | {duty.base for duty in duties.values()}
    for noun, name, names in (("marshal", part.marshal, marshals), ("base", part.base, bases)):
        if name is not None and name not in names:
            raise bad_parameter(noun, unknown(noun, name, names))


def served(site: MarshalSite, day: date, part: Part, version: int | None = None) -> Found:
    """Return the sheet of an issued day, or an earlier `version` of it. Raises `not_found`."""
    stored = site.day(day)
    if not stored.issued:
        raise Problem("not_found", f"No roster was issued for {day}. Looking back draws nothing.")
    if (version := version or stored.version) > stored.version:
        raise Problem("not_found", f"The roster of {day} has no version {version}. Its latest is {stored.version}.")
    duties = {
        name: duty
        for name, duty in duties_in(site, day, version).items()
        if part.marshal in (None, name) and part.base in (None, duty.base)
    }
    # A part's tag changes only with its own rows, so a marshal hears of no change but his own.
    tag = digest([str(day), [[name, *map(tuple, duty.legs)] for name, duty in sorted(duties.items())]])
    if stored.reads.get(reader := digest([site.key, *part])[:12]) != tag[:12]:
        stored.reads[reader] = tag[:12]
        asked = {noun: name for noun, name in part._asdict().items() if name}
        site.record("sheet", **heading(site, day, version), **asked)
    return Found(tag, partial(shown, site, day, version, duties))


def duties_in(site: MarshalSite, day: date, version: int) -> dict[str, Duty]:
    """Return an issued day's duties as they were in a version."""
    duties: dict[str, Duty | None] = dict(site.roster(day).duties)
    for revision in reversed(site.history(day) if version < site.day(day).version else []):
        duties |= revision.before if revision.version > version else {}
    return {name: duty for name, duty in duties.items() if duty}


def heading(site: MarshalSite, day: date, version: int) -> Json:
    plan, clock = site.day(day).plan, site.clock
    assert plan is not None
    span = {"start": clock.shown(clock.at(day)), "end": clock.shown(clock.at(day + ONE_DAY))}
    return span | {"version": version, "job_id": plan.job_id}


def shown(site: MarshalSite, day: date, version: int, duties: Mapping[str, Duty]) -> Json:
    """Return a sheet as the API shows it, by base and marshal. Each time is in the zone of its airport."""
    airports, ordered = site.airports, sorted(duties.items(), key=lambda pair: (pair[1].base, pair[0]))
    rows = [
        {"marshal": name, "base": duty.base, **leg_shown(airports, leg)} for name, duty in ordered for leg in duty.legs
    ]
    stranded = [{"marshal": name, "airport": duty.legs[-1].destination} for name, duty in ordered if duty.is_stranded]
    return heading(site, day, version) | {"rows": rows, "stranded": stranded}


def leg_shown(airports: Airports, leg: Leg) -> Json:
    unknown_zones = [airport for airport in (leg.origin, leg.destination) if not airports.zone(airport)]
    return named(leg.flight, leg.origin) | {
        "destination": leg.destination,
        "departure": airports.clock(leg.origin).shown(leg.departure),
        "arrival": airports.clock(leg.destination).shown(leg.arrival),
        **({"unknown_zones": unknown_zones} if unknown_zones else {}),
    }


def in_force(site: MarshalSite, instant: int) -> tuple[date, int] | None:
    """Return the day of an instant and the version of its roster then, or None if it had not been issued."""
    day = site.clock.date_of(instant)
    if not (stored := site.day(day)).issued or stored.plan is None or stored.plan.at > instant:
        return None
    return day, max((each.version for each in site.history(day) if each.at <= instant), default=1)
