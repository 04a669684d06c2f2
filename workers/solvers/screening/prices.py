"""What one more place at each resource, in each window, adds to the marginal LP's value."""

from typing import Any

import numpy as np

from workers.solvers.linear import Solution
from workers.solvers.linear.ranging import gains
from workers.solvers.screening.marginal import Marginal
from workers.solvers.search import Search


def publish_prices(marginal: Marginal, solution: Solution, windows: int, search: Search[Any]) -> None:
    """`marginal` holds every window that decides the value. In the rest of the game's `windows`, room is worthless."""
    rows, pools = marginal.capacity, marginal.pools
    steps = np.repeat(1 / pools.unit, rows.shape[1])
    prices = np.zeros((windows, rows.shape[1]))
    prices[pools.part.windows] = gains(marginal.program, solution, rows.ravel(), steps, search).reshape(rows.shape)
    search.prices = prices
