"""Finds one deployment that covers all of some targets: greedily, and where that fails by an integer program.

find    take[o] in {0, 1}
with    sum of take[o] over options on t >= 1      each wanted target
        sum of take[o] over options on t <= 1      each target, where overlap is forbidden
        sum of take[o] over a type <= count[type]
"""

from itertools import islice

import numpy as np

from app.base.arrays import Mask
from workers.solvers.coverage.game import Fleet
from workers.solvers.linear import Builder, Stopped, StopToken, solve_milp

_SHARE_OF_TIME = 1 / 6
"""Of the time that is left, for one integer program."""
_OPTIONS_TRIED = 200
"""For a target, by the greedy step."""


class Undecided(Stopped):
    """The integer program's time ran out."""


def cover(fleet: Fleet, wanted: Mask, stop: StopToken) -> Mask | None:
    """The targets that such a deployment covers, or None if it is proven that there is none."""
    stop.check()
    if fleet.counts.sum() * (fleet.covers @ wanted).max(initial=0) < wanted.sum():
        return None
    covered = _greedy(fleet, wanted)
    return _exact(fleet, wanted, stop, stop.seconds_left * _SHARE_OF_TIME) if covered is None else covered


def _greedy(fleet: Fleet, wanted: Mask) -> Mask | None:
    """What a deployment covers, if this finds one that has all of `wanted`. Targets with few options come first."""
    covers, on = fleet.covers, fleet.covers.tocsc()
    starts, members, firsts, options = (
        each.tolist() for each in (covers.indptr, covers.indices, on.indptr, on.indices)
    )
    units, types, bare, covered = (
        fleet.counts.tolist(),
        fleet.type.tolist(),
        set(np.flatnonzero(wanted).tolist()),
        set[int](),
    )
    for target in sorted(bare, key=lambda each: firsts[each + 1] - firsts[each]):
        if target not in bare:
            continue
        own = (each for each in options[firsts[target] : firsts[target + 1]] if units[types[each]])
        reach = {each: members[starts[each] : starts[each + 1]] for each in islice(own, _OPTIONS_TRIED)}
        free = [each for each in reach if not fleet.exclusive or covered.isdisjoint(reach[each])]
        if not free:
            return None
        best = max(free, key=lambda each: (len(bare.intersection(reach[each])), -len(reach[each])))
        units[types[best]] -= 1
        covered.update(reach[best])
        bare.difference_update(reach[best])
    return np.isin(np.arange(len(wanted)), list(covered))


def _exact(fleet: Fleet, wanted: Mask, stop: StopToken, seconds: float) -> Mask | None:
    gain = fleet.covers @ wanted.astype(float)
    covers, program = fleet.covers[gain > 0], Builder()
    take = program.variables(covers.shape[0], upper=1, integer=True)
    program.put_matrix(program.rows(len(wanted), lower=wanted, upper=1 if fleet.exclusive else np.inf), take, covers.T)
    program.put(program.rows(len(fleet.counts), upper=fleet.counts)[fleet.type[gain > 0]], take)
    solution = solve_milp(program.build(), stop, seconds=seconds)
    if solution.found:
        covered: Mask = covers.T @ solution.values > 0.5
        return covered
    if solution.bound > -np.inf:
        raise Undecided
    return None
