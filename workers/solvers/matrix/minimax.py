"""A zero-sum game with any number of attacker types is one linear program.

maximise    sum of prior[k] * worst[k]
subject to  worst[k] <= sum of mix[a] * defender[k][a, r]     each type k and reply r; the duals are the attack
            sum of mix[a] = 1

A reply that no mix does much against leaves many mixes optimal. Of those, `solve` takes the one that is best against
the other replies, worst first (`leximin`).
"""

import numpy as np
import scipy.sparse as sp

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.leximin import TIME_SHARE, Targets, is_only_optimum, least_of, leximin
from workers.solvers.linear import Builder, solve_lp
from workers.solvers.matrix.game import Matrix
from workers.solvers.search import Search


def solve(game: Matrix, search: Search[Floats]) -> None:
    found, only = minimax(game, search)
    search.keep_if_better(game.value(found), found.copy)
    if not only and (better := _best_against_the_rest(game, found, search)) is not None:
        search.keep_unless_worse(game.value(better), better.copy)


def minimax(game: Matrix, search: Search[Floats]) -> tuple[Floats, bool]:
    """Certifies the bound. Returns a mix that attains it, and whether no other does."""
    builder, replies, limit = Builder(), [], tolerances.BEYOND_PAYOFFS
    mix = game.add_mix_to(builder)
    for follower in game.followers:
        replies.append(rows := builder.rows(follower.defender.shape[1], upper=0))
        builder.put(rows, builder.variables(1, lower=-limit, upper=limit, objective=follower.prior))
        builder.put_matrix(rows, mix, -follower.defender.T)
    solution = solve_lp(program := builder.build(), search, method="dual").required()
    attacks = [np.maximum(solution.duals[rows], 0) for rows in replies]
    # A type too unlikely to get duals may reply in any way.
    game.certify([attack if attack.any() else attack + 1 for attack in attacks], search)
    return solution.values[mix] / solution.values[mix].sum(), is_only_optimum(program, solution)


def _best_against_the_rest(game: Matrix, optimal: Floats, search: Search[Floats]) -> Floats | None:
    """A mix that keeps each type's worst case, and raises the payoffs of his other replies."""
    table = np.hstack([follower.defender for follower in game.followers])
    type_ = np.repeat(np.arange(len(game.followers)), [follower.defender.shape[1] for follower in game.followers])
    stake, builder = np.ptp(table, axis=0), Builder()
    game.add_mix_to(builder)
    replies = Targets(
        base=np.zeros(len(type_)),
        gains=sp.csr_array(table.T),
        stake=stake,
        least=least_of(type_, optimal @ table),
        group=type_,
        weight=np.array([follower.prior for follower in game.followers])[type_],
    )
    search.stage = "spare"
    raised = leximin(builder.build(), replies, search.for_at_most(TIME_SHARE * search.seconds_left))
    search.check()
    return raised.values / raised.values.sum() if raised else None
