"""The optimum of a tiny screening game, from a list of all its deployments."""

import math
from collections import Counter, defaultdict
from itertools import combinations_with_replacement, product

import numpy as np
from scipy.optimize import linprog

from tests.support.rules import queue_after


def optimum(game):
    """None if there is no legal strategy. All deployments of a strategy must have the same queues."""
    terms = game.get("queue")
    paths = [([], terms.get("waiting", {}) if terms else {}, 0)]
    for number, window in enumerate(game["windows"]):
        may_queue = terms and not (terms.get("must_clear") and number == len(game["windows"]) - 1)
        paths = [
            ([*earlier, tables], dict(after), waited + sum(count for _, count in after))
            for earlier, before, waited in paths
            for after, tables in _tables_by_queue(game, window, before).items()
            if may_queue or not any(count for _, count in after)
        ]
    values = [(_best_mix(game, tables), waited) for tables, _, waited in paths]
    return max((v - (terms["penalty"] * waited if terms else 0) for v, waited in values if v is not None), default=None)


def _categories(window):
    return [(target, level, n) for target, levels in window["arrivals"].items() for level, n in levels.items() if n]


def _tables_by_queue(game, window, before):
    teams, found = [team["id"] for team in game["teams"]], defaultdict(list)
    for choice in product(*(combinations_with_replacement(teams, n) for _, _, n in _categories(window))):
        after = queue_after(game, window, Counter(team for picks in choice for team in picks), before)
        found[tuple(after.items())].append([[picks.count(team) / len(picks) for team in teams] for picks in choice])
    return found


def _catches(game, team, method):
    if "detection" in team:
        return team["detection"].get(method, 0)
    used = [each for each in game["resources"] if each["id"] in team["resources"]]
    return 1 - math.prod(1 - each.get("detection", {}).get(method, 0) for each in used)


def _best_mix(game, tables):
    detection = np.array(
        [[_catches(game, team, method) for method in game["attack_methods"]] for team in game["teams"]]
    )
    levels, targets = [level["id"] for level in game["risk_levels"]], {t["id"]: t for t in game["targets"]}
    edges = np.cumsum([len(levels), *map(len, tables)])
    at_most, limits, equal, totals, present = [], [], [], [], set()

    def row(window, coefficients, level=None):
        entries = np.zeros(edges[-1])
        entries[edges[window] : edges[window + 1]] = coefficients
        entries[: len(levels)] = [each == level for each in levels]
        return entries

    for number, window in enumerate(game["windows"]):
        equal.append(row(number, 1))
        totals.append(1)
        shares, leaders = np.array(tables[number]), {}
        for place, (target, level, _) in enumerate(_categories(window)):
            stakes = targets[target].get("by_risk_level", {}).get(level, targets[target])
            payoffs = stakes.get("defender") or {"covered": 0, "uncovered": -stakes["loss"]}
            present.add(level)
            for caught in (shares[:, place] @ detection).T:
                at_most.append(row(number, -(payoffs["covered"] - payoffs["uncovered"]) * caught, level))
                limits.append(payoffs["uncovered"])
            group = {"per_target": place, "per_risk_level": level, "uniform": 0}[game.get("policy", "per_target")]
            for difference in (shares[:, place] - shares[:, leaders.setdefault(group, place)]).T:
                equal.append(row(number, difference))
                totals.append(0)
    cost = np.zeros(edges[-1])
    cost[: len(levels)] = [-level["attacker_probability"] * (level["id"] in present) for level in game["risk_levels"]]
    bounds = [(None, None)] * len(levels) + [(0, None)] * (edges[-1] - len(levels))
    answer = linprog(cost, at_most or None, limits or None, equal, totals, bounds)
    return -answer.fun if answer.success else None
