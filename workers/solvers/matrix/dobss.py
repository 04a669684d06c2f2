"""DOBSS, the baseline of Kiekintveld 2009: one integer program that picks every type's reply.

It adds to the program of `game`, for each type and each reply r:

    0 <= best - sum of mix[a] * attacker[a, r] <= 1 - reply[r]
"""

from app.arrays import Floats
from workers.solvers.linear import Builder, milp_then_polish
from workers.solvers.matrix.game import Matrix
from workers.solvers.matrix.minimax import minimax
from workers.solvers.search import Search


def solve(game: Matrix, search: Search[Floats]) -> None:
    game.start_search(search)
    mix = game.add_mix_to(builder := Builder())
    if game.zero_sum:
        minimax(game, search)
    for follower in game.followers:
        reply, _ = follower.add_to(builder, mix)
        best = builder.variables(1, lower=follower.attacker.min(), upper=follower.attacker.max())
        # No reply gives the attacker more than `best`, and the chosen one no less. His payoffs' range, 1, is the big M.
        above, reached = builder.rows(len(reply), lower=0), builder.rows(len(reply), upper=1)
        for rows in (above, reached):
            builder.put(rows, best)
            builder.put_matrix(rows, mix, -follower.attacker.T)
        builder.put(reached, reply)
    game.keep_each(milp_then_polish(builder.build(), search, within=search.tolerance(0)), mix, search)
