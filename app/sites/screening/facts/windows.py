"""A day's windows, with the people, capacities and rules that the facts give each of them.

The day is cut at every multiple of the site's `window_minutes`, and again wherever capacities or rules really differ.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from app.plans.arrivals import People, loss_of, scaled
from app.sites.clock import MINUTE, ONE_DAY, Clock
from app.sites.screening.facts.flights import Flights
from app.sites.screening.facts.stored import Change, Flight
from app.sites.screening.schemas.settings import Checkpoint, SiteSettings
from app.sites.stored import digest


@dataclass(frozen=True)
class Conditions:
    """How the checkpoint stands at one instant."""

    rates: dict[str, int]
    """Each resource's capacity, in people an hour."""
    teams: dict[str, list[str]]
    """The teams that each risk level may use and that have no closed resource."""
    factor: float


@dataclass(frozen=True)
class Window:
    """A span of time with one set of conditions."""

    start: int
    end: int
    slot: int
    """The start of the regular window that this is, or is a part of. The dice and the sheets' versions belong to it."""
    conditions: Conditions
    waiting: dict[str, int]
    """The lines that were counted when it began."""
    people: People
    """Those who come and can be screened, by flight id and risk level."""
    held: People
    """Those who come and have no allowed team open."""
    basis: str
    """A digest of everything that its odds depend on. Odds and a sheet hold for as long as this stays the same."""

    @property
    def minutes(self) -> float:
        return (self.end - self.start) / MINUTE


@dataclass(frozen=True)
class Layout:
    """What is left of a day."""

    windows: list[Window]
    flights: dict[str, Flight]
    """The flights of this day and those around it, by id."""
    losses: dict[str, float]

    def at(self, instant: int) -> Window:
        """Return the window that holds the instant."""
        return self.windows[bisect_right(self.windows, instant, key=lambda window: window.start) - 1]

    def starting_at(self, instant: int) -> "Layout | None":
        """Return the windows from the one that starts at this instant on, or None if none does."""
        windows = [window for window in self.windows if window.start >= instant]
        return replace(self, windows=windows) if windows and windows[0].start == instant else None


def teams_for(settings: SiteSettings, teams: list[str], terminal: str) -> list[str]:
    """Return those of the teams that people in this terminal can reach."""
    own = settings.terminals.get(terminal)
    return teams if own is None else [team for team in teams if team in own]


def lay_out(settings: SiteSettings, changes: Sequence[Change], flights: Flights, day: date, since: int) -> Layout:
    """Return the day's windows from the instant `since` on."""
    around, numbers = flights.around(day), _numbers(settings.checkpoint)
    losses = {name: loss_of(flight, settings.default_seats) for name, flight in around.items()}
    spans = list(_spans(settings, changes, day, since))
    edges = [span[0] for span in spans] + [span[1] for span in spans[-1:]]
    arrivals = _arrivals(flights, around, edges)
    windows = []
    for (start, end, slot, conditions), forecast in zip(spans, arrivals, strict=True):
        (everyone,) = scaled([forecast], conditions.factor) if conditions.factor != 1 else [forecast]
        people, held = _with_and_without_a_team(settings, conditions, around, everyone)
        waiting = {name: count for each in changes if each.start == start for name, count in each.surprises.items()}
        stakes = {name: (losses[name], sorted(settings.terminals.get(around[name].terminal, ()))) for name in people}
        basis = digest([start, end, conditions.rates, conditions.teams, waiting, people, held, stakes, numbers])
        windows.append(Window(start, end, slot, conditions, waiting, people, held, basis))
    return Layout(windows, around, losses)


def _numbers(checkpoint: Checkpoint) -> str:
    """Return a digest of the checkpoint, in any order. Capacities, rules and shares reach a window in other ways."""
    levels = {level.id: level.attacker_probability for level in checkpoint.risk_levels}
    resources = {each.id: (each.detection, each.spare_share) for each in checkpoint.resources}
    teams = {team.id: (sorted(team.resources), team.detection) for team in checkpoint.teams}
    headroom = checkpoint.headroom and (checkpoint.headroom.surge, checkpoint.headroom.confidence)
    return digest([sorted(checkpoint.attack_methods), levels, resources, teams, headroom, checkpoint.policy])


def _spans(
    settings: SiteSettings, changes: Sequence[Change], day: date, since: int
) -> Iterator[tuple[int, int, int, Conditions]]:
    """Yield the start, end, slot and conditions of each window."""
    clock = Clock(settings.timezone)
    grid = clock.grid(day, settings.window_minutes)
    # Shifts come first, so that any change wins over them.
    timed = [*_shifts(settings, clock, day), *(each for each in changes if not each.flight)]
    timed = [each for each in timed if each.start < grid[-1] and (each.end or grid[-1]) > grid[0]]
    edges = sorted({edge for each in timed for edge in (each.start, each.end) if edge})
    counted = {each.start for each in timed if each.surprises}
    for slot, end in pairwise(grid):
        if (start := max(slot, since)) >= end:
            continue
        conditions = _conditions(settings, timed, start)
        for edge in edges[bisect_right(edges, start) : bisect_left(edges, end)]:
            if (following := _conditions(settings, timed, edge)) != conditions or edge in counted:
                yield start, edge, slot, conditions
                start, conditions = edge, following
        yield start, end, slot, conditions


def _shifts(settings: SiteSettings, clock: Clock, day: date) -> Iterator[Change]:
    """Yield the shifts that begin on the day or on the day before, as changes of capacity."""
    for shift in settings.checkpoint.shifts:
        for begins in (day - ONE_DAY, day):
            if begins.weekday() in shift.weekdays:
                start, end = (clock.at(begins, minutes) for minutes in shift.minutes)
                yield Change(id="", at=start, key="", start=start, end=end, capacity=shift.capacity)


def _conditions(settings: SiteSettings, timed: list[Change], instant: int) -> Conditions:
    checkpoint, factor = settings.checkpoint, 1.0
    rates = {resource.id: resource.capacity for resource in checkpoint.resources}
    allowed = {level.id: level.teams for level in checkpoint.risk_levels}
    for change in timed:
        if change.holds_at(instant):
            rates |= change.capacity
            if change.risk_level:
                allowed[change.risk_level] = change.teams
            if change.arrivals_factor is not None:
                factor = change.arrivals_factor
    working = sorted(team.id for team in checkpoint.teams if all(rates[name] for name in team.resources))
    teams = {level: [team for team in working if own is None or team in own] for level, own in allowed.items()}
    return Conditions(rates, teams, factor)


def _arrivals(flights: Flights, around: dict[str, Flight], edges: list[int]) -> list[People]:
    """Return the people who come between each edge and the next."""
    arrivals: list[People] = [{} for _ in edges[1:]]
    for name, flight in around.items():
        first = max(bisect_right(edges, flights.first_come(flight)) - 1, 0)
        if len(own := edges[first : bisect_left(edges, flight.departure) + 1]) > 1:
            for place, (before, after) in enumerate(pairwise(flights.come_by(name, flight, own)), first):
                if after != before:
                    arrivals[place][name] = {level: count - before[level] for level, count in after.items()}
    return arrivals


def _with_and_without_a_team(
    settings: SiteSettings, conditions: Conditions, around: dict[str, Flight], everyone: People
) -> tuple[People, People]:
    screened: People = {}
    held: People = {}
    for name, levels in everyone.items():
        for level, count in levels.items():
            if count:
                has_a_team = teams_for(settings, conditions.teams[level], around[name].terminal)
                (screened if has_a_team else held).setdefault(name, {})[level] = count
    return screened, held
