"""DOBSS, the baseline of Kiekintveld 2009: the program of `game`, with its big-M rows, as one integer program.

Our big M is the range of the attacker's payoffs. In a zero-sum game, one more LP first gives the certificate.
"""

from app.base.arrays import Floats
from workers.solvers.linear import Builder, milp_then_polish
from workers.solvers.matrix.game import Matrix, add_reply
from workers.solvers.matrix.minimax import minimax
from workers.solvers.search import Search


def solve(game: Matrix, search: Search[Floats]) -> None:
    game.start_search(search)
    mix = game.add_mix_to(builder := Builder())
    if game.zero_sum:
        minimax(game, search)
    for follower in game.followers:
        reply, _ = add_reply(builder, mix, follower.prior * follower.defender)
        follower.add_big_m_rows(builder, mix, reply)
    for solution in milp_then_polish(builder.build(), search, within=search.tolerance(0)):
        found = solution.values[mix].clip(0, 1)
        if not game.too_wide:
            search.prove(solution.bound)
        search.keep_unless_worse(game.value(found, favoured=True), found.copy)
