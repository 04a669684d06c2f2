"""Good mixes for a general-sum game with several types, quickly and with no proof.

Many random mixes are valued at once. The best are each polished by the LP of the replies that they draw. Where that LP
is held back by a tie, the type changes to the other reply, for as long as that gains.
"""

import numpy as np

from app.base.arrays import Floats, Ints
from workers.solvers import tolerances
from workers.solvers.matrix import tuning
from workers.solvers.matrix.game import Matrix
from workers.solvers.matrix.joint_replies import JointReplyLP
from workers.solvers.search import Search


class Sampling:
    """The search, which remembers the replies that it has polished."""

    def __init__(self, game: Matrix, lp: JointReplyLP, search: Search[Floats]) -> None:
        self._game, self._search, self._lp = game, search, lp
        self._rng = np.random.default_rng(0)
        self._tried: set[bytes] = set()
        self._count = int(np.clip(tuning.SAMPLE_WORK // game.earned.size, *tuning.SAMPLES))

    def run(self, rounds: int) -> None:
        for _ in range(rounds):
            values, replies = self._valued(self._mixes())
            _, first = np.unique(replies[order := np.argsort(-values)], axis=0, return_index=True)
            fresh = (each for each in replies[order[np.sort(first)]] if each.tobytes() not in self._tried)
            for _, start in zip(range(tuning.POLISHED), fresh, strict=False):
                if self._search.closed:
                    return
                self._climb(start)

    def _mixes(self) -> Floats:
        """(samples, actions): on a few actions or on many; half of them are steps away from the best so far."""
        assert self._search.best is not None
        rng, count, actions = self._rng, self._count, self._game.actions
        support = np.geomspace(1, 4 * actions, count)[:, None]
        mixes = rng.gamma(support / actions, size=(count, actions)) + tolerances.TINY
        mixes /= mixes.sum(1, keepdims=True)
        step = rng.random((len(mixes[::2]), 1)) ** 2
        mixes[::2] = step * mixes[::2] + (1 - step) * self._search.best.build()
        return mixes

    def _valued(self, mixes: Floats) -> tuple[Floats, Ints]:
        """(samples,) values and (samples, types) replies, with ties broken anyhow."""
        game = self._game
        replies = np.stack([(mixes @ each.attacker).argmax(1) for each in game.followers], 1) + game.first_reply
        return np.take_along_axis(mixes @ game.earned, replies, 1).sum(1), replies

    def _climb(self, replies: Ints) -> None:
        reached, neighbours = -np.inf, [replies]
        while neighbours:
            replies = neighbours.pop()
            if replies.tobytes() in self._tried:
                continue
            self._tried.add(replies.tobytes())
            solution = self._lp.with_margin(replies)
            if solution.objective_value > reached + tolerances.IMPROVEMENT:
                reached = solution.objective_value
                neighbours = self._across_ties(replies, solution.values[self._lp.mix], solution.duals)

    def _across_ties(self, replies: Ints, mix: Floats, duals: Floats) -> list[Ints]:
        """These replies with one changed to another whose row binds. Those that cost least at this mix come last."""
        game = self._game
        tied = np.setdiff1d(np.flatnonzero(np.abs(duals[: len(game.type_of)]) > tolerances.DUST), replies)
        types, earned = game.type_of[tied], mix @ game.earned
        order = np.argsort(earned[tied] - earned[replies[types]])[-tuning.TIES_TRIED :]
        return [np.where(np.arange(len(replies)) == types[each], tied[each], replies) for each in order]
