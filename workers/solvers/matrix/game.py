"""A matrix game as arrays.

Both integer programs start from `add_reply`, for each type k:

    maximise    sum of prior[k] * defender[k][a, r] * joint[k][a, r]
    subject to  sum over r of joint[k][a, r] = mix[a],   sum of mix[a] = 1
                sum over a of joint[k][a, r] = reply[k][r], each 0 or 1

`add_big_m_rows` makes the reply a best one, with a row for each reply r:

    0 <= best - sum of mix[a] * attacker[a, r] <= 1 - reply[r]
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from workers.solvers import tolerances
from workers.solvers.linear import Builder
from workers.solvers.payoffs import too_wide
from workers.solvers.replies import Outcomes, finest, twin_labels
from workers.solvers.search import Certificate, Search


@dataclass(frozen=True)
class Follower:
    """One type of attacker."""

    prior: float
    defender: Floats
    """(actions, replies), like the next."""
    attacker: Floats
    """Scaled to a range of 1, within [-1, 1]."""
    opposed: bool
    """Whether he wins just what the defender loses."""

    @cached_property
    def finest(self) -> float:
        return finest(self.attacker)

    @cached_property
    def labels(self) -> Ints:
        """(replies,): a number that twins share, which are replies with the same payoffs for him."""
        return twin_labels(self.attacker, tolerances.SURE_TIE * tolerances.STRICT_SHARE * self.finest)

    @cached_property
    def twinned(self) -> Mask:
        """(replies,): those that have a twin."""
        return np.asarray(np.bincount(self.labels)[self.labels] > 1)

    def outcomes(self, mix: Floats) -> Outcomes:
        return Outcomes(mix @ self.defender, mix @ self.attacker, mix @ abs(self.attacker), self.finest)

    def reply(self, mix: Floats, favoured: bool = False) -> int:
        return int((mix @ self.defender).argmin()) if self.opposed else self.outcomes(mix).reply(favoured)

    def add_big_m_rows(self, builder: Builder, mix: Ints, reply: Ints) -> Ints:
        """Returns the variable `best`. His payoffs' range, 1, is the big M."""
        best = builder.variables(1, lower=self.attacker.min(), upper=self.attacker.max())
        above, reached = builder.rows(len(reply), lower=0), builder.rows(len(reply), upper=1)
        for rows in (above, reached):
            builder.put(rows, best)
            builder.put_matrix(rows, mix, -self.attacker.T)
        builder.put(reached, reply)
        return best


@dataclass(frozen=True)
class Matrix:
    """The types that have any probability."""

    followers: list[Follower]

    @property
    def actions(self) -> int:
        return len(self.followers[0].defender)

    @property
    def joint_replies(self) -> int:
        return math.prod(follower.defender.shape[1] for follower in self.followers)

    @cached_property
    def earned(self) -> Floats:
        """(actions, the replies of every type): the defender's payoffs, weighted by the priors."""
        return np.hstack([follower.prior * follower.defender for follower in self.followers])

    @cached_property
    def first_reply(self) -> Ints:
        """(types,): where each one's columns of `earned` begin."""
        return np.cumsum([0, *(follower.defender.shape[1] for follower in self.followers[:-1])])

    @cached_property
    def type_of(self) -> Ints:
        """(the replies of every type,)"""
        return np.repeat(np.arange(len(self.followers)), [each.defender.shape[1] for each in self.followers])

    @cached_property
    def _labels(self) -> Ints:
        return np.concatenate([follower.labels for follower in self.followers])

    def twins(self, replies: Ints) -> Mask:
        """(the replies of every type,): these replies, one for each type, and their twins."""
        return np.asarray(self._labels == self._labels[replies][self.type_of])

    def rivals(self, replies: Ints) -> Mask:
        """Likewise, those that they must beat by a margin. An opposed type's ties cost the defender nothing."""
        return np.asarray(~self.twins(replies) & ~np.array([each.opposed for each in self.followers])[self.type_of])

    def replies(self, mix: Floats) -> Ints:
        """(types,): each one's reply, numbered through all the types."""
        return np.asarray(self.first_reply + [follower.reply(mix) for follower in self.followers], np.int64)

    def value(self, mix: Floats, favoured: bool = False) -> float:
        """Ties go against the defender, unless she is `favoured`."""
        return sum(each.prior * float(mix @ each.defender[:, each.reply(mix, favoured)]) for each in self.followers)

    @property
    def zero_sum(self) -> bool:
        return all(follower.opposed for follower in self.followers)

    @property
    def too_wide(self) -> bool:
        return any(too_wide(follower.attacker) for follower in self.followers)

    def certify(self, replies: Sequence[Floats], search: Search[Floats]) -> None:
        """In a zero-sum game, any mix of replies for each type bounds the value."""
        mixes = np.hstack([mix / mix.sum() for mix in replies])
        attack = mixes * np.array([each.prior for each in self.followers])[self.type_of]
        search.certify(float((self.earned @ mixes).max()), lambda: Certificate(attack, np.zeros(0)))

    def start_search(self, search: Search[Floats]) -> None:
        """Keeps the even mix, and proves the bounds that need no program."""
        even = np.full(self.actions, 1 / self.actions)
        search.prove(float(np.max(sum(each.prior * each.defender.max(1) for each in self.followers))))
        if self.zero_sum:
            self.certify([np.ones(each.defender.shape[1]) for each in self.followers], search)
        search.keep_if_better(self.value(even, search.favoured), even.copy)
        search.stage = "solve"

    def add_mix_to(self, builder: Builder) -> Ints:
        """Variables for the defender's mix."""
        mix = builder.variables(self.actions, upper=1)
        builder.put(builder.equations(1, 1), mix)
        return mix


def add_reply(builder: Builder, mix: Ints, earned: Floats, total: Floats | float = 1.0) -> tuple[Ints, Ints]:
    """Whole variables for one type's reply, and (actions, replies) ones for its product with the defender's `mix`.

    `earned` is the objective of the latter. A mix in other coordinates sums to 1 when they are weighted by `total`.
    """
    reply = builder.variables(earned.shape[1], upper=1, integer=True)
    joint = builder.variables(earned.shape, upper=1, objective=earned)
    for margin, table, weights in ((mix, joint, 1.0), (reply, joint.T, total)):
        rows = builder.equations(len(margin), 0)
        builder.put(rows[:, None], table, weights)
        builder.put(rows, margin, -1)
    return reply, joint
