"""Reading a site's tables and settings without storing them, so that a form can show what they come to."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import Any, Literal

import orjson

from app.base import Json
from app.base.airports import zone_of
from app.base.notices import notice, with_notices
from app.base.problems import Problem
from app.base.settings import Limits
from app.games.reading import Reading
from app.games.zones import Zone
from app.plans.arrivals import people_on
from app.services.context import Context
from app.services.offload import in_thread
from app.services.sites.settings import checked
from app.services.sites.tables import SiteReading, read_marshal_upload, read_upload
from app.sites.clock import MINUTE, ONE_DAY, Clock
from app.sites.dates import date_ranges
from app.sites.kinds import KINDS
from app.sites.marshals.settings import MarshalSettings
from app.sites.screening.schemas.settings import SiteSettings
from app.sites.uploads import Upload, check_horizon, past_dates
from app.store import sites
from app.timetables import checkpoints
from app.timetables.rows.zones import zones_in
from app.timetables.survey import survey
from app.timetables.timetable import ask_about_utc

_DAYS_SIZED = 7
"""An invented checkpoint is sized for the busiest hour of this many dates, which are those with the most flights."""


class PreviewOptions(SiteReading):
    """How to read a table for a site that need not exist."""

    kind: Literal["screening", "marshals"] = "screening"
    """The kind of site."""
    airport: str | None = None
    """A checkpoint's airport."""
    site_timezone: Zone | None = None
    """The site's zone. By default it is that of the airport, or of the table's busiest."""


async def flights(context: Context, body: bytes, options: PreviewOptions, saved: bytes | None) -> Json:
    """Return the `FlightsPreview` of a table. `saved` is a saved reading."""
    now = await in_thread(sites.present, context.store)
    return await context.offload.run(True, preview_flights, body, options, saved, now, context.settings)


async def marshals(context: Context, body: bytes, reading: Reading) -> Json:
    """Return the `MarshalsPreview` of a table. Raises `invalid_request`."""
    found, notices = await context.offload.run(True, read_marshal_upload, body, reading, context.settings)
    return with_notices({"marshals": found}, notices)


async def settings(context: Context, body: bytes) -> Json:
    """Return the warnings that a site with these settings would repeat every day. Raises `invalid_request`."""
    _, _, notices = await in_thread(checked, body, context.settings)
    return with_notices({}, notices)


def preview_flights(body: bytes, options: PreviewOptions, saved: bytes | None, now: int, limits: Limits) -> Json:
    """Read the table exactly as an upload is read, for a site that has only a kind, an airport and a zone."""
    reading, is_checkpoint = options.over(saved), options.kind != "marshals"
    held = survey(body, reading, limits, options.airport)
    origins = [each["id"] for each in held["airports"]]
    airport = (options.airport or "").strip().upper() or (origins[0] if is_checkpoint and len(origins) == 1 else None)
    home = airport if is_checkpoint else next(iter(origins), None)
    stated = reading.timezone if reading.timezone != "UTC" else None
    zone = options.site_timezone or (home and zones_in(reading).get(home)) or stated or (home and zone_of(home)) or None
    clock = Clock(zone or "UTC")
    today = clock.date_of(now)
    answer: Json = {
        "survey": held,
        "airport": airport,
        "timezone": zone,
        "today": str(today),
        "faults": [],
        "found": None,
    }
    own: Json = {"kind": options.kind, "timezone": zone or "UTC"}
    site = (
        SiteSettings.model_validate(own | {"checkpoint": checkpoints.for_a_site(0)})
        if is_checkpoint
        else MarshalSettings.model_validate(own).model_copy(update={"airports": zones_in(reading)})
    )
    try:
        upload = read_upload(body, options, saved, site, today, limits)
        check_horizon(upload, today)
        if upload.how and zone not in (None, "UTC"):
            ask_about_utc(body, reading, limits, site.timezone)
    except Problem as problem:
        if problem.code != "invalid_request":
            raise
        return answer | {"faults": problem.errors or [{"pointer": "", "detail": problem.detail}]}
    last = today + (options.days - 1) * ONE_DAY
    is_open_ended = not (options.date or held["dates"]) and last in upload.pages
    return answer | {"found": _found(upload, site, clock, now) | {"is_open_ended": is_open_ended}}


def _found(upload: Upload, site: SiteSettings | MarshalSettings, clock: Clock, now: int) -> Json:
    days: dict[date, list[Any]] = {
        day: list(KINDS[site.kind].flights_on(orjson.loads(page)).values()) for day, (page, _) in upload.pages.items()
    }
    ahead = [flight for day, own in days.items() if day >= clock.date_of(now) for flight in own]
    busiest = sorted(days.values(), key=len)[-_DAYS_SIZED:]
    found = {
        "dates": date_ranges(days),
        "flights": len(ahead),
        "has_passed": all(flight.departure <= now for own in days.values() for flight in own),
        "first_departure": clock.shown(min(flight.departure for flight in ahead)) if ahead else None,
        "origins": [] if isinstance(site, SiteSettings) else sorted({flight.origin for flight in ahead}),
        "terminals": sorted({name for _, loaded in upload.pages.values() for name in loaded.terminals}),
        "reading": upload.how.get("reading"),
        "checkpoint": None,
    }
    notices = [*upload.notices, *(past_dates(upload, clock.date_of(now)) if ahead else [])]
    if isinstance(site, SiteSettings):
        found["checkpoint"] = checkpoints.for_a_site(max((_hourly_peak(own, site) for own in busiest), default=0))
    elif ahead and {flight.destination for flight in ahead}.isdisjoint(flight.origin for flight in ahead):
        text = "No flight lands at an airport that flights leave, so no marshal could fly out and come home."
        text += " A marshal service needs the flights in both directions."
        notices.insert(0, notice("no_return_flights", text))
    return with_notices(found, notices)


def _hourly_peak(departures: Iterable[Any], site: SiteSettings) -> int:
    """Return the most people who reach the checkpoint in one hour."""
    hours, curve = Counter[int](), site.curve
    for flight in departures:
        people, leaves = people_on(flight, site.default_seats, site.load_factor), flight.departure // MINUTE
        for hour in range(int(leaves - curve.earliest) // 60, leaves // 60 + 1):
            before, after = (round(people * curve.share_in(leaves - 60 * edge)) for edge in (hour, hour + 1))
            hours[hour] += after - before
    return max(hours.values(), default=0)
