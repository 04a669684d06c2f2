"""The screening game of what is left of a day."""

from collections.abc import Sequence

from app.base import Json
from app.base.notices import Notice, notice, with_notices
from app.games.base import MOST_COUNT
from app.plans.arrivals import SEATS_A_LOSS
from app.sites.screening.days.lines import places
from app.sites.screening.days.stored import Odds
from app.sites.screening.facts.windows import Layout, Window
from app.sites.screening.schemas.settings import SiteSettings
from app.sites.screening.site import ScreeningSite

_NO_FLIGHT = {"id": "no flight", "loss": 0}
"""A game needs a target, even on a day when nobody comes."""


def checkpoint_fields(settings: SiteSettings) -> Json:
    """Return the fields of a game that come from the checkpoint alone."""
    fields = {"attack_methods", "risk_levels", "resources", "teams", "policy"}
    unused = {"risk_levels": {"__all__": {"share", "marks"}}}
    return {"kind": "screening", **settings.checkpoint.model_dump(include=fields, exclude=unused, exclude_none=True)}


def target(settings: SiteSettings, name: str, loss: float, terminal: str) -> Json:
    teams = settings.terminals.get(terminal)
    return {"id": name, "loss": loss, **({"teams": teams} if teams else {})}


def request(site: ScreeningSite, layout: Layout, fixed: Sequence[Odds | None]) -> Json:
    """Return the request to solve. `fixed` has the odds of each window that keeps them, and None for the others.

    A worker adds each window's `planned_capacity`, from the day's `Lines`.
    """
    settings, clock = site.settings, site.clock
    coming = dict.fromkeys(name for window in layout.windows for name in window.people)
    targets = [target(settings, name, layout.losses[name], layout.flights[name].terminal) for name in coming]
    windows = [
        {
            "id": clock.time_of_day(window.start),
            **_window(settings, window),
            **({} if odds is None else {"fixed": odds}),
        }
        for window, odds in zip(layout.windows, fixed, strict=True)
    ]
    game: Json = checkpoint_fields(settings) | {"window_minutes": settings.window_minutes}
    # The resources' own capacities show the solver which windows have an outage.
    for resource in game["resources"]:
        resource["capacity"] = min(resource["capacity"] * settings.window_minutes // 60, MOST_COUNT)
    start = layout.windows[0].start
    day, midnight = clock.date_of(start), clock.at(clock.date_of(start))
    title = f"{site.head.name}, {day}" + (f", from {clock.local(start):%H:%M}" if start > midnight else "")
    notices = [*map(Notice.model_validate, site.head.notices), *_invented(settings, layout, list(coming))]
    return {
        "game": game | {"targets": targets or [_NO_FLIGHT], "windows": windows},
        "options": settings.options.model_dump() | {"deployments": 0},
        "about": with_notices({"title": title}, notices, texts="notes"),
    }


def _window(settings: SiteSettings, window: Window) -> Json:
    conditions, every = window.conditions, [team.id for team in settings.checkpoint.teams]
    usual = {level.id: set(every if level.teams is None else level.teams) for level in settings.checkpoint.risk_levels}
    other = {level: teams for level, teams in conditions.teams.items() if set(teams) != usual[level]}
    return {
        "minutes": max(window.minutes, 0.001),
        "capacity": {name: places(rate, window) for name, rate in conditions.rates.items()},
        **({"teams": other} if other else {}),
        "arrivals": window.people,
    }


def _invented(settings: SiteSettings, layout: Layout, coming: list[str]) -> list[Notice]:
    flights, found = [layout.flights[name] for name in coming], []
    if count := sum(flight.loss is None for flight in flights):
        text = f"The loss of {count:,} of {len(flights):,} flights is invented: one for every {SEATS_A_LOSS} seats."
        found.append(notice("invented_losses", text, count=count, total=len(flights)))
    if count := sum(flight.seats is None and flight.passengers is None for flight in flights):
        text = f"{count:,} of {len(flights):,} flights have no seat count, and were given {settings.default_seats}."
        found.append(notice("invented_seats", text, count=count, total=len(flights)))
    return found
