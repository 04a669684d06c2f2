"""Tiny games of every kind, and ways to strain their payoffs. All numbers are invented."""

import random

from testbed import games
from tests.support import enumerate_tours, tiny


def _zero_sum_matrix(seed):
    game = games.matrix(seed, 2 + seed % 3, 2 + seed // 3 % 2, 1 + seed % 2, spread=9)
    for attacker in game["attacker_types"]:
        attacker["attacker_payoffs"] = None
    return game


def _screening(seed):
    game = tiny.screening(seed, windows=1)
    game["teams"][-1]["resources"] = []
    return game


def _allocation(seed):
    game = games.assignment(seed, 2, 3)
    for target in game["targets"]:
        target["defender"] = {"covered": 0, "uncovered": -target.pop("loss")}
        target["weights"] = [[asset, item, round(4 * weight) / 4] for asset, item, weight in target["weights"]]
    return game


def _tours(seed):
    game = enumerate_tours.network(seed, aircraft=2, floors=False)
    flown = {"bases": [{"id": game["bases"][0]["id"], "count": 2}], "rules": {"min_ground_minutes": 0}}
    game = {"kind": "tours", "flights": game["flights"]} | flown
    bare = enumerate_tours.uncoverable(game)
    game["flights"] = [flight for flight in game["flights"] if flight["id"] not in bare]
    for flight in game["flights"]:
        flight["defender"] = flight.get("defender") or {"covered": 0, "uncovered": -flight.pop("loss")}
    return game


KINDS = {
    "targets": lambda seed: tiny.guards(seed, general_sum=False),
    "general-sum targets": tiny.guards,
    "schedules": tiny.schedules,
    "general-sum schedules": lambda seed: tiny.schedules(seed, general_sum=True),
    "tours": _tours,
    "externalities": lambda seed: tiny.externalities(seed, general_sum=False),
    "general-sum externalities": tiny.externalities,
    "matrix": _zero_sum_matrix,
    "general-sum matrix": lambda seed: games.matrix(seed, 2 + seed % 3, 2 + seed // 3 % 2, 1 + seed % 2, spread=9),
    "screening": _screening,
    "screening with a queue": lambda seed: {**_screening(seed), "queue": {"penalty": [0.05, 0.3, 2][seed % 3]}},
    "allocation": _allocation,
}
STRAINS = ("one huge", "spread out", "offset")


def strained(kind, strain, seed, size):
    """One payoff of about `size`; payoffs of every order of magnitude up to it; or it added to all."""
    rng, game = random.Random(seed), KINDS[kind](seed)
    sides = [side for side in (_places(game, "defender"), _places(game, "attacker")) if side]
    side = rng.choice(sides)
    if strain == "one huge":
        holder, key = rng.choice(side)
        holder[key] = rng.choice([-size, -size, size])
    elif strain == "spread out":
        for holder, key in side:
            holder[key] *= size ** rng.random() / 10
    else:
        shift = rng.choice([-size, size]) / 2
        for holder, key in side:
            holder[key] += shift
    for target in _targets(game):
        for name, falling in (("defender", True), ("attacker", False)):
            if name in target:
                target[name] = dict(
                    zip(("covered", "uncovered"), sorted(target[name].values(), reverse=falling), strict=True)
                )
    for attacker in game.get("attacker_types", ()):
        attacker["attacker_payoffs"] = attacker["attacker_payoffs"] or [
            [-x for x in row] for row in attacker["defender_payoffs"]
        ]
    return game


def _targets(game):
    return game.get("targets") or game.get("flights", ())


def _places(game, side):
    if game["kind"] == "matrix":
        rows = [row for attacker in game["attacker_types"] for row in attacker[f"{side}_payoffs"] or ()]
        return [(row, column) for row in rows for column in range(len(row))]
    return [(target[side], key) for target in _targets(game) if side in target for key in ("covered", "uncovered")]
