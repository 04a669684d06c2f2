"""A staffing game as arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from workers.solvers import tolerances
from workers.solvers.coverage.game import Fleet
from workers.solvers.search import Search
from workers.solvers.timelines import always

Lotteries = list[dict[int, float]]
"""For each unit, its chance of each option."""


@dataclass(frozen=True, kw_only=True)
class Staffing:
    """What may be bought, at what cost, and the coverage that it must give."""

    fleet: Fleet
    """With as many units of each type as could be of use."""
    schedule: Ints
    """(options,)"""
    costs: Floats
    """(types,)"""
    required: Floats
    """(targets,)"""

    @cached_property
    def price(self) -> Floats:
        """(options,)"""
        return self.costs[self.fleet.type]

    @cached_property
    def bargains(self) -> Ints:
        """Each schedule's cheapest option. A unit that always takes one schedule need be of no other type."""
        order = np.argsort(self.price, kind="stable")
        return np.sort(order[np.unique(self.schedule[order], return_index=True)[1]])

    def greedy_cover(self, targets: Mask) -> Ints:
        """Again and again, the option with most new targets for its cost (Chvatal 1979)."""
        covers, price, bare, chosen = self.fleet.covers[self.bargains], self.price[self.bargains], targets.copy(), []
        while bare.any():
            chosen.append(self.bargains[(covers @ bare / np.maximum(price, tolerances.FREE)).argmax()])
            bare[self.fleet.targets_of(chosen[-1])] = False
        return np.array(chosen, np.int64)

    def keep_cover(self, options: Ints, search: Search[Any]) -> None:
        search.keep_if_better(-float(self.price[options].sum()), lambda: always(options))

    def start_search(self, search: Search[Any]) -> Ints:
        """Keeps the strategy that covers everything, always."""
        cover = self.greedy_cover(self.required > 0)
        search.prove(0.0)
        self.keep_cover(cover, search)
        return cover
