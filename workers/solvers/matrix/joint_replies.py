"""The best mix against given replies r[k], one for each type (Conitzer and Sandholm 2006).

maximise    sum of prior[k] * mix[a] * defender[k][a, r[k]]
subject to  sum of mix[a] * attacker[k][a, s] <= best[k]        each reply s, with equality for r[k]
            sum of mix[a] = 1
"""

from dataclasses import replace

import numpy as np

from app.arrays import Floats, Ints
from workers.solvers.linear import Basis, Builder, Solution, solve_lp
from workers.solvers.matrix.game import Matrix
from workers.solvers.search import Search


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
        self._program = builder.build()
        self._basis: Basis | None = None

    def solve(self, replies: Ints) -> Solution:
        """Hands the mix to the search, if there is one against which all of these are best."""
        game, row_upper = self._game, self._program.row_upper.copy()
        row_upper[replies] = 0
        objective = np.r_[game.earned[:, replies].sum(1), np.zeros(len(replies))]
        program = replace(self._program, objective=objective, row_upper=row_upper)
        solution = solve_lp(program, self._search, start=self._basis)
        if solution.found:
            self._basis, found = solution.basis, solution.values[self.mix]
            self._search.keep_if_better(game.value(found), found.copy)
        return solution
