"""The best mix against given replies r[k], one for each type (Conitzer and Sandholm 2006), each made strictly best.

    maximise    sum of prior[k] * earned[k]
    subject to  earned[k] <= sum of mix[a] * defender[k][a, s]              r[k] and each of its twins s
                sum of mix[a] * attacker[k][a, r[k]] = best[k]
                sum of mix[a] * attacker[k][a, s] + lead <= best[k]         each rival s of r[k]
                sum of mix[a] = 1

With `lead` at the margin this gives the mix, and with `lead` at 0 the bound. Maximising `lead` instead gives an anchor
(see `workers.solvers.replies`), or shows that these replies are never all strictly best.
"""

from dataclasses import dataclass, replace

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from workers.solvers import tolerances
from workers.solvers.linear import Basis, Builder, Program, Solution, solve_lp
from workers.solvers.matrix.game import Matrix
from workers.solvers.replies import anchor_share
from workers.solvers.search import Search


@dataclass(frozen=True)
class Settled:
    """What is known of some replies once their best mix has been handed to the search."""

    bound: float
    """On the mixes against which they are all strictly best."""
    types: Mask
    """(types,): the bound holds whatever the other types reply."""


class JointReplyLP:
    """That program, kept warm from one set of replies to the next. Replies are numbered through all the types."""

    def __init__(self, game: Matrix, search: Search[Floats]) -> None:
        self._game, self._search, builder = game, search, Builder()
        self.mix = builder.variables(game.actions, upper=1)
        # These rows come first, so that each has its reply's number.
        for follower in game.followers:
            rows = builder.rows(follower.defender.shape[1], lower=0)
            builder.put(rows, builder.variables(1, lower=-1, upper=1))
            builder.put_matrix(rows, self.mix, -follower.attacker.T)
        builder.put(builder.equations(1, 1), self.mix)
        # A reply with no twin needs no variable `earned`: its payoffs go straight into the objective.
        self._twinned = np.concatenate([follower.twinned for follower in game.followers])
        self._earned = builder.variables(len(game.followers), lower=-1, upper=1)
        self._twin_rows = builder.rows(int(self._twinned.sum()))
        builder.put(self._twin_rows, self._earned[game.type_of[self._twinned]])
        builder.put_matrix(self._twin_rows, self.mix, -game.earned[:, self._twinned].T)
        self._program = builder.build()
        self._basis: Basis | None = None

    def with_margin(self, replies: Ints) -> Solution:
        """Hands the search the best mix with the usual margin, if there is one. The answer's bound is for no margin."""
        solution = self._solve(self._for(replies, tolerances.MARGIN))
        return replace(solution, bound=self._for(replies, 0).bound_from(solution.duals) if solution.found else np.inf)

    def settle(self, replies: Ints) -> Settled:
        """Hands the search the best mix against these replies, with as much of the usual margin as the gap allows."""
        search, every = self._search, np.ones(len(replies), bool)
        anchor = self.with_margin(replies)
        if search.settles(anchor.bound):
            return Settled(anchor.bound, every)
        best = self._solve(self._for(replies, 0))
        if not best.found or search.settles(best.bound):
            return Settled(best.bound, every)
        if not anchor.found and (anchor := self._widest(replies)).bound <= tolerances.NO_LEAD:
            tied = self._game.type_of[np.flatnonzero(anchor.duals[: len(self._twinned)])]
            return Settled(-np.inf, np.isin(np.arange(len(replies)), tied))
        self._blend(replies, best.values[self.mix], anchor.values[self.mix])
        search.approach(best.objective_value)
        return Settled(best.bound, every)

    def _blend(self, replies: Ints, best: Floats, anchor: Floats) -> None:
        game, search = self._game, self._search
        twins, rivals = game.twins(replies), game.rivals(replies)

        def worth(mix: Floats) -> Floats:
            return np.minimum.reduceat(np.where(twins, mix @ game.earned, np.inf), game.first_reply)

        def excess(mix: Floats) -> Floats:
            each_type = zip(game.followers, replies - game.first_reply, strict=True)
            return np.hstack([each.outcomes(mix).excess(reply) for each, reply in each_type])[:, rivals]

        # A tie with a reply that is as good for the defender does no harm, and breaking it may cost something.
        harmful = best @ game.earned < worth(best)[game.type_of] - tolerances.ROUNDING
        self._solve(self._for(replies, np.where(harmful, tolerances.MARGIN, 0)))
        if not search.settles(value := worth(best).sum()):
            share = anchor_share(excess(best), excess(anchor), value - worth(anchor).sum(), search.tolerance(value))
            self._keep(best + share * (anchor - best))

    def _widest(self, replies: Ints) -> Solution:
        """The mix under which the replies lead their rivals by most."""
        program = self._for(replies, 0)
        builder = Builder.extending(replace(program, objective=0 * program.objective))
        lead = builder.variables(1, lower=-tolerances.BEYOND_PAYOFFS, upper=tolerances.BEYOND_PAYOFFS, objective=1)
        builder.put(np.flatnonzero(self._game.rivals(replies)), lead, -1)
        return solve_lp(builder.build(), self._search).required()

    def _for(self, replies: Ints, margin: Floats | float) -> Program:
        game, program, twins = self._game, self._program, self._game.twins(replies)
        row_lower, row_upper = program.row_lower.copy(), program.row_upper.copy()
        row_lower[: len(twins)] = np.where(twins, -np.inf, margin * game.rivals(replies))
        row_lower[replies] = row_upper[replies] = row_upper[self._twin_rows[twins[self._twinned]]] = 0
        objective, alone = np.zeros(len(program.objective)), ~self._twinned[replies]
        objective[self.mix], objective[self._earned] = game.earned[:, replies[alone]].sum(1), ~alone
        return replace(program, objective=objective, row_lower=row_lower, row_upper=row_upper)

    def _solve(self, program: Program) -> Solution:
        solution = solve_lp(program, self._search, start=self._basis)
        if solution.found:
            self._basis = solution.basis
            self._keep(solution.values[self.mix])
        return solution

    def _keep(self, mix: Floats) -> None:
        self._search.keep_if_better(self._game.value(mix), mix.copy)
