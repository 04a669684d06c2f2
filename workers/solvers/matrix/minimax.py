"""A zero-sum game with any number of attacker types is one linear program.

maximise    sum of prior[k] * worst[k]
subject to  worst[k] <= sum of mix[a] * defender[k][a, r]     each type k and reply r; the duals are the attack
            sum of mix[a] = 1
"""

import numpy as np

from app.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.linear import Builder, solve_lp
from workers.solvers.matrix.game import Matrix
from workers.solvers.search import Search


def minimax(game: Matrix, search: Search[Floats]) -> Floats:
    """Certifies the bound, and returns the mix that attains it."""
    builder, replies, limit = Builder(), [], tolerances.BEYOND_PAYOFFS
    mix = game.add_mix_to(builder)
    for follower in game.followers:
        replies.append(rows := builder.rows(follower.defender.shape[1], upper=0))
        builder.put(rows, builder.variables(1, lower=-limit, upper=limit, objective=follower.prior))
        builder.put_matrix(rows, mix, -follower.defender.T)
    solution = solve_lp(builder.build(), search, method="dual").required()
    attacks = [np.maximum(solution.duals[rows], 0) for rows in replies]
    # A type too unlikely to get duals may reply in any way.
    game.certify([attack if attack.any() else attack + 1 for attack in attacks], search)
    found: Floats = solution.values[mix] / solution.values[mix].sum()
    return found
