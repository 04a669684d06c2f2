"""A matrix game as arrays."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from app.arrays import Floats, Ints
from workers.solvers.linear import Builder, Solution
from workers.solvers.payoffs import TIE
from workers.solvers.search import Search


@dataclass(frozen=True)
class Follower:
    prior: float
    defender: Floats
    """(actions, replies), like the next."""
    attacker: Floats
    """Scaled to [0, 1]."""

    def add_to(self, builder: Builder, mix: Ints) -> tuple[Ints, Ints]:
        """Whole variables for the reply, and (actions, replies) ones for its product with the defender's `mix`."""
        reply = builder.variables(self.defender.shape[1], upper=1, whole=True)
        joint = builder.variables(self.defender.shape, upper=1, gain=self.prior * self.defender)
        for margin, table in ((mix, joint), (reply, joint.T)):
            rows = builder.equations(len(margin), 0)
            builder.put(rows[:, None], table)
            builder.put(rows, margin, -1)
        return reply, joint


@dataclass(frozen=True)
class Matrix:
    followers: list[Follower]

    @property
    def actions(self) -> int:
        return len(self.followers[0].defender)

    def value(self, mix: Floats) -> float:
        total = 0.0
        for follower in self.followers:
            theirs = mix @ follower.attacker
            total += follower.prior * float((mix @ follower.defender)[theirs >= theirs.max() - TIE].max())
        return total

    def open_search(self, search: Search[Floats]) -> tuple[Builder, Ints]:
        """Offers the even mix, and starts a program with variables for the defender's."""
        even = np.full(self.actions, 1 / self.actions)
        search.prove(float(np.max(sum(each.prior * each.defender.max(1) for each in self.followers))))
        search.offer(self.value(even), even.copy)
        search.stage = "solve"
        builder = Builder()
        mix = builder.variables(self.actions, upper=1)
        builder.put(builder.equations(1, 1), mix)
        return builder, mix

    def offer_each(self, solutions: Iterable[Solution], mix: Ints, search: Search[Floats]) -> None:
        for solution in solutions:
            found = solution.values[mix].clip(0, 1)
            search.prove(solution.bound)
            search.prefer(self.value(found), found.copy)
