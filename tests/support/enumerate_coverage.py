"""The optimum of a tiny game of any kind but screening, from a list of all its deployments."""

from itertools import chain, combinations, product

import numpy as np
from scipy.optimize import linprog

from tests.support.programs import in_floats, rational
from tests.support.rules import is_legal, protected


def optimum(game, among=None, maximise=in_floats, algorithm="auto"):
    """The best value that the algorithm aims at, or None if no strategy is legal.

    For `auto` it is the supremum when ties go against the defender, and for the others the strong Stackelberg value.
    The attacker picks from the targets in `among`, or from all.
    """
    commit = _induce if algorithm == "auto" else _commit
    if game["kind"] == "matrix":
        types = game["attacker_types"]
        tables = [(t["probability"], t["defender_payoffs"], t["attacker_payoffs"]) for t in types]
        return commit(tables, maximise)
    table, tables = coverages(game), []
    if not len(table):
        return None
    for kind in game.get("attacker_types", [{"id": None, "probability": 1}]):
        chosen = [
            (place, target)
            for place, target in enumerate(game["targets"])
            if target.get("attacker_type") == kind["id"] and (among is None or target["id"] in among)
        ]
        utilities = np.array([[utility(target, row[place]) for place, target in chosen] for row in table])
        tables.append((kind["probability"], utilities[..., 0], utilities[..., 1]))
    floors = np.array([target.get("min_coverage", 0) for target in game["targets"]])
    return commit(tables, maximise, (floors - table)[:, floors > 0])


def utility(target, coverage):
    """The defender's and the attacker's."""
    own = target.get("defender") or {"covered": 0, "uncovered": -target["loss"]}
    theirs = target.get("attacker") or {name: -payoff for name, payoff in own.items()}
    return [coverage * each["covered"] + (1 - coverage) * each["uncovered"] for each in (own, theirs)]


def least_cost(game, most=5):
    required, names = [t["required_coverage"] for t in game["targets"]], [each["id"] for each in game["resources"]]
    costs = np.array([each["cost"] for each in game["resources"]])
    for counts in sorted(product(range(most + 1), repeat=len(names)), key=lambda counts: costs @ counts):
        table = coverages(game, dict(zip(names, counts, strict=True)))
        if linprog(np.zeros(len(table)), -table.T, np.negative(required), [np.ones(len(table))], [1]).success:
            return float(costs @ counts)
    return None


def coverages(game, purchase=None):
    legal = (each for each in _candidates(game, purchase) if is_legal(game, each, {"purchase": purchase}))
    covers = (protected(game, each) for each in legal)
    return np.array(sorted({tuple(cover[target["id"]] for target in game["targets"]) for cover in covers}), float)


def _up_to(items, most):
    return list(chain.from_iterable(combinations(items, size) for size in range(min(most, len(items)) + 1)))


def _candidates(game, purchase):
    if game["kind"] == "allocation":
        cells = list(product(game["assets"], game["objects"]))
        most = [min(limit["max"] for limit in game["constraints"] if list(cell) in limit["cells"]) for cell in cells]
        for amounts in product(*(range(each + 1) for each in most)):
            yield {"cells": [[*cell, amount] for cell, amount in zip(cells, amounts, strict=True)]}
    elif "schedules" in game:
        every, types = [schedule["id"] for schedule in game["schedules"]], game["resources"]
        choices = (
            _up_to(r.get("schedules", every), r["count"] if purchase is None else purchase[r["id"]]) for r in types
        )
        for taken in product(*choices):
            yield {"assignments": {resource["id"]: each for resource, each in zip(types, taken, strict=True)}}
    else:
        for posts in _up_to([each["id"] for each in game["targets"] + game.get("sites", [])], game["resource_count"]):
            yield {"posts": posts}


def _commit(types, maximise, shortfalls=None):
    """One LP for each way in which the attacker's types might reply. `shortfalls` may not average over 0."""
    best, number = -np.inf, np.array if maximise is in_floats else rational
    types = [[number(np.array(part, float))[()] for part in each] for each in types]
    for replies in product(*(range(own.shape[1]) for _, own, _ in types)):
        gain = sum(chance * own[:, reply] for (chance, own, _), reply in zip(types, replies, strict=True))
        regrets = np.hstack(
            [theirs - theirs[:, reply, None] for (*_, theirs), reply in zip(types, replies, strict=True)]
        )
        if shortfalls is not None and shortfalls.size:
            regrets = np.hstack([regrets, number(shortfalls)])
        value = maximise(gain, regrets.T, [0] * regrets.shape[1], [[1] * len(gain)], [1])
        best = best if value is None else max(best, value)
    return None if best == -np.inf else best


def _induce(types, maximise, shortfalls=None):
    """Like `_commit`, but only replies that can be strictly best count, each as the worst of those that always tie."""
    if all(np.array_equal(own, np.negative(theirs)) for _, own, theirs in types):
        return _commit(types, maximise, shortfalls)
    number, zero = (np.array, 1e-9) if maximise is in_floats else (rational, 0)
    types = [[number(np.array(part, float))[()] for part in each] for each in types]
    size, values = len(types[0][1]), []
    floors = list(number(shortfalls).T) if shortfalls is not None and shortfalls.size else []
    shift = max(abs(own).max() for _, own, _ in types)

    def most(gain, rows, extra_gain=(), extra_rows=()):
        """Over mixes that meet the floors and keep `rows` at most 0, and over further variables of at least 0."""
        at_most = [[*row, *[0] * len(extra_gain)] for row in [*floors, *rows]] + list(extra_rows)
        return maximise([*gain, *extra_gain], at_most, [0] * len(at_most), [[1] * size + [0] * len(extra_gain)], [1])

    def always_zero(difference):
        return not difference.any() or (floors and max(most(difference, []), most(-difference, [])) <= zero)

    def classes(theirs):
        found = []
        for reply, column in enumerate(theirs.T):
            twins = next((each for each in found if always_zero(column - theirs[:, each[0]])), None)
            found.append([reply]) if twins is None else twins.append(reply)
        return found

    if floors and most([0] * size, []) is None:
        return None
    for chosen in product(*(classes(theirs) for *_, theirs in types)):
        regrets, earned = [], []
        for place, ((_, own, theirs), twins) in enumerate(zip(types, chosen, strict=True)):
            regrets += [column - theirs[:, twins[0]] for reply, column in enumerate(theirs.T) if reply not in twins]
            earned += [[*(-own[:, reply] - shift), *(int(k == place) for k in range(len(types)))] for reply in twins]
        if not regrets or (most([0] * size, [], [1], [[*row, 1] for row in regrets]) or 0) > zero:
            chances = [chance for chance, *_ in types]
            values.append(most([0] * size, regrets, chances, earned) - shift * sum(chances))
    return max(values)
