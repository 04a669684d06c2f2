"""With one attacker type, an LP for each of his actions (Conitzer and Sandholm 2006), most promising first.

With several, DOBSS with its big-M rows replaced by one for each pair of replies, which relaxes far less.
"""

from dataclasses import replace

import numpy as np

from app.arrays import Floats, Ints
from workers.solvers.linear import Builder, milp_then_polish, solve_lp
from workers.solvers.matrix.game import Matrix
from workers.solvers.search import Search


def solve(game: Matrix, search: Search[Floats]) -> None:
    builder, mix = game.open_search(search)
    if len(game.followers) == 1:
        _reply_by_reply(game, builder, mix, search)
        return
    for follower in game.followers:
        _, joint = follower.add_to(builder, mix)
        for reply, column in enumerate(joint.T):
            leads = follower.attacker[:, reply] - follower.attacker.T
            builder.put_matrix(builder.rows(len(leads), lower=0), column, leads)
    game.offer_each(milp_then_polish(builder.build(), search, within=search.tolerance(0)), mix, search)


def _reply_by_reply(game: Matrix, builder: Builder, mix: Ints, search: Search[Floats]) -> None:
    (follower,), bounds = game.followers, game.followers[0].defender.max(0)
    rows = builder.rows(len(bounds), lower=0)
    builder.put(rows, builder.variables(1, upper=1))
    builder.put_matrix(rows, mix, -follower.attacker.T)
    program, basis = builder.build(), None
    for reply in np.argsort(-bounds).tolist():
        if search.settles(bounds[reply]):
            return
        row_upper = program.row_upper.copy()
        row_upper[rows[reply]] = 0
        own = replace(program, gain=np.r_[follower.defender[:, reply], 0], row_upper=row_upper)
        solution = solve_lp(own, search, start=basis)
        if solution.found:
            basis = solution.basis
            search.offer(game.value(solution.values[mix]), solution.values[mix].copy)
        bounds[reply] = min(bounds[reply], solution.bound)
        search.prove(max(float(bounds.max()), search.value))
