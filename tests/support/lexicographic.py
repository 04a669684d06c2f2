"""The lexicographic maximin of a zero-sum game with one attacker type, from a list of all its deployments.

It uses no duals: it maximises the least payoff, then the sum of the two least, and so on (Ogryczak and Sliwinski 2006,
not consulted).
"""

import numpy as np
from scipy.optimize import linprog

from tests.support.enumerate_coverage import coverages, utility


def best_payoffs(game):
    """The defender's payoff for each target or reply, from the worst up. None if no strategy is legal."""
    if game["kind"] == "matrix":
        return _ordered(np.array(game["attacker_types"][0]["defender_payoffs"], float).T, [])
    table = coverages(game).T
    if not len(table):
        return None
    pairs = list(zip(game["targets"], table, strict=True))
    shortfalls = [target["min_coverage"] - row for target, row in pairs if "min_coverage" in target]
    return _ordered(np.array([utility(target, row)[0] for target, row in pairs]), shortfalls)


def payoffs(game, result):
    """The same for a result's strategy."""
    if game["kind"] == "matrix":
        chances = {item["deployment"]["action"]: item["probability"] for item in result["strategy"]["mix"]["items"]}
        mix = np.array([chances.get(action, 0) for action in game["actions"]])
        return np.sort(mix @ game["attacker_types"][0]["defender_payoffs"])
    return np.sort([utility(target, result["strategy"]["coverage"][target["id"]])[0] for target in game["targets"]])


def _ordered(table, shortfalls):
    """The sum of the k least payoffs is the most of `k * level - sum of below`, with `below >= level - payoff`."""
    count, width = table.shape
    size = width + count * (count + 1)
    rows, limits = [np.r_[row, np.zeros(size - width)] for row in shortfalls], [0] * len(shortfalls)
    bounds = [(0, None)] * width + ([(None, None)] + [(0, None)] * count) * count
    sums = [0.0]
    for k in range(count):
        level, block, total = width + k * (count + 1), np.zeros((count, size)), np.zeros(size)
        below = slice(level + 1, level + 1 + count)
        block[:, :width], block[:, level], block[:, below] = -table, 1, -np.eye(count)
        total[level], total[below] = k + 1, -1
        rows, limits = [*rows, *block], limits + [0] * count
        answer = linprog(-total, rows, limits, [np.arange(size) < width], [1], bounds)
        if not answer.success:
            assert k == 0
            return None
        sums.append(-answer.fun)
        rows, limits = [*rows, -total], [*limits, answer.fun + 1e-9]
    return np.diff(sums)
