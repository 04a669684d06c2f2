"""Plans that put identical units on posts."""

from dataclasses import dataclass

import numpy as np

from app.base import Json
from app.base.arrays import Ints
from app.plans.draw.comb import comb
from app.plans.draw.plan import Plan, ShuffledPlan, listed
from app.plans.draw.rounding import ONE


@dataclass(frozen=True, kw_only=True)
class PostsPlan(ShuffledPlan):
    """The plan of an externalities game. Each option is a post."""

    posts: list[str]
    """(options,)"""

    def deployment(self, options: Ints) -> Json:
        return {"posts": [self.posts[option] for option in options.tolist()]}


@dataclass(frozen=True, kw_only=True)
class CombPlan(Plan):
    """Comb sampling in a fresh order each time. In a fixed order, one guard seen would give away the rest."""

    posts: list[str]
    fraction: Ints
    """(posts,): coverage, in multiples of 1 / ONE."""

    def rows(self, window: int | None) -> int:
        return -(-int(self.fraction.sum()) // ONE)

    def effort(self, window: int | None) -> int:
        return self.rows(window) + len(self.posts) // 20

    def sample(self, rng: np.random.Generator, count: int, window: int | None) -> bytes:
        orders = (rng.permutation(len(self.posts)) for _ in range(count))
        chosen = (np.sort(order[comb(self.fraction[order], 0 * order, rng)]) for order in orders)
        return listed({"posts": [self.posts[post] for post in posts.tolist()]} for posts in chosen)
