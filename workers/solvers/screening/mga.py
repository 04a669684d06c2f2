"""The Marginal Guided Algorithm (Brown 2016, algorithm 1).

Where two resources' teams overlap, one limit is cut in two, guided by the marginal LP's answer. Integral
and slack resolutions keep that answer and go first. A tight one may lose it, and so is made both ways.
"""

import math
import random
from itertools import count, permutations
from typing import Any

import numpy as np

from app.hierarchies import cross
from workers.solvers.screening.bihierarchies import Leaf, binding_limits, solve_hull
from workers.solvers.screening.game import Screening
from workers.solvers.screening.opening import open_search
from workers.solvers.screening.part import Part
from workers.solvers.screening.published import relax
from workers.solvers.search import OutOfReach, Search

_NOISE = 1e-6
_MOST_VARIABLES = 2_000_000


def solve(game: Screening, search: Search[Any]) -> None:
    whole = Part.whole(game, search)
    open_search(whole, search)
    if not len(game.level):
        return
    marginal, solution = relax(whole, search)
    search.stage = "resolve"
    totals = marginal.totals(solution).tolist()
    leaves = {w: _leaves(binding_limits(game, w), totals[w], search) for w in np.flatnonzero(game.crowd).tolist()}
    # A few leaves mostly reach the marginal LP's bound, and then so would all of them, only far later.
    for most in (4 << doublings for doublings in count()):
        found = solve_hull(marginal.pools, {window: own[:most] for window, own in leaves.items()}, search) > -math.inf
        if found and search.closed:
            return
        if (
            most >= max(map(len, leaves.values()))
            or 2 * most * len(marginal.pools.window) * game.teams > _MOST_VARIABLES
        ):
            if not found:
                raise OutOfReach("its resolutions leave no way to screen everyone")
            return


def _leaves(limits: Leaf, totals: list[float], search: Search[Any]) -> list[Leaf]:
    """The bihierarchies at the ends of the tree of resolutions, shuffled."""
    waiting, leaves = [limits], []
    while waiting:
        search.check()
        waiting += (children := resolve(limits := waiting.pop(), totals))
        if not children:
            leaves.append(limits)
    random.Random(0).shuffle(leaves)
    return leaves


def resolve(limits: Leaf, totals: list[float]) -> list[Leaf]:
    """The one or two families of limits that resolve the easiest overlap. None if there is no overlap."""
    tight: list[Leaf] = []
    slack: list[Leaf] = []
    for (place, (teams, most)), (_, (other, _)) in permutations(enumerate(limits), 2):
        if not cross(teams, other):
            continue
        inside, outside = (sum(totals[team] for team in piece) for piece in (teams & other, teams - other))
        low, high = min(math.floor(inside + _NOISE), most), min(math.ceil(inside - _NOISE), most)
        rest = [*limits[:place], *limits[place + 1 :]]
        cuts = [[*rest, (teams & other, share), (teams - other, most - share)] for share in (low, high)]
        if low == high:
            return [cuts[0]]
        if abs(outside - round(outside)) < _NOISE:
            return [[*rest, (teams & other, most - round(outside)), (teams - other, round(outside))]]
        if not slack and most - inside - outside >= 1 - _NOISE:
            slack = [[*rest, (teams & other, high), (teams - other, min(math.ceil(outside - _NOISE), most - high))]]
        tight = tight or list(cuts)
    return slack or tight
