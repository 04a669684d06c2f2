"""The parts of a screening game: its risk levels, checks, targets, windows, queues and headroom."""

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
from app.games.payoffs import Stakes, Target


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
    """The resources that each of its people goes through. An empty list is no check at all."""
    detection: dict[str, Probability] | None = None
    """The chance that the team catches each attack method. The default is `1 - prod(1 - e)` over its resources."""


class ScreeningTarget(Target):
    """What screened people go on to, such as a flight."""

    by_risk_level: dict[str, Stakes] | None = None
    """Payoffs that replace the target's own for an attacker of a given risk level, by the level's id."""
    teams: Ids | None = None
    """The only teams that its people may go through, such as its terminal's. By default, any."""


class Window(Input):
    """One period, with its arrivals."""

    id: Id
    """The window's name, such as the hour at which it starts."""
    capacity: dict[str, Count] | None = None
    """Capacities that replace the resources' own in this window, by resource id."""
    arrivals: dict[str, dict[str, Count]]
    """People who arrive, by target and then by risk level."""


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
