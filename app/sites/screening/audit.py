"""What a screening site's record says of its lanes, and the plan and sheet that were in force at an instant."""

from app.base import Json
from app.sites.screening.days import sheets
from app.sites.screening.days.stored import Period, Served
from app.sites.screening.lanes import tallies
from app.sites.screening.site import ScreeningSite


def period_at(site: ScreeningSite, instant: int) -> Period | None:
    """Return the span in which one entry was in force, or is in force now, that holds the instant."""
    day = site.clock.date_of(instant)
    stored = site.day(day)
    if instant < site.head.since:
        return next((period for period in stored.past if period.start <= instant < period.end), None)
    entry = stored.entry_for(site.layout(day).at(instant))
    fields = {"start", "end", "job_id", "at", "planned"}
    return Period(entry=entry.id, **entry.model_dump(include=fields)) if entry else None


def sheet_at(site: ScreeningSite, instant: int) -> Served | None:
    """Return the sheet that was in force at the instant, if it has been served."""
    period = period_at(site, instant)
    return site.day(site.clock.date_of(instant)).sheet_of(period.entry) if period and period.at <= instant else None


def shown_event(site: ScreeningSite, event: Json) -> Json:
    """Return an event of the record. One that counts assignments gains what the plan expected."""
    if event["event"] != "assigned":
        return event
    period = period_at(site, site.clock.parse(event["start"]))
    plan = {"end": site.clock.shown(period.end), "job_id": period.job_id} if period else {"job_id": None}
    stored = {name: value for name, value in event.items() if name != "counters"}
    return stored | plan | tallies.shown(event.get("counters", {}), period.planned if period else {})


def in_force(site: ScreeningSite, instant: int, events: list[Json]) -> Json:
    """Return the `plan`, `sheet` and `lanes` of an `Audit`."""
    clock, period, sheet = site.clock, period_at(site, instant), sheet_at(site, instant)
    counted = [each for each in events if each["event"] == "assigned" and clock.parse(each["start"]) <= instant]
    lanes = next((each for each in counted[-1:] if instant < clock.parse(each["end"])), None)
    if lanes and period and clock.parse(lanes["start"]) < period.start:
        lanes = None
    return {
        "plan": _plan(site, period) if period and period.at <= instant else None,
        "sheet": sheet and sheets.shown(site, sheet) | {"keys": [key for key in sheet.keys if key]},
        "lanes": lanes and shown_event(site, lanes),
    }


def _plan(site: ScreeningSite, period: Period) -> Json:
    times = {name: site.clock.shown(at) for name, at in (("start", period.start), ("end", period.end))}
    planned = [
        {"risk_level": level, "team": team, "planned": people}
        for level, teams in period.planned.items()
        for team, people in teams.items()
    ]
    return {**times, "job_id": period.job_id, "solved_at": site.clock.shown(period.at), "counts": planned}
