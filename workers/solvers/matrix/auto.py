"""Watchbill's own solver for matrix games.

A zero-sum game is one LP. With one attacker type there is an LP for each of his actions (`joint_replies`), most
promising first. With several, `sampling` finds a good mix, and then comes DOBSS with its big-M rows replaced by one for
each pair of replies, which relaxes far less: first as an LP, for the bound. Payoffs of a low rank make that program far
smaller (`projection`). Where payoffs are too wide for it, there is an LP for each of a few joint replies.

The integer program (`pairs`) lets replies tie with their rivals, so its answer is only a proposal. The LP of those
replies gives them a margin, or shows that they can have none. A row then excludes them, and the program is solved again
if it could still do better.
"""

import math
from contextlib import suppress
from itertools import product

import numpy as np

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.linear import NumericalTrouble, solve_lp, solve_milp
from workers.solvers.matrix import minimax, tuning
from workers.solvers.matrix.game import Matrix
from workers.solvers.matrix.joint_replies import JointReplyLP
from workers.solvers.matrix.pairs import pairs_program
from workers.solvers.matrix.projection import project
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
    lp, rounds = JointReplyLP(game, search), 1 + int(math.log2(game.joint_replies)) // tuning.BITS_A_ROUND
    Sampling(game, lp, search).run(min(rounds, tuning.MOST_ROUNDS))
    assert search.best is not None
    lp.settle(game.replies(search.best.build()))
    if search.exhausts(search.bound):
        return
    search.stage = "relax"
    builder, reply, hint = pairs_program(game, project(game, search), search.best.build())
    if not game.too_wide:
        program = builder.build()
        # Near ties can defeat this LP, and the integer program does not need it.
        with suppress(NumericalTrouble):
            search.prove(solve_lp(program, search, method=program.quickest_method).required().bound)
    search.stage, excluded = "solve", -math.inf
    while not search.exhausts(search.bound):
        # It stops a little early, so that there is time to give its answer a margin.
        seconds, within = (
            search.seconds_left - min(tuning.SECONDS_TO_SETTLE, search.seconds_left / 10),
            search.tolerance(0),
        )
        found = solve_milp(builder.build(), search, seconds=seconds, within=within, hint=hint, engine="highs")
        if not game.too_wide:
            search.prove(max(found.bound, excluded, search.value))
        if found.found:
            settled = lp.settle(replies := np.flatnonzero(found.values[reply]))
            excluded = max(excluded, settled.bound)
            taken = game.twins(replies) & settled.types[game.type_of]
            builder.put(builder.rows(1, upper=settled.types.sum() - 1), reply[taken])
        # What the integer program promised beyond these replies' own LP, if it is this little, is its own slack.
        if found.bound < max(excluded, search.value) + within + tolerances.BIG_M_SLACK or found.bound == -math.inf:
            if not game.too_wide:
                search.prove(max(excluded, search.value))
            return


def _reply_by_reply(game: Matrix, search: Search[Floats]) -> None:
    each_type = (np.unique(follower.labels, return_index=True)[1] for follower in game.followers)
    lp, joint = JointReplyLP(game, search), np.array(list(product(*each_type))) + game.first_reply
    bounds = game.earned[:, joint].sum(2).max(0)
    for replies in np.argsort(-bounds).tolist():
        if not search.exhausts(bounds[replies]):
            bounds[replies] = min(bounds[replies], lp.settle(joint[replies]).bound)
        search.prove(max(float(bounds.max()), search.value), error=tolerances.DUALITY_ERROR)
