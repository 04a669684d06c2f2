"""From floating-point chances to people in fixed point, whose sums are exact."""

from collections import deque
from itertools import pairwise

import numpy as np

from app.base.arrays import Floats, Ints, Mask
from app.plans.draw.rounding import ONE
from workers.solvers import tolerances
from workers.solvers.linear import NumericalTrouble

Route = list[tuple[int, int, int]]
"""Steps of (row, from team, to team)."""


def exact_table(shares: Floats, arrivals: Ints, allowed: Mask, totals: list[int]) -> tuple[Ints, Ints]:
    """Whole and fractional people by category and team, with exactly these row and column sums, in `allowed` cells."""
    table, used = np.zeros((2, *shares.shape), np.int64), [team for team, total in enumerate(totals) if total]
    whole, fraction = exact_rows(shares[:, used], arrivals, allowed[:, used])
    _move_to_totals(whole, fraction, allowed[:, used], [totals[team] for team in used])
    table[:, :, used] = whole, fraction
    return table[0], table[1]


def _move_to_totals(whole: Ints, fraction: Ints, allowed: Mask, totals: list[int]) -> None:
    surplus = [
        int(people) * ONE + int(part) - total
        for people, part, total in zip(whole.sum(0), fraction.sum(0), totals, strict=True)
    ]
    while any(surplus):
        giver = surplus.index(max(surplus))
        people = whole + fraction / ONE
        steps = _by_open_cells(people, fraction, giver, surplus) or _by_any_cells(people, allowed, giver, surplus)
        taker = steps[-1][2]
        held = (int(whole[row, source]) * ONE + int(fraction[row, source]) for row, source, _ in steps)
        amount = min(surplus[giver], -surplus[taker], *held)
        for row, source, sink in steps:
            for team, change in ((source, -amount), (sink, amount)):
                carry, fraction[row, team] = divmod(int(fraction[row, team]) + change, ONE)
                whole[row, team] += carry
        surplus[giver] -= amount
        surplus[taker] += amount


def exact_rows(shares: Floats, arrivals: Ints, allowed: Mask) -> tuple[Ints, Ints]:
    """Whole and fractional people by category and team, with exactly these row sums."""
    shares = np.where(allowed & (shares > tolerances.CHANCE_NOISE), shares, 0.0)
    people = shares * (arrivals / np.maximum(shares.sum(1), tolerances.CHANCE_NOISE))[:, None]
    noise = np.minimum(tolerances.CHANCE_NOISE * arrivals[:, None], tolerances.NEARLY_WHOLE)
    people = np.where(np.abs(people - people.round()) < noise, people.round(), people)
    whole = np.floor(people).astype(np.int64)
    fraction = np.round((people - whole) * ONE).astype(np.int64)
    # The rounding error goes to a cell that is fractional anyway, so that a whole cell stays whole.
    fractional = (people > tolerances.SIZEABLE) & (fraction > 0)
    row, team = np.arange(len(whole)), np.where(allowed, people + fractional * arrivals[:, None], -1).argmax(1)
    fraction[row, team] -= fraction.sum(1)
    whole[row, team] += arrivals - whole.sum(1)
    carry, fraction = np.divmod(fraction, ONE)
    return whole + carry, fraction


def _by_open_cells(people: Floats, fraction: Ints, giver: int, surplus: list[int]) -> Route:
    """From `giver` to a team that is short, through cells that are fractional already. Empty if there is no way."""
    teams = np.flatnonzero(fraction.any(0) | (np.array(surplus) != 0))
    ample = np.where(fraction > 0, people, 0.0)[:, teams]
    # What is rounding error to a million people would change the odds of one.
    too_few = people.sum(1, keepdims=True) < tolerances.UNNOTICED * surplus[giver] / ONE
    ample[(ample < tolerances.NEARLY_WHOLE) | too_few] = 0
    path = _path(ample.T @ ample > 0, int(np.searchsorted(teams, giver)), [surplus[team] for team in teams])
    return [(int((ample[:, a] * ample[:, b]).argmax()), int(teams[a]), int(teams[b])) for a, b in pairwise(path)]


def _by_any_cells(people: Floats, allowed: Mask, giver: int, surplus: list[int]) -> Route:
    """The same through any allowed cells. There is a way whenever people can be found for the totals."""
    shortest = surplus.index(min(surplus))
    direct = (people[:, giver] * allowed[:, shortest]).any()
    path = [giver, shortest] if direct else _path(people.T @ allowed > 0, giver, surplus)
    if not path:
        raise NumericalTrouble("no people were found for a window's team totals")
    return [(int((people[:, a] * allowed[:, b]).argmax()), a, b) for a, b in pairwise(path)]


def _path(linked: Mask, first: int, surplus: list[int]) -> list[int]:
    """The fewest links from `first` to a team that is short."""
    paths, frontier = {first: [first]}, deque([first])
    while frontier:
        path = paths[frontier.popleft()]
        if surplus[path[-1]] < 0:
            return path
        for following in np.flatnonzero(linked[path[-1]]).tolist():
            if following not in paths:
                paths[following] = [*path, following]
                frontier.append(following)
    return []
