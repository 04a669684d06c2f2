"""Watchbill's own solver for matrix games.

A zero-sum game is one LP. With one attacker type there is an LP for each of his actions (`joint_replies`), most
promising first. With several, `sampling` finds a good mix, and then comes DOBSS with its big-M rows replaced by one for
each pair of replies, which relaxes far less: first as an LP, for the bound. Where payoffs are too wide for that, there
is an LP for each of a few joint replies.

The rows that `_pair_by_pair` adds to the program of `game`, if not too many, for each type and replies r and s:

    sum of joint[a, r] * (attacker[a, r] - attacker[a, s]) >= 0
"""

import math
from itertools import product

import numpy as np

from app.arrays import Floats, Ints
from workers.solvers import tolerances
from workers.solvers.linear import Builder, milp_then_polish, solve_lp
from workers.solvers.matrix import minimax, tuning
from workers.solvers.matrix.game import Matrix
from workers.solvers.matrix.joint_replies import JointReplyLP
from workers.solvers.matrix.sampling import Sampling
from workers.solvers.search import Search


def solve(game: Matrix, search: Search[Floats]) -> None:
    game.start_search(search)
    few = game.joint_replies <= tuning.FEW_JOINT_REPLIES
    if game.zero_sum:
        minimax.solve(game, search)
    elif len(game.followers) == 1 or (few and (game.too_wide or search.finest < tuning.FINE_PAYOFF)):
        _reply_by_reply(game, search)
    else:
        _pair_by_pair(game, search)


def _pair_by_pair(game: Matrix, search: Search[Floats]) -> None:
    Sampling(game, search).run(min(1 + int(math.log2(game.joint_replies)) // tuning.BITS_A_ROUND, tuning.MOST_ROUNDS))
    if search.closed:
        return
    assert search.best is not None
    builder, best, search.stage = Builder(), search.best.build(), "relax"
    mix, known = game.add_mix_to(builder), list[tuple[Ints, Floats | float]]()
    few = sum(each.attacker.size * each.attacker.shape[1] for each in game.followers) <= tuning.MOST_PAIR_ENTRIES
    for follower in game.followers:
        (reply, joint), taken = follower.add_to(builder, mix), follower.reply(best)
        known += [(reply[taken], 1), (joint[:, taken], best)]
        if not few:
            known.append((follower.add_big_m_rows(builder, mix, reply), (best @ follower.attacker).max()))
        for number, column in enumerate(joint.T if few else ()):
            leads = follower.attacker[:, number] - follower.attacker.T
            builder.put_matrix(builder.rows(len(leads), lower=0), column, leads)
    program = builder.build()
    if not game.too_wide:
        search.prove(solve_lp(program, search, method=program.quickest_method).required().bound)
    hint, search.stage = np.zeros(len(program.objective)), "solve"
    for variables, values in [(mix, best), *known]:
        hint[variables] = values
    if not search.closed:
        game.keep_each(milp_then_polish(program, search, within=search.tolerance(0), hint=hint), mix, search)


def _reply_by_reply(game: Matrix, search: Search[Floats]) -> None:
    each_type = (range(follower.defender.shape[1]) for follower in game.followers)
    lp, joint = JointReplyLP(game, search), np.array(list(product(*each_type))) + game.first_reply
    bounds = game.earned[:, joint].sum(2).max(0)
    for replies in np.argsort(-bounds).tolist():
        if search.settles(bounds[replies]):
            return
        bounds[replies] = min(bounds[replies], lp.solve(joint[replies]).bound)
        search.prove(max(float(bounds.max()), search.value), error=tolerances.DUALITY_ERROR)
