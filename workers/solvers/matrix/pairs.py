"""The integer program of `auto` for several types: that of `game`, with these rows for each type.

    sum of joint[c, r] * (attacker[c, r] - attacker[c, s]) >= 0     replies r and s
    sum of joint[c, r] * facets[f, c] >= 0                          each reply r and facet f
    earned[r] <= sum of joint[c, r] * defender[c, s]                twins r and s; `earned` is r's part of the objective
    reply[r] <= side[h],   reply[s] <= 1 - side[h]                  r and s tie on a plane h that other pairs share

Its relaxation is the convex hull of each type's best-response regions (Yin and Tambe 2012; Casorrán et al. 2019). The
sums are over the coordinates c of a `projection`, and the mix's `point` in those takes its place. Where there is a
coordinate for each action, the point is the mix and there are no facets.

The last rows keep two types from breaking the same tie in opposite ways, which no margin could make them do. If the
pairs of replies are too many, big-M rows stand in for the first two sets of rows and the last are left out.
"""

import numpy as np

from app.base.arrays import Floats, Ints
from workers.solvers import tolerances
from workers.solvers.linear import Builder
from workers.solvers.matrix import tuning
from workers.solvers.matrix.game import Follower, Matrix, add_reply
from workers.solvers.matrix.projection import Projection
from workers.solvers.replies import twin_labels

Known = list[tuple[Ints, Floats | float]]
"""Variables, and their values in the hint."""


def pairs_program(game: Matrix, projection: Projection, best: Floats) -> tuple[Builder, Ints, Floats]:
    """The program, its variables for the replies of every type, and the mix `best` as a hint for it."""
    builder, replies = Builder(), []
    mix = game.add_mix_to(builder)
    point, best_point = _add_point(builder, projection, mix), best @ projection.points
    known: Known = [(mix, best), (point, best_point)]
    few = projection.entries <= tuning.MOST_PAIR_ENTRIES
    for follower, defender, attacker in zip(game.followers, projection.defender, projection.attacker, strict=True):
        reply, joint = add_reply(builder, point, follower.prior * defender * ~follower.twinned, projection.total)
        taken = follower.reply(best)
        known += [(reply[taken], 1), (joint[:, taken], best_point)]
        known += _add_twins(builder, follower, defender, joint, best)
        replies.append(reply)
        if not few:
            known.append((follower.add_big_m_rows(builder, mix, reply), (best @ follower.attacker).max()))
        for number, column in enumerate(joint.T if few else ()):
            region = np.vstack([attacker[:, number] - attacker.T, projection.facets])
            builder.put_matrix(builder.rows(len(region), lower=0), column, region)
    reply = np.concatenate(replies)
    known += _add_sides(builder, game, reply, best) if few else []
    hint = np.zeros(len(builder.build().objective))
    for variables, values in known:
        hint[variables] = values
    return builder, reply, hint


def _add_point(builder: Builder, projection: Projection, mix: Ints) -> Ints:
    if len(projection.total) == len(mix):
        return mix
    point, rows = builder.variables(len(projection.total), upper=1), builder.equations(len(projection.total), 0)
    builder.put_matrix(rows, mix, projection.points.T)
    builder.put(rows, point, -1)
    return point


def _add_twins(builder: Builder, follower: Follower, defender: Floats, joint: Ints, best: Floats) -> Known:
    known: Known = []
    for reply in np.flatnonzero(follower.twinned).tolist():
        twins = follower.labels == follower.labels[reply]
        earned = builder.variables(1, lower=-1, upper=1, objective=follower.prior)
        builder.put_matrix(rows := builder.rows(int(twins.sum()), lower=0), joint[:, reply], defender.T[twins])
        builder.put(rows, earned, -1)
        known.append((earned, (best @ follower.defender)[twins].min() * (reply == follower.reply(best))))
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
