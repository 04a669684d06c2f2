"""RAND's screenings (Sinha 2018, algorithms 1 and 2): comb sampling of each category, then a repair."""

from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints
from app.plans.draw.comb import comb
from app.plans.draw.tables import Cells, Tables

_TRIES = 30


@dataclass(frozen=True, kw_only=True)
class Repaired:
    """The marginals that are sampled, and the limits that a repair keeps."""

    window: Ints
    """(categories,), sorted."""
    whole: Ints
    """(categories, teams), as are `fraction` and `estimate`. `whole + fraction / ONE` is the marginal LP's people."""
    fraction: Ints
    estimate: Floats
    """The mean of the samples from which the value was estimated."""
    uses: Ints
    """(resources, teams)"""
    capacity: Ints
    """(windows, resources)"""
    fallback: Tables
    """The tables to draw from when the repair keeps failing."""

    def draw(self, rng: np.random.Generator, windows: Ints) -> Cells:
        samplers = {window: Sampler(self, window) for window in set(windows.tolist())}
        found = [np.zeros((4, 0), np.int64)]
        for screening, window in enumerate(windows.tolist()):
            people = samplers[window].sample(rng)
            row, team = np.nonzero(people)
            found.append(
                np.stack([np.full_like(row, screening), samplers[window].first + row, team, people[row, team]])
            )
        screenings, category, team, people = np.hstack(found)
        return Cells(screening=screenings, category=category, team=team, people=people)


class Sampler:
    """Draws one window's people as a (categories, teams) array."""

    def __init__(self, lottery: Repaired, window: int) -> None:
        self.first, last = np.searchsorted(lottery.window, [window, window + 1]).tolist()
        self._lottery, self._window, self._uses = lottery, window, lottery.uses
        self._whole, fraction = lottery.whole[self.first : last], lottery.fraction[self.first : last]
        self._cells = np.nonzero(fraction)
        self._fraction = fraction[self._cells]
        self._arrivals = self._combed(np.random.default_rng(0)).sum(1)
        self._largest_first = np.argsort(-self._arrivals, kind="stable").tolist()
        self._widest_first = [
            sorted(np.flatnonzero(row).tolist(), key=lambda t: -self._uses[:, t].sum()) for row in self._uses
        ]

    def sample(self, rng: np.random.Generator) -> Ints:
        for _ in range(_TRIES):
            people = self._combed(rng)
            slack = self._lottery.capacity[self._window] - self._uses @ people.sum(0)
            if self._refill(people, slack, self._shed(people, slack)):
                return people
        cells, people = self._lottery.fallback.draw(rng, np.array([self._window])), np.zeros_like(self._whole)
        people[cells.category - self.first, cells.team] = cells.people
        return people

    def _combed(self, rng: np.random.Generator) -> Ints:
        people = self._whole.copy()
        people[self._cells] += comb(self._fraction, self._cells[0], rng)
        return people

    def _shed(self, people: Ints, slack: Ints) -> set[int]:
        """Take people off the most overloaded resources, largest category first.

        Return the categories that lost any.
        """
        short = set()
        for resource in np.argsort(slack, kind="stable").tolist():
            for category in self._largest_first:
                if slack[resource] >= 0:
                    break
                for team in self._widest_first[resource]:
                    if people[category, team] and (taken := min(people[category, team], -slack[resource])) > 0:
                        people[category, team] -= taken
                        slack += taken * self._uses[:, team]
                        short.add(category)
        return short

    def _refill(self, people: Ints, slack: Ints, short: set[int]) -> bool:
        """Put those people back, smallest category first, on the tightest teams with room. Return whether all fit."""
        for category in sorted(short, key=lambda category: self._arrivals[category]):
            missing = self._arrivals[category] - people[category].sum()
            for team in np.argsort(np.where(self._uses, slack[:, None], np.inf).min(0), kind="stable").tolist():
                if (added := slack[self._uses[:, team] > 0].min(initial=missing)) > 0:
                    people[category, team] += added
                    slack -= added * self._uses[:, team]
                    if not (missing := missing - added):
                        break
            if missing:
                return False
        return True
