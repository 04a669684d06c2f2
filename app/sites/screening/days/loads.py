"""The load on each resource, and its capacity and line, in every window of a day."""

from datetime import date
from itertools import pairwise
from typing import NamedTuple

from app.base import Json
from app.sites.screening.days.stored import Counts, Day, Entry, Use
from app.sites.screening.days.summary import with_regular_edges
from app.sites.screening.facts.windows import Window
from app.sites.screening.schemas.settings import SiteSettings
from app.sites.screening.site import ScreeningSite


class _Planned(NamedTuple):
    """What is, or was, in force in one window."""

    entry: str
    counts: Counts
    uses: dict[str, Use]


def uses_in(settings: SiteSettings, window: Window, entry: Entry, share: float = 1) -> dict[str, Use]:
    """Return each resource's capacity, and its load in this share of the window."""
    loads = entry.loads or _loads_of(settings, entry.planned)
    return {name: Use(rate, round(share * loads.get(name, 0), 1)) for name, rate in window.conditions.rates.items()}


def shown(site: ScreeningSite, day: date) -> list[Json]:
    """Return a `WindowLoad` for each window of a day that has passed, or whose plan is current."""
    stored, clock = site.day(day), site.clock
    planned = {(each.start, each.end): _Planned(each.entry, each.planned, each.uses) for each in stored.past}
    for window in site.layout(day).windows if day >= site.today else ():
        entry = stored.entry_for(window)
        assert entry is not None
        planned[window.start, window.end] = _Planned(entry.id, entry.planned, uses_in(site.settings, window, entry))
    return [
        {
            "start": clock.shown(start),
            "end": clock.shown(end),
            **_figures(stored, start, end, planned.get((start, end))),
        }
        for start, end in pairwise(with_regular_edges(site, stored, list(planned)))
    ]


def _figures(stored: Day, start: int, end: int, planned: _Planned | None) -> Json:
    if planned is None:
        return {"people": None, "resources": [], "sheet_version": None}
    lines = {
        each["resource"]: {"waiting": each["waiting"], "wait_minutes": each["wait_minutes"]}
        for each in stored.shortfalls
        if "resource" in each and each["start"] < end and start < each["end"]
    }
    sheet, no_line = stored.sheet_of(planned.entry), {"waiting": 0, "wait_minutes": 0}
    return {
        "people": round(sum(sum(teams.values()) for teams in planned.counts.values())),
        "resources": [
            {"id": name, "capacity": use.rate, "load": use.load, **lines.get(name, no_line)}
            for name, use in planned.uses.items()
        ],
        "sheet_version": sheet and sheet.version,
    }


def _loads_of(settings: SiteSettings, counts: Counts) -> dict[str, float]:
    """Add up the people of each resource's teams."""
    loads: dict[str, float] = {}
    for team in settings.checkpoint.teams:
        for name in team.resources:
            loads[name] = loads.get(name, 0) + sum(teams.get(team.id, 0) for teams in counts.values())
    return loads
