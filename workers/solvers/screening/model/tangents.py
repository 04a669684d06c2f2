"""A bound from the marginal LP's duals that is nearly as tight as if every category were a knot.

At the LP's prices, the least that a person's checks cost is a convex, piecewise linear function of the detection that
they need. It is the same function for a whole *group*: everyone with the same window and rule, whatever their level.
The attack on each knot gives a line under that function:

    cost(need) >= slope * need - height
    slope = sum of worth[m],    height = max over the allowed t of worth @ detection[t] - price[t]

Here `worth[m]` is what the attack makes catching method m worth, for one person. A group's highest lines are its
*tangents*. Giving each category a tangent's attack proves a much tighter bound than blending its two knots' attacks
does, which saves the last round or two of refinement. A poor choice of attack can only make the bound looser, never
wrong, since the bound is then computed from it category by category.
"""

from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints, sum_by
from workers.solvers import tolerances
from workers.solvers.linear import Solution
from workers.solvers.screening.model.marginal import Marginal
from workers.solvers.search import Search


def certify_by_tangents(marginal: Marginal, solution: Solution, search: Search[Any]) -> float:
    """Prove that bound for a solution of a marginal LP on knots, and return it."""
    game = marginal.aggregation.game
    # A level that a floor holds up takes more than its prior.
    most = game.prior - np.minimum(marginal.responses.attack(solution).rest, 0)
    chances = _attack(marginal, solution, most)
    total = sum_by(game.level, chances.sum(1), len(most))
    chances *= (most / np.maximum(np.maximum(total, most), tolerances.TINY))[game.level, None]
    rest, worth = game.prior - np.minimum(total, most), chances * (game.stake / game.arrivals)[:, None]
    earned = game.uncovered @ chances.sum(1) + game.arrivals @ _heights(marginal, solution, worth, slice(None))
    bound = float(earned + marginal.responses.held(rest) + marginal.rent(solution))
    search.certify(bound, lambda: marginal.certificate(solution, chances, rest))
    return bound


def _attack(marginal: Marginal, solution: Solution, most: Floats) -> Floats:
    """Return (categories, methods) chances, each by the tangent at that category's need or by one beside that.

    A steeper tangent takes more probability. So each category starts one tangent lower, and has two steps up. A step
    pays once the level's worst case passes the step's `turn`. They are taken in that order, until `most` is used up.
    """
    aggregation, game = marginal.aggregation, marginal.aggregation.game
    knots, group = aggregation.representative, game.window * len(game.allowed) + game.rule
    worth = marginal.responses.duals(solution) * (game.stake[knots] / aggregation.arrivals)[:, None]
    tangents, start = _highest(group[knots], worth.sum(1), _heights(marginal, solution, worth, knots))
    is_first, start = np.r_[start == -np.inf, True], np.clip(start, -1, 2)

    ease = 1 / np.maximum(game.stake, tolerances.ROUNDING)
    need = np.clip((solution.values[marginal.responses.worst][game.level] - game.uncovered) * ease, 0, 1)
    own = np.searchsorted(_in_order(group[knots][tangents], start), _in_order(group, need), "right") - 1
    choices = np.stack([own - ~is_first[own], own, own + ~is_first[own + 1]])
    attacks = np.maximum(worth[tangents], 0)[choices] * (game.arrivals * ease)[:, None]

    turn, steps = game.uncovered + game.stake * start[choices[1:]], np.diff(attacks, axis=0)
    sizes = steps.sum(2) * (turn < aggregation.subgame.cap[game.level])
    room = most - sum_by(game.level, attacks[0].sum(1), len(most))
    taken = _in_turn(np.tile(game.level, 2), turn.ravel(), sizes.ravel(), room).reshape(2, -1, 1)
    return np.asarray(np.maximum(attacks[0] + (taken * steps).sum(0), 0))


def _heights(marginal: Marginal, solution: Solution, worth: Floats, categories: Ints | slice) -> Floats:
    game = marginal.aggregation.game
    profit = worth @ game.detection.T - (marginal.prices(solution) @ game.uses)[game.window[categories]]
    return np.asarray(np.where(game.allowed[game.rule[categories]], profit, -np.inf).max(1))


def _highest(group: Ints, slope: Floats, height: Floats) -> tuple[Ints, Floats]:
    """Return the lines that are their group's highest somewhere, by group and slope, and the need where each starts."""
    rounded = slope.astype(np.float32).astype(np.float64)
    kept = np.lexsort((height, rounded, group))
    kept = kept[np.diff([group[kept], rounded[kept]], prepend=np.nan).any(0)]
    while True:
        start, follows = np.full(len(kept), -np.inf), np.diff(group[kept]) == 0
        np.divide(np.diff(height[kept]), np.diff(slope[kept]), out=start[1:], where=follows)
        if not (hidden := np.r_[follows & (start[:-1] >= start[1:]), False]).any():
            return kept, start
        kept = kept[~hidden]


def _in_turn(level: Ints, turn: Floats, sizes: Floats, room: Floats) -> Floats:
    """Return the share of each step that fits its level's `room`, when they are taken in the order of `turn`."""
    order, totals = np.argsort(_in_order(level, turn)), sum_by(level, sizes, len(room))
    before = np.empty(len(sizes))
    before[order] = sizes[order].cumsum() - sizes[order] - (totals.cumsum() - totals)[level[order]]
    return np.asarray(np.clip(room[level] - before, 0, sizes) / np.maximum(sizes, tolerances.TINY))


def _in_order(number: Ints, value: Floats) -> Floats:
    """Return keys that sort by `number` and then by `value`, which must be between -8 and 8."""
    return 16 * number + value
