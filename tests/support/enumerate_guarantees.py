"""The best guarantee of a tiny game with an `attacker_error`, and seeded games to try it on."""

from itertools import product

import numpy as np
from scipy.optimize import LinearConstraint, milp

from testbed import games
from tests.support.enumerate_coverage import coverages, utility
from tests.support.programs import in_floats, rational


def guaranteed(game, coverage, slack=0.0):
    """The defender's worst utility among the targets within twice the error, and `slack`, of the attacker's best."""
    own, theirs = np.array([utility(target, coverage[target["id"]]) for target in game["targets"]]).T
    return own[theirs >= theirs.max() - 2 * game.get("attacker_error", 0) - slack].min()


def best_guarantee(game, maximise=in_floats):
    """The supremum over all mixes of deployments, or None if none meets the floors.

    There is one LP for each set of targets that may be attacked and each target in it that the others trail. A second
    LP checks that they can trail it by more than twice the error.
    """
    number, zero = (np.array, 1e-9) if maximise is in_floats else (rational, 0)
    table, targets = coverages(game), game["targets"]
    if not len(table):
        return None
    utilities = number(np.array([list(map(utility, targets, row)) for row in table], float))
    own, theirs = utilities[..., 0].T, utilities[..., 1].T
    window, shift = 2 * number(np.array(float(game.get("attacker_error", 0))))[()], abs(own).max()
    least = np.array([target.get("min_coverage", 0) for target in targets], float)
    floors = [[*row, 0] for row in (number(least) - number(table)).T[least > 0]]

    def most(rows):
        """The most that one more variable can be, while the rows stay at most 0."""
        ones = [1] * len(table)
        return maximise([0] * len(table) + [1], floors + rows, [0] * len(floors + rows), [[*ones, 0]], [1])

    best = None
    for inside in product([True, False], repeat=len(targets)):
        earned = [[*(-row - shift), 1] for row in own[list(inside)]]
        if not earned or (hoped := most(earned)) is None or (best is not None and hoped <= best):
            continue
        for leader in theirs[list(inside)]:
            leads = [row - leader + window for row in theirs[~np.array(inside)]]
            value = most(earned + [[*row, 0] for row in leads])
            better = value is not None and (best is None or value > best)
            if better and (not leads or (most([[*row, 1] for row in leads]) or 0) > zero):
                best = value
    return None if best is None else float(best - shift)


def best_by_integer_program(game):
    """The same for a dozen targets whose payoffs are within 100 of 0 and have no ties, with no floors.

    The variables are each deployment's chance, whether each target may be attacked, whether it is the one that the
    others trail, the value, and the attacker's utility there.
    """
    table, count, big = coverages(game), len(game["targets"]), 500
    own, theirs = np.array([list(map(utility, game["targets"], row)) for row in table]).T
    each, none, ones = np.eye(count), np.zeros((count, count)), np.ones((count, 1))
    limits = [
        ([-own, big * each, none, ones, 0 * ones], big),
        ([theirs, -big * each, none, 0 * ones, -ones], -2 * game["attacker_error"]),
        ([-theirs, none, big * each, 0 * ones, ones], big),
    ]
    part = np.repeat(np.arange(4), [len(table), count, count, 2])
    rows = [LinearConstraint(np.hstack(blocks), ub=limit) for blocks, limit in limits]
    rows.append(LinearConstraint(np.array([part == 0, part == 2], float), 1, 1))
    gain, bounds = np.r_[np.zeros(len(part) - 2), 1, 0], (np.where(part == 3, -100, 0), np.where(part == 3, 100, 1))
    whole = (part == 1) | (part == 2)
    found = milp(-gain, constraints=rows, integrality=whole, bounds=bounds, options={"mip_rel_gap": 0})
    # The program's tolerance, times the big number, is taken out by solving again with its choices fixed.
    return -milp(-gain, constraints=rows, bounds=tuple(np.where(whole, found.x.round(), each) for each in bounds)).fun


def crowded_game(seed):
    """A game in which units that cover one target cover many, so that none is easily left open."""
    error = [0.5, 3, 10, 25][seed // 3 % 4]
    if seed % 3 == 0:
        return games.externalities(seed, 10, 2, 0.4) | {"attacker_error": error}
    overlap = ["forbidden", "allowed"][seed % 3 - 1]
    return games.marshals(seed, 10, 7, 4, [2], general_sum=True) | {"attacker_error": error, "overlap": overlap}


def tiny_game(seed, kind, *, unordered=False, error=True, general=True, wide=False):
    """A game of up to five targets. Half have small whole payoffs, so that ties and constants are common."""
    rng = np.random.default_rng(seed)
    count, whole = int(rng.integers(1, 6)) if seed % 8 == 0 else int(rng.integers(3, 6)), rng.random() < 0.5
    names = [f"t{place}" for place in range(count)]

    def pair(sign):
        drawn = rng.integers(-3, 4, 2) if whole else rng.uniform(-10, 10, 2).round(3)
        drawn = drawn * (10.0 ** rng.choice([0, 0, 0, 3, 6], 2) if wide else 1)
        covered, uncovered = drawn if unordered and rng.random() < 0.6 else np.sort(drawn)[::sign]
        return {"covered": float(covered), "uncovered": float(uncovered)}

    def some(most):
        return rng.choice(names, rng.integers(1, min(most, count) + 1), replace=False).tolist()

    targets = [{"id": name, "defender": pair(-1)} | ({"attacker": pair(1)} if general else {}) for name in names]
    for target in targets if rng.random() < 0.3 else ():
        target["min_coverage"] = float(rng.choice([0, 0, 0, 0.25, 0.5, 1]))
    game = {"kind": kind, "targets": targets}
    if error:
        game["attacker_error"] = float(rng.choice([0.25, 0.5, 0.5, 1, 1.5] if whole else [1e-9, 0.01, 0.3, 1, 3, 1e6]))
    if kind == "schedules":
        tours = [{"id": f"s{place}", "targets": some(3)} for place in range(rng.integers(2, 7))]
        bases = [{"id": "a", "count": int(rng.integers(1, 3))}]
        if rng.random() < 0.4:
            bases.append({"id": "b", "count": 1, "schedules": [each["id"] for each in tours[::2]]})
        if rng.random() < 0.2:
            bases[0] |= {"fixed": ["s1"], "count": 2}
        overlap = str(rng.choice(["forbidden", "allowed"]))
        return game | {"schedules": tours, "resources": bases, "overlap": overlap}
    for target in targets if kind == "externalities" else ():
        target["protects"] = some(2)
    return game | {"resource_count": int(rng.integers(0, count + 1) if kind == "targets" else rng.integers(1, 3))}
