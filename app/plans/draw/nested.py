"""Sampling from a bihierarchy (Budish, Che, Kojima and Milgrom 2013).

Rows sum to whole numbers, but teams' totals need not. Teams are the leaves of a tree, and a draw rounds
the total under every node up or down. Each inner node adds a row and a column that take up those
fractions, which leaves a table with whole sums for the usual rounding.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.base.arrays import Ints
from app.plans.draw.rounding import ONE
from app.plans.draw.tables import Cells, Tables


@dataclass(frozen=True, kw_only=True)
class NestedTables:
    """Tables whose team totals may be fractional, each with its tree of limits."""

    tables: Tables
    parent: Ints
    """(tables, nodes): the teams come first, every node comes before its parent, and the last is the root."""

    def draw(self, rng: np.random.Generator, windows: Ints) -> Cells:
        cells = self._squared.draw(rng, windows)
        real = cells.category <= self.tables.category.max(initial=0)
        return Cells(**{name: column[real] for name, column in vars(cells).items()})

    @cached_property
    def _squared(self) -> Tables:
        tables, beyond = self.tables, self.tables.category.max(initial=0) + 1
        part = np.zeros(self.parent.shape, np.int64)
        np.add.at(part, (tables.table, tables.team), tables.fraction)
        inner = np.zeros(self.parent.shape, bool)
        every = np.arange(len(part))
        for child, parent in enumerate(self.parent.T[:-1]):
            part[every, parent] += part[:, child] % ONE
            inner[every, parent] = True
        part %= ONE
        table, node = np.nonzero(part)
        own = inner[table, node]
        cells: Ints = np.column_stack(
            [
                np.array([tables.table, tables.category, tables.team, tables.whole, tables.fraction]),
                np.array([table, beyond + self.parent[table, node], node, 0 * node, ONE - part[table, node]]),
                np.array([table, beyond + node, node, 0 * node, part[table, node]])[:, own],
            ]
        )
        table, category, team, whole, fraction = cells[:, np.lexsort(cells[2::-1])]
        return replace(tables, table=table, category=category, team=team, whole=whole, fraction=fraction)
