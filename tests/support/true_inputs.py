"""What a result's strategy is worth under given inputs, worked out from the game's JSON one attack at a time."""

import itertools
import math

TIE = 1e-9


def pair(entry):
    return (
        (entry["defender"]["covered"], entry["defender"]["uncovered"]) if "defender" in entry else (0, -entry["loss"])
    )


def expected(payoffs, chance):
    return payoffs[0] * chance + payoffs[1] * (1 - chance)


def priors(game):
    if "risk_levels" in game:
        return {each["id"]: each["attacker_probability"] for each in game["risk_levels"]}
    return {each["id"]: each["probability"] for each in game.get("attacker_types", ())} or {None: 1}


def rates(game):
    """The names of the detection rates that move."""
    sources = [*game.get("resources", ()), *(team for team in game.get("teams", ()) if "detection" in team)]
    return [(each["id"], method) for each in sources for method in game.get("attack_methods", ())]


def attacks(game, result, shifts=None):
    """Each attack as its type, its target, and its worth to the defender and to the attacker."""
    if game["kind"] == "screening":
        return list(_screened(game, result, shifts or {}))
    if game["kind"] == "matrix":
        mix = {item["deployment"]["action"]: item["probability"] for item in result["strategy"]["mix"]["items"]}
        return [
            (
                each["id"],
                (each["id"], action),
                *(
                    sum(mix.get(name, 0) * row[place] for name, row in zip(game["actions"], each[side], strict=True))
                    for side in ("defender_payoffs", "attacker_payoffs")
                ),
            )
            for each in game["attacker_types"]
            for place, action in enumerate(each["actions"])
        ]
    found = []
    for target in game.get("targets") or game["flights"]:
        own = expected(pair(target), chance := result["strategy"]["coverage"][target["id"]])
        his = target.get("attacker")
        theirs = expected((his["covered"], his["uncovered"]), chance) if his else -own
        found.append((target.get("attacker_type"), target["id"], own, theirs))
    return found


def _screened(game, result, shifts):
    resources, teams, targets = (
        {each["id"]: each for each in game[part]} for part in ("resources", "teams", "targets")
    )

    def rate(source, method):
        return min(max(source.get("detection", {}).get(method, 0) + shifts.get((source["id"], method), 0), 0), 1)

    def catches(team, method):
        if "detection" in team:
            return rate(team, method)
        return 1 - math.prod(1 - rate(resources[name], method) for name in team["resources"])

    for window in result["strategy"]["windows"]:
        for each, method in itertools.product(window["categories"], game["attack_methods"]):
            target, level = targets[each["target"]], each["risk_level"]
            caught = sum(share * catches(teams[team], method) for team, share in each["teams"].items())
            own = expected(pair(target.get("by_risk_level", {}).get(level, target)), caught)
            yield level, target["id"], own, -own


def value(game, result, listed, factors=None, weights=None, *, error=0):
    """`listed` is from `attacks`. `factors` is by target, and `weights` by type."""
    weights = {name: chance * (weights or {}).get(name, 1) for name, chance in priors(game).items()}
    total, choose = 0, max if result.get("ties") == "for_defender" else min
    for name, weight in weights.items():
        own = [[each * (factors or {}).get(t, 1) for each in worth] for kind, t, *worth in listed if kind == name]
        best = max((theirs for _, theirs in own), default=0)
        total += weight * choose((ours for ours, theirs in own if theirs >= best - 2 * error - TIE), default=0)
    waiting = sum(use["queue"] for window in result["strategy"].get("windows", ()) for use in window["resources"])
    return total / sum(weights.values()) - game.get("queue", {}).get("penalty", 0) * waiting


def grid(names, levels):
    return [dict(zip(names, chosen, strict=True)) for chosen in itertools.product(levels, repeat=len(names))]


def sampled(game, result, rng, count, *, known=(), loss=2, detection=0.1, prior=2):
    """Values under random inputs. The inputs that are named in `known` stay as stated."""
    names, found = dict.fromkeys(target for _, target, *_ in attacks(game, result)), []
    for _ in range(count):
        inputs = (
            {name: rng.uniform(-detection, detection) for name in rates(game)},
            {name: loss ** rng.uniform(-1, 1) for name in names},
            {name: prior ** rng.uniform(-1, 1) for name in priors(game)},
        )
        shifts, factors, weights = ({name: x for name, x in each.items() if name not in known} for each in inputs)
        found.append(value(game, result, attacks(game, result, shifts), factors, weights))
    return found
