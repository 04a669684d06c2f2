"""The answer to what was in force at a site at an instant, and the record as a table."""

from collections.abc import Iterator
from datetime import date

import orjson

from app.base import Json
from app.sites.past_changes import changes_at
from app.sites.running import RunningSite
from app.sites.site import Site


def in_force(site: RunningSite, instant: int, events: list[Json]) -> Json:
    """Return an `Audit` of an instant that is not in the future, given the site's whole record."""
    clock, day = site.clock, site.clock.date_of(instant)
    earlier = [event for event in events if clock.parse(event["at"]) <= instant]
    uploads = (each for each in reversed(earlier) if each["event"] == "flights" and _covers(each, day))
    return {
        "site": site.head.name,
        "at": clock.shown(instant),
        "settings": _settings(site, instant, earlier),
        "flights": next(uploads, None),
        "changes": list(changes_at(site, instant, events)),
        **site.in_force(instant, events),
    }


def _settings(site: Site, instant: int, earlier: list[Json]) -> Json | None:
    head = site.head
    if head.settings_at > instant:
        return next((event for event in reversed(earlier) if event["event"] == "settings"), None)
    at, key = site.clock.shown(head.settings_at), head.settings_key or None
    return {"at": at, "event": "settings", "key": key, "settings": head.settings}


def _covers(upload: Json, day: date) -> bool:
    return any(run["first"] <= str(day) <= run["last"] for run in upload["changed"])


_COLUMNS = ("at", "event", "key", "start", "end", "job_id", "flight", "date", "risk_level", "team")
_FIGURES = ("count", "expected", "planned", "matches_odds")
_ROSTER = ("marshal", "base", "origin", "destination", "departure", "arrival")


def events_as_rows(events: list[Json]) -> Iterator[list[object]]:
    """Yield a table with a row for each event, or for each of its counts or rows. Other fields go in `details`."""
    has_a_roster = any("stranded" in event for event in events)
    columns = (*_COLUMNS, *_FIGURES, *(_ROSTER if has_a_roster else ()), "by")
    yield [*columns, "details"]
    for event in events:
        own = {name: value for name, value in event.items() if name not in ("counts", "rows")}
        details = {name: value for name, value in own.items() if name not in columns}
        parts: list[Json] = event.get("counts") or event.get("rows") or [{}]
        for place, part in enumerate(parts):
            cells = own | part
            yield [*map(cells.get, columns), orjson.dumps(details).decode() if details and not place else None]


def audit_as_rows(audit: Json) -> Iterator[list[object]]:
    """Yield an `Audit` as the same table."""
    changes = [
        {"at": each["at"], "event": "change", "key": each["key"], "by": each.get("by"), "change": each}
        for each in audit["changes"]
    ]
    plan = audit["plan"] and {"at": audit["plan"]["solved_at"], "event": "plan", **audit["plan"]}
    sheet = audit["sheet"] and {"event": "sheet", **audit["sheet"]}
    asked = {"at": audit["at"], "event": "audit", "site": audit["site"]}
    parts = [asked, audit["settings"], audit["flights"], *changes, plan, audit["lanes"], sheet]
    return events_as_rows([part for part in parts if part])
