"""The odds at a site's lanes in the running window.

They are those of the window's entry. While that is being solved, or if it cannot be, the window's newest odds
are spread over the teams that are open and allowed. A window with no odds at all gets them from `unplanned`.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from app.base import Json
from app.games.screening import ScreeningGame
from app.plans.lane.assignments import Blend, Odds
from app.plans.lane.lane import Lane
from app.sites.clock import HOUR
from app.sites.numbers import number_and_date
from app.sites.screening.days import games, passing
from app.sites.screening.facts.windows import Layout, Window, teams_for
from app.sites.screening.lanes.unplanned import odds_without_a_plan
from app.sites.screening.schemas.settings import SiteSettings
from app.sites.screening.site import ScreeningSite

_LATE = 6 * HOUR
"""For so long after a flight's time, a passenger who gives only its number is taken to mean that flight."""


@dataclass(frozen=True)
class SiteLane:
    """All that the passengers of one window need. It holds until the window ends or the site is written to."""

    settings: SiteSettings
    secret: bytes
    window: Window
    lane: Lane
    odds: Odds
    has_a_plan: bool
    departures: dict[str, list[tuple[int, str]]]
    """The times and ids of the flights with each number, in order."""

    @classmethod
    def of(cls, site: ScreeningSite) -> "SiteLane":
        window, settings = passing.advance(site), site.settings
        layout, stored = site.layout(site.today), site.day(site.today)
        earlier = [entry for entry in stored.entries if entry.start <= site.now]
        entry = stored.entry_for(window) or max(earlier, key=lambda each: each.at, default=None)
        game = _game(settings, layout, window)
        if entry:
            categories, worst = list(_spread(settings, layout, window, site.page(f"odds:{entry.id}"))), entry.worst
        else:
            categories = list(_unplanned(settings, window, game))
            worst = dict.fromkeys(window.conditions.teams, -math.inf)
        strategy = {"id": "now", "categories": categories, "resources": [{"load": 0}] * len(game.resources)}
        attacks = [{"attacker_type": level, "defender_utility": utility} for level, utility in worst.items()]
        lane = Lane.of(game, {"strategy": {"windows": [strategy]}, "attacks": attacks})
        departures = defaultdict(list)
        for name, flight in layout.flights.items():
            departures[number_and_date(name)[0].partition("/")[0]].append((flight.departure, name))
        return cls(settings, site.head.secret.encode(), window, lane, Odds(lane), bool(entry), dict(departures))

    def flight_meant(self, number: str, day: date | None, now: int) -> str | None:
        """Return the id of the flight that a passenger who is here now means, or None if the site has no such."""
        known = self.departures.get(number.partition("/")[0], [])
        known = [each for each in known if day in (None, number_and_date(each[1])[1])]
        known = [each for each in known if "/" not in number or number_and_date(each[1])[0] == number]
        ahead = [each for each in known if each[0] > now - _LATE] or (known if day else [])
        return min(ahead, key=lambda each: abs(each[0] - now))[1] if ahead else None

    def blend(self, flight: str | None, level: str, terminal: str | None) -> Blend | None:
        """Return how such a passenger gets a team, or None if no allowed team is open."""
        if flight is None and terminal in self.settings.terminals:
            flight = _any_flight(terminal or "")
        target = None if flight is None else self.lane.targets[flight]
        blend = self.odds.of(0, self.lane.levels[level], target)
        return replace(blend, forecast=False) if blend and not self.has_a_plan else blend


def _any_flight(terminal: str) -> str:
    """Return the id of the target that stands for a terminal's unknown flights. No flight's id ends like it."""
    return f"{terminal[:500]} ?"


def _game(settings: SiteSettings, layout: Layout, window: Window) -> ScreeningGame:
    """Return the window as a game with every nearby flight as a target.

    Its teams are in order of strength. So if the odds shift a little, the same dice give the same team or one like it.
    """
    most = max(layout.losses.values(), default=1)
    targets = [
        games.target(settings, name, layout.losses[name], each.terminal) for name, each in layout.flights.items()
    ]
    targets += [
        games.target(settings, _any_flight(terminal), most, terminal) for terminal in settings.terminals or [""]
    ]
    fields = games.checkpoint_fields(settings)
    for level in fields["risk_levels"]:
        level["teams"] = window.conditions.teams[level["id"]]
    only = {"id": "now", "capacity": window.conditions.rates, "arrivals": {}}
    fields["windows"] = [only]
    strength = ScreeningGame.model_validate(fields | {"targets": targets[:1]}).detection.mean(1)
    teams = [fields["teams"][place] for place in np.argsort(-strength, kind="stable").tolist()]
    return ScreeningGame.model_validate(fields | {"targets": targets, "teams": teams})


def _spread(settings: SiteSettings, layout: Layout, window: Window, odds: Json) -> Iterator[Json]:
    """Yield the categories of a strategy: the odds, over those of their teams that are open and allowed now."""
    for flight, levels in window.people.items():
        for level, people in levels.items():
            usable = teams_for(settings, window.conditions.teams[level], layout.flights[flight].terminal)
            kept = {team: chance for team, chance in odds.get(flight, {}).get(level, {}).items() if team in usable}
            if total := sum(kept.values()):
                teams = {team: chance / total for team, chance in kept.items()}
                yield {"target": flight, "risk_level": level, "arrivals": people, "teams": teams}


def _unplanned(settings: SiteSettings, window: Window, game: ScreeningGame) -> Iterator[Json]:
    detection = {team.id: row for team, row in zip(game.teams, game.detection, strict=True)}
    for terminal in settings.terminals or [""]:
        for level, teams in odds_without_a_plan(settings, window.conditions, terminal, detection).items():
            yield {"target": _any_flight(terminal), "risk_level": level, "arrivals": 1, "teams": teams}
