"""The parts of a screening game: its risk levels, checks, targets, windows, queues and headroom."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from app.base.arrays import Floats, Ints
from app.base.poisson import highest_mean
from app.games.base import (
    Amount,
    Count,
    Id,
    Ids,
    Input,
    Probability,
)
from app.games.faults import Path
from app.games.payoffs import Stakes, Target

Minutes = Annotated[float, Field(ge=0.001, le=1e6)]
_Figures = Annotated[dict[str, Annotated[list[Amount], Field(max_length=100)]], Field(max_length=200)]
_SUM_SLACK = 1e-3 + 1e-12


class RiskLevel(Input):
    """People who are thought equally likely to be an attacker."""

    id: Id
    """The level's name."""
    attacker_probability: Probability
    """The chance that the attacker is in this level, which he cannot choose. These must sum to 1, within 0.001.

    A level in which nobody arrives adds 0 to the value, with a warning.
    """
    teams: Ids | None = None
    """The only teams that people of this level may go through. By default, any."""


class ScreeningResource(Input):
    """A check with a capacity."""

    id: Id
    """The resource's name, such as a kind of scanner."""
    capacity: Count
    """The number of people that the resource can take in one window."""
    detection: dict[str, Probability] | None = None
    """The chance that the resource catches each attack method. A method that is left out counts as 0."""
    spare_share: Probability | None = None
    """A limit on the use of spare capacity, as a share of the people who may go through this resource.

    The plan still sends more people than that where a worst case needs it.
    The share holds to within the rounding to whole people. Only `auto` takes it.
    """


class Team(Input):
    """The checks that one person goes through."""

    id: Id
    """The team's name."""
    resources: Ids
    """The resources that each of its people goes through. An empty list is no check at all.

    A job warns of a team with no check, and a site refuses it.
    """
    detection: dict[str, Probability] | None = None
    """The chance that the team catches each attack method. The default is `1 - prod(1 - e)` over its resources."""


class InventedFigures(Input):
    """The figures that a checkpoint was begun with, which were made up. Warnings say which of them it still has.

    An entry whose id has gone is looked for by its values. Remove an entry if its figures are really yours.
    """

    capacities: Annotated[_Figures, Field(default_factory=dict)]
    """The people an hour of each resource, by its id."""
    rates: Annotated[_Figures, Field(default_factory=dict)]
    """The detection rates of each resource, by its id."""
    risk_levels: Annotated[_Figures, Field(default_factory=dict)]
    """The share of passengers and the attacker's probability of each level, by its id."""


class ScreeningTarget(Target):
    """What screened people go on to, such as a flight."""

    by_risk_level: dict[str, Stakes] | None = None
    """Payoffs that replace the target's own for an attacker of a given risk level, by the level's id."""
    teams: Ids | None = None
    """The only teams that its people may go through, such as its terminal's. By default, any."""

    def payoffs_at(self, level: str) -> tuple[float, float]:
        """Return the covered and uncovered payoffs against an attacker of this risk level."""
        return (self.by_risk_level or {}).get(level, self).payoffs()


class Window(Input):
    """One period, with its arrivals."""

    id: Id
    """The window's name, such as the hour at which it starts."""
    capacity: dict[str, Count] | None = None
    """Capacities that replace the resources' own in this window, by resource id."""
    arrivals: dict[str, dict[str, Count]]
    """People who arrive, by target and then by risk level."""
    planned_capacity: dict[str, Count] | None = None
    """The load that may be planned, by resource id, in place of the capacity or of what `headroom` leaves of it.

    It may be above the capacity, and people then wait. A game with a `queue` cannot have it.
    """
    teams: dict[str, Ids] | None = None
    """Teams that replace a risk level's own `teams` in this window, by the level's id. A target's still hold."""
    fixed: dict[str, dict[str, dict[str, Probability]]] | None = None
    """Chances that have been issued already, by target, risk level and team. The solve takes them as they are.

    Each category with arrivals needs chances that sum to 1 within 0.001, and they are rescaled to 1. They count in the
    value, and are not checked against capacity, `teams` or `policy`. The window is left out of deployments.
    Only `auto` takes it, and a game with a `queue` cannot have it.
    """
    minutes: Minutes | None = None
    """This window's length, in place of `window_minutes`. It does not scale any capacity, so give `capacity` too."""
    waiting: dict[str, Count] | None = None
    """The fewest people in each resource's line when the window begins. Only simulated waits use it.

    A game with a `queue` cannot have it, and has `queue.waiting` instead.
    """

    def categories(self) -> list[tuple[str, str, int]]:
        """Return the target, risk level and number of people of each category with arrivals."""
        return [(target, level, n) for target, levels in self.arrivals.items() for level, n in levels.items() if n]

    def faults_in_fixed(self) -> Iterator[tuple[Path, str]]:
        """Yield each fault of `fixed`, with its path within that field."""
        if self.fixed is None:
            return
        for target, level, _ in self.categories():
            if level not in self.fixed.get(target, {}):
                yield (target, level), "This is required, since these people arrive in this window."
        for target, levels in self.fixed.items():
            for level, chances in levels.items():
                if not self.arrivals.get(target, {}).get(level):
                    yield (target, level), "Nobody of this target and risk level arrives in this window."
                elif abs((total := sum(chances.values())) - 1) > _SUM_SLACK:
                    yield (target, level), f"The chances must sum to 1 within 0.001, but sum to {total:.6g}."


class Queue(Input):
    """The terms on which people may wait."""

    penalty: Amount
    """The amount taken off the value for each person in a resource's queue at the end of each window."""
    must_clear: bool = False
    """Whether every queue must be empty after the last window."""
    waiting: dict[str, Count] | None = None
    """People in each resource's queue before the first window."""
    avoid_closed: bool = False
    """Whether people are kept from a resource that has no capacity in their window, unless every team that they may
    go through has one. Otherwise they may be sent to wait there. A revision that closes a resource sets this."""


Surge = Annotated[float, Field(ge=0, le=1000)]


class Headroom(Input):
    """Capacity that is held back, because people come at random and more may come than were forecast."""

    surge: Surge = 0.1
    """How many more people than forecast to be ready for, as a share: 0.1 is 10% more."""
    confidence: Annotated[float, Field(ge=0.5, lt=1)] = 0.95
    """The chance with which each resource's load, with that surge, must fit its capacity in each window."""
    required: bool = True
    """If false, a window whose people do not fit with all of this headroom keeps as much of it as fits.

    Only the resources that are short then give some up, each about the same share of its own, and a warning names the
    windows.
    """

    def usable(self, capacity: Ints) -> Floats:
        """Return the highest load that may be planned for each capacity, before rounding down."""
        return highest_mean(capacity, self.confidence) / (1 + self.surge)

    def posted_for(self, load: Ints) -> Ints:
        """Return, for each load, the least capacity with which that load may be planned."""
        too_few, enough = np.full_like(load, -1), load + 1
        while (short := self.usable(enough) < load).any():
            enough[short] *= 2
        while (enough - too_few > 1).any():
            middle = (too_few + enough + 1) // 2
            short = self.usable(middle) < load
            too_few, enough = np.where(short, middle, too_few), np.where(short, enough, middle)
        return enough
