"""A strategy as the solvers hold it, and its conversion to the tables that are drawn from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.base.arrays import Floats, Ints, sum_by
from app.plans.draw.rounding import ONE
from app.plans.draw.tables import Tables
from workers.solvers.screening.model.aggregation import Aggregation
from workers.solvers.screening.model.exact_tables import exact_table


@dataclass(frozen=True, kw_only=True)
class WindowAllocation:
    """One way to screen a window, and how often it is taken."""

    aggregation: Aggregation
    window: int
    """Its number in the aggregation's subgame."""
    probability: float
    totals: Ints
    """(teams,): whole people, within capacity."""
    shares: Floats
    """(the window's aggregates, teams): probabilities that come to `totals`."""

    @classmethod
    def one_a_window(cls, aggregation: Aggregation, totals: Ints, shares: Floats) -> list["WindowAllocation"]:
        """From (windows, teams) totals and (aggregates, teams) shares. A window with no arrivals gets none."""
        return [
            cls(aggregation=aggregation, window=window, probability=1.0, totals=totals[window], shares=shares[members])
            for window, members in enumerate(aggregation.members)
            if aggregation.game.total_arrivals[window]
        ]

    @property
    def full_window(self) -> int:
        """Its number in the full game."""
        return int(self.aggregation.subgame.windows[self.window])

    @property
    def category_shares(self) -> Floats:
        """(the window's categories, teams)"""
        aggregation = self.aggregation
        blend = aggregation.blend[aggregation.game.members[self.window], aggregation.members[self.window]]
        return np.asarray(blend @ self.shares, np.float64)

    def earns(self, gain: Floats) -> float:
        """Against an attack that gives this (aggregates, teams) gain."""
        return float((gain[self.aggregation.members[self.window]] * self.shares).sum())


def tabulate(allocations: Sequence[WindowAllocation], amounts: Sequence[list[int]] | None = None) -> Tables:
    """Allocations whose totals are not whole come in order of window, with `amounts` in multiples of 1 / ONE."""
    allocations = sorted(allocations, key=lambda allocation: allocation.full_window)
    cells = [np.zeros((5, 0), np.int64)]
    for table, allocation in enumerate(allocations):
        aggregation, game = allocation.aggregation, allocation.aggregation.game
        members = game.members[allocation.window]
        shares = allocation.category_shares
        totals = amounts[table] if amounts else [total * ONE for total in allocation.totals.tolist()]
        allowed = game.allowed[game.rule[members]]
        whole, fraction = exact_table(shares * (allocation.totals > 0), game.arrivals[members], allowed, totals)
        row, team = np.nonzero(whole | fraction)
        category = aggregation.subgame.categories[members][row]
        cells.append(np.stack([np.full_like(row, table), category, team, whole[row, team], fraction[row, team]]))
    window = np.array([allocation.full_window for allocation in allocations], np.int64)
    probability = np.array([allocation.probability for allocation in allocations])
    table_of, category, team, whole, fraction = np.hstack(cells)
    return Tables(
        window=window,
        probability=probability / sum_by(window, probability, 0)[window],
        table=table_of,
        category=category,
        team=team,
        whole=whole,
        fraction=fraction,
    )
