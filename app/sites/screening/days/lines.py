"""The queues at a site's resources, as a flow from one window to the next.

    before[w] = carry[w] @ after[w - 1] + joining[w]
    after[w]  = max(0, before[w] + load[w] - places[w])

`carry` keeps each line where it is, with two exceptions. A line that was counted is replaced by its count, and the line
of a closed resource moves to the open teams that its people may use. If there are none, they stay until it opens or the
day ends. People who were held join when a team opens for them.
"""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np
from pydantic import BaseModel

from app.base.arrays import Floats
from app.games.base import MOST_COUNT
from app.games.checkpoint import Headroom
from app.sites.clock import HOUR, Clock
from app.sites.screening.days.stored import Backlog, Held
from app.sites.screening.facts.windows import Layout, Window, teams_for
from app.sites.screening.schemas.settings import SiteSettings

BRIEF_MINUTES = 5


def places(an_hour: int, window: Window) -> int:
    """Return the whole people that a rate comes to in a window. Its running total is rounded, so no place is lost.

    A brief window rounds up. Otherwise a change in an hour's last seconds would seem to close every small resource.
    """
    if window.minutes < BRIEF_MINUTES:
        return math.ceil(an_hour * window.minutes / 60)
    return min(an_hour * window.end // HOUR - an_hour * window.start // HOUR, MOST_COUNT)


def fastest_mix(settings: SiteSettings, rates: dict[str, int], teams: list[str]) -> dict[str, float]:
    """Return shares of the open `teams` that get many people through, and use every resource that can be used.

    All teams take people at the same pace, and each stops when one of its resources is full.
    """
    checks = {team.id: team.resources for team in settings.checkpoint.teams if team.id in teams}
    rising, left = [team for team in teams if checks[team]], dict[str, float](rates)
    taken = dict.fromkeys(rising, 0.0) or dict.fromkeys(teams, 1.0)
    while rising:
        users = {name: count for name in left if (count := sum(name in checks[team] for team in rising))}
        step, full = min((left[name] / count, name) for name, count in users.items())
        left = {name: room - step * users.get(name, 0) for name, room in left.items()}
        taken |= {team: taken[team] + step for team in rising}
        rising = [team for team in rising if full not in checks[team]]
    return {team: people / sum(taken.values()) for team, people in taken.items()}


def still_held(settings: SiteSettings, held: list[Held], window: Window) -> tuple[list[Held], list[Held]]:
    """Return those who are still held when the window begins, and those whom it releases. The rest have gone home."""
    kept: list[Held] = []
    released: list[Held] = []
    for each in held:
        if each.departure > window.start:
            has_a_team = teams_for(settings, window.conditions.teams.get(each.level, []), each.terminal)
            (released if has_a_team else kept).append(each)
    return kept, released


def held_after(
    settings: SiteSettings, layout: Layout, held: list[Held], window: Window, share: float = 1
) -> list[Held]:
    """Return those who are held when this share of the window has passed, given those who were held before it."""
    more = (
        Held(layout.flights[name].departure, layout.flights[name].terminal, level, round(people * share))
        for name, levels in window.held.items()
        for level, people in levels.items()
    )
    return [*still_held(settings, held, window)[0], *(each for each in more if each.people)]


class Stage(BaseModel):
    """One window of `Lines`. Its lists are by resource, and its dictionaries by a resource's index."""

    minutes: float
    rates: list[int]
    places: list[int]
    joining: list[float]
    moves: dict[int, list[float]]
    """The columns of `carry` that differ from the identity's."""

    @property
    def carry(self) -> Floats:
        carry = np.eye(len(self.rates))
        for resource, column in self.moves.items():
            carry[:, resource] = column
        return carry


class Lines(BaseModel):
    """What a worker needs, beside a day's game, to plan its queues and headroom. It is stored with the job."""

    opening: list[int]
    stages: list[Stage]
    headroom: Headroom | None
    window_minutes: int

    @classmethod
    def of(cls, settings: SiteSettings, layout: Layout, opening: Backlog) -> "Lines":
        resources, held, stages = [each.id for each in settings.checkpoint.resources], opening.held, []
        for window in layout.windows:
            stages.append(_stage(settings, window, still_held(settings, held, window)[1]))
            held = held_after(settings, layout, held, window)
        queue = [opening.queue.get(name, 0) for name in resources]
        headroom = settings.checkpoint.headroom
        return cls(opening=queue, stages=stages, headroom=headroom, window_minutes=settings.window_minutes)

    def queues(self, loads: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Yield each window's queues `before` and `after`, given the (windows, resources) loads."""
        after = np.array(self.opening, float)
        for stage, load in zip(self.stages, loads, strict=True):
            before = stage.carry @ after + stage.joining
            after = np.maximum(before + load - stage.places, 0)
            yield before, after

    def wait(self, first: int, resource: int, people: float) -> float | None:
        """Return the minutes until the last of the people is served, from the start of the window `first`.

        A line goes on at its last pace if its resource closes, or if the day ends. It is None if it never moves.
        """
        minutes, pace = 0.0, max((stage.rates[resource] for stage in self.stages[max(first - 1, 0) : first]), default=0)
        for stage in self.stages[first:]:
            pace = stage.rates[resource] or (pace if resource in stage.moves else 0)
            if people <= (served := pace * stage.minutes / 60):
                break
            minutes, people = minutes + stage.minutes, people - served
        return minutes + 60 * people / pace if pace else None


def _stage(settings: SiteSettings, window: Window, released: list[Held]) -> Stage:
    checkpoint, conditions = settings.checkpoint, window.conditions
    checks, rates = {team.id: team.resources for team in checkpoint.teams}, conditions.rates

    def use_by_one(teams: list[str]) -> Floats:
        mix = fastest_mix(settings, rates, teams)
        return np.array([sum(share for team, share in mix.items() if name in checks[team]) for name in rates], float)

    joining = np.array([window.waiting.get(name, 0) for name in rates], float)
    groups = Counter[tuple[str, str]]()
    for each in released:
        groups[each.level, each.terminal] += each.people
    for (level, terminal), people in groups.items():
        joining += people * use_by_one(teams_for(settings, conditions.teams[level], terminal))
    moves = {place: [0.0] * len(rates) for place, name in enumerate(rates) if name in window.waiting}
    clock = Clock(settings.timezone)
    for place, name in enumerate(rates):
        if not rates[name] and (teams := _teams_instead_of(settings, window, name)):
            column = use_by_one(teams)
            moves.setdefault(place, column.tolist())
            joining += joining[place] * column
            joining[place] = 0
        elif not rates[name] and window.start == clock.at(clock.date_of(window.start)):
            moves[place] = [0.0] * len(rates)
    own = {"rates": list(rates.values()), "places": [places(rate, window) for rate in rates.values()]}
    return Stage(minutes=window.minutes, joining=joining.tolist(), moves=moves, **own)


def _teams_instead_of(settings: SiteSettings, window: Window, resource: str) -> list[str]:
    """Return the open teams of the risk levels and the terminals whose people may be in the resource's line."""
    checkpoint = settings.checkpoint
    using = {team.id for team in checkpoint.teams if resource in team.resources}
    levels = [level.id for level in checkpoint.risk_levels if level.teams is None or using.intersection(level.teams)]
    teams = {team for level in levels or window.conditions.teams for team in window.conditions.teams[level]}
    reachable = {team for own in settings.terminals.values() if using.intersection(own) for team in own}
    return sorted(teams & reachable if reachable else teams)
