"""A screening strategy: for each window, a lottery over tables of people by category and team.

A table's entries may be fractional, but every row and every column sums to a whole number. Rounding
it therefore keeps each category's arrivals and each team's total, and with those every capacity.
"""

from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, ranges
from app.plans.draw.rounding import round_fractions


@dataclass(frozen=True, kw_only=True)
class Cells:
    """People in several screenings at once, sorted by screening and then by category."""

    screening: Ints
    category: Ints
    team: Ints
    people: Ints


@dataclass(frozen=True, kw_only=True)
class Tables:
    """All windows' tables, as one list of cells."""

    window: Ints
    """(tables,), sorted. A window with no arrivals has no table."""
    probability: Floats
    """(tables,), summing to 1 in each window."""
    table: Ints
    """(cells,), sorted. Within a table, cells are sorted by category."""
    category: Ints
    team: Ints
    whole: Ints
    fraction: Ints
    """(cells,): a cell holds `whole + fraction / ONE` people."""

    def draw(self, rng: np.random.Generator, windows: Ints) -> Cells:
        """Draw one independent screening for each entry of `windows`."""
        screenings = np.flatnonzero(np.isin(windows, self.window))
        first, last = (np.searchsorted(self.window, windows[screenings], side) for side in ("left", "right"))
        before = np.r_[0, self.probability.cumsum()]
        spot = before[first] + rng.random(len(first)) * (before[last] - before[first])
        chosen = np.clip(np.searchsorted(before, spot, "right") - 1, first, last - 1)

        owner, cell = ranges(np.searchsorted(self.table, chosen), np.searchsorted(self.table, chosen, "right"))
        screening, category, team = screenings[owner], self.category[cell], self.team[cell]
        people = self.whole[cell] + round_fractions(screening, category, team, self.fraction[cell], rng)
        kept = people > 0
        return Cells(screening=screening[kept], category=category[kept], team=team[kept], people=people[kept])
