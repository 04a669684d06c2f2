"""The integer program of `auto` for several types: that of `game`, with these rows for each type.

    sum of joint[a, r] * (attacker[a, r] - attacker[a, s]) >= 0     replies r and s
    earned[r] <= sum of joint[a, r] * defender[a, s]                twins r and s; `earned` is r's part of the objective
    reply[r] <= side[h],   reply[s] <= 1 - side[h]                  r and s tie on a plane h that other pairs share

The last rows keep two types from breaking the same tie in opposite ways, which no margin could make them do. If the
pairs of replies are too many, big-M rows stand in for the first rows and the last are left out.
"""

import numpy as np

from app.base.arrays import Floats, Ints
from workers.solvers import tolerances
from workers.solvers.linear import Builder
from workers.solvers.matrix import tuning
from workers.solvers.matrix.game import Follower, Matrix
from workers.solvers.replies import twin_labels

Known = list[tuple[Ints, Floats | float]]
"""Variables, and their values in the hint."""


def pairs_program(game: Matrix, best: Floats) -> tuple[Builder, Ints, Floats]:
    """The program, its variables for the replies of every type, and the mix `best` as a hint for it."""
    builder, replies = Builder(), []
    mix = game.add_mix_to(builder)
    known: Known = [(mix, best)]
    few = sum(each.attacker.size * each.attacker.shape[1] for each in game.followers) <= tuning.MOST_PAIR_ENTRIES
    for follower in game.followers:
        (reply, joint), taken = follower.add_to(builder, mix, ~follower.twinned), follower.reply(best)
        known += [(reply[taken], 1), (joint[:, taken], best), *_add_twins(builder, follower, joint, best)]
        replies.append(reply)
        if not few:
            known.append((follower.add_big_m_rows(builder, mix, reply), (best @ follower.attacker).max()))
        for number, column in enumerate(joint.T if few else ()):
            leads = follower.attacker[:, number] - follower.attacker.T
            builder.put_matrix(builder.rows(len(leads), lower=0), column, leads)
    reply = np.concatenate(replies)
    known += _add_sides(builder, game, reply, best) if few else []
    hint = np.zeros(len(builder.build().objective))
    for variables, values in known:
        hint[variables] = values
    return builder, reply, hint


def _add_twins(builder: Builder, follower: Follower, joint: Ints, best: Floats) -> Known:
    known: Known = []
    for reply in np.flatnonzero(follower.twinned).tolist():
        payoffs = follower.defender.T[follower.labels == follower.labels[reply]]
        earned = builder.variables(1, lower=-1, upper=1, objective=follower.prior)
        builder.put_matrix(rows := builder.rows(len(payoffs), lower=0), joint[:, reply], payoffs)
        builder.put(rows, earned, -1)
        known.append((earned, (payoffs @ best).min() * (reply == follower.reply(best))))
    return known


def _add_sides(builder: Builder, game: Matrix, reply: Ints, best: Floats) -> Known:
    attacker = np.hstack([follower.attacker for follower in game.followers])
    each_type = zip(game.followers, game.first_reply, strict=True)
    pairs = [np.array(np.triu_indices(len(each.labels), 1)) + first for each, first in each_type if not each.opposed]
    one, other = np.hstack(pairs)
    planes = attacker[:, one] - attacker[:, other]
    # Each plane is scaled so that it is the same whichever pair it comes from, and `one` is on its positive side.
    sizes = np.abs(planes).max(0)
    one, other, planes = (each[..., sizes > tolerances.MARGIN] for each in (one, other, planes))
    if not len(one):
        return []
    signs = np.sign(np.random.default_rng(0).random(game.actions) @ planes)
    one, other = np.where(signs < 0, [other, one], [one, other])
    labels = twin_labels(planes := planes * np.where(signs < 0, -1, 1) / np.abs(planes).max(0))
    shared = np.bincount(labels)[labels] > 1
    _, first, plane = np.unique(labels[shared], return_index=True, return_inverse=True)
    side = builder.variables(len(first), upper=1)
    for replies, sign, limit in ((one, -1, 0), (other, 1, 1)):
        builder.put(rows := builder.rows(len(plane), upper=limit), reply[replies[shared]])
        builder.put(rows, side[plane], sign)
    return [(side, (best @ planes[:, shared][:, first] > 0).astype(float))]
