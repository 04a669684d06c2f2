"""The Marginal Guided Algorithm (Brown 2016, algorithm 1).

Where two resources' teams overlap, one limit is cut in two, guided by the marginal LP's answer. Integral
and slack resolutions keep that answer and go first. A tight one may lose it, and so is made both ways.

We read the paper's brackets as floors and ceilings. A resolution also counts as integral when the part outside the
overlap is, as in its figure 2. Our hull takes 4, 8, 16, ... of the leaves, and stops when it meets the bound or would
pass 2,000,000 variables.
"""

import math
import random
from itertools import count, permutations
from typing import Any

import numpy as np

from app.base.hierarchies import cross
from workers.solvers import tolerances
from workers.solvers.screening import tuning
from workers.solvers.screening.baselines.bihierarchies import Leaf, binding_limits, solve_hull
from workers.solvers.screening.baselines.common import relax
from workers.solvers.screening.game import Screening
from workers.solvers.screening.model.initial import start_search
from workers.solvers.screening.model.subgame import Subgame
from workers.solvers.search import OutOfReach, Search


def solve(game: Screening, search: Search[Any]) -> None:
    full = Subgame.of(game, search)
    start_search(full, search)
    if not len(game.level):
        return
    marginal, solution = relax(full, search)
    search.stage = "resolve"
    totals = marginal.totals(solution).tolist()
    leaves = {
        w: _leaves(binding_limits(game, w), totals[w], search) for w in np.flatnonzero(game.total_arrivals).tolist()
    }
    # A few leaves mostly reach the marginal LP's bound, and then so would all of them, only far later.
    for most in (tuning.MGA_FIRST_LEAVES << doublings for doublings in count()):
        taken = {window: own[:most] for window, own in leaves.items()}
        found = solve_hull(marginal.aggregation, taken, search) > -math.inf
        if found and search.closed:
            return
        if (
            most >= max(map(len, leaves.values()))
            or 2 * most * len(marginal.aggregation.window) * game.teams > tuning.MGA_MOST_VARIABLES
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
    noise = tolerances.NEARLY_WHOLE
    for (place, (teams, most)), (_, (other, _)) in permutations(enumerate(limits), 2):
        if not cross(teams, other):
            continue
        inside, outside = (sum(totals[team] for team in piece) for piece in (teams & other, teams - other))
        low, high = min(math.floor(inside + noise), most), min(math.ceil(inside - noise), most)
        rest = [*limits[:place], *limits[place + 1 :]]
        cuts = [[*rest, (teams & other, share), (teams - other, most - share)] for share in (low, high)]
        if low == high:
            return [cuts[0]]
        if abs(outside - round(outside)) < noise:
            return [[*rest, (teams & other, most - round(outside)), (teams - other, round(outside))]]
        if not slack and most - inside - outside >= 1 - noise:
            slack = [[*rest, (teams & other, high), (teams - other, min(math.ceil(outside - noise), most - high))]]
        tight = tight or list(cuts)
    return slack or tight
