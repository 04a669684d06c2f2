"""Seeded games that are small enough to enumerate, with many ties, zeros and idle parts."""

import random


def screening(seed, windows=None):
    rng = random.Random(seed)
    methods, levels, names = ["m0", "m1"][: rng.randint(1, 2)], ["a", "b"], ["r0", "r1", "r2"]
    prior = rng.choice([0, 0.25, 0.5, 0.7])

    def rates():
        return {method: rng.choice([0, 1, rng.random(), rng.random()]) for method in methods}

    crews = rng.sample([["r0"], ["r1"], ["r0", "r1"], ["r1", "r2"], ["r0", "r2"], names], 3)
    crews.append([] if rng.random() < 0.7 else ["r2"])
    return {
        "kind": "screening",
        "attack_methods": methods,
        "risk_levels": [{"id": "a", "attacker_probability": prior}, {"id": "b", "attacker_probability": 1 - prior}],
        "resources": [{"id": name, "capacity": rng.choice([0, 1, 1, 1, 2, 3]), "detection": rates()} for name in names],
        "teams": [{"id": f"team{number}", "resources": crew} for number, crew in enumerate(crews)],
        "targets": [{"id": name, "defender": _defender(rng)} for name in ("f", "g")],
        "windows": [
            {
                "id": f"w{number}",
                "arrivals": {"f": {level: rng.randint(0, 2) for level in levels}, "g": {"b": rng.randint(0, 2)}},
            }
            for number in range(windows or rng.randint(1, 3))
        ],
    }


def with_rules(game, seed):
    """Level `b` and flight `f` each lose some teams, but everyone keeps one."""
    rng, teams = random.Random(seed), [team["id"] for team in game["teams"]]
    common = teams[-1] if rng.random() < 0.5 else rng.choice(teams)
    for holder in (game["risk_levels"][1], game["targets"][0]):
        holder["teams"] = [team for team in teams if team == common or rng.random() < 0.6]
    return game


def with_headroom(game, seed):
    """Its planned capacities are about what the capacities were."""
    rng = random.Random(seed)
    for resource in game["resources"]:
        resource["capacity"] += rng.randint(0, 3)
    return game | {"headroom": {"surge": rng.choice([0, 0.1, 0.5]), "confidence": rng.choice([0.5, 0.8, 0.95])}}


def _defender(rng):
    covered = rng.choice([0, 0, 0, -1, 2])
    return {"covered": covered, "uncovered": covered - rng.choice([0, 1, 2, 2, 3, 5, 8])}


def targets(rng, count, general_sum):
    found = [{"id": f"t{number}", "defender": _defender(rng)} for number in range(count)]
    for target in found if general_sum else []:
        target["attacker"] = {name: -payoff for name, payoff in _defender(rng).items()}
    return found


def schedules(seed, general_sum=False):
    rng = random.Random(seed)
    flights = targets(rng, rng.randint(2, 7), general_sum)
    names = [f"s{number}" for number in range(rng.randint(1, 8))]
    ids = [flight["id"] for flight in flights]
    return {
        "kind": "schedules",
        "overlap": rng.choice(["forbidden", "allowed"]),
        "targets": flights,
        "schedules": [{"id": name, "targets": rng.sample(ids, min(rng.randint(1, 3), len(ids)))} for name in names],
        "resources": [
            {"id": "any", "count": rng.randint(0, 2)},
            {"id": "some", "count": rng.randint(0, 2), "schedules": rng.sample(names, rng.randint(0, len(names)))},
        ],
    }


def with_floors(game, seed):
    rng = random.Random(seed)
    for target in rng.sample(game["targets"], min(rng.randint(1, 3), len(game["targets"]))):
        target["min_coverage"] = rng.choice([1, 0.5, 0.25, 0.125, round(rng.random(), 2)])
    return game


def with_fixed(game, seed):
    """Each type gets a unit more, and most often one of its schedules is fixed."""
    rng, tours, held = random.Random(seed), {each["id"]: each["targets"] for each in game["schedules"]}, set()
    for resource in game["resources"]:
        resource["count"] += 1
        free = [
            n for n in resource.get("schedules", tours) if game["overlap"] == "allowed" or held.isdisjoint(tours[n])
        ]
        resource["fixed"] = rng.sample(free, int(bool(free) and rng.random() < 0.7))
        held.update(target for name in resource["fixed"] for target in tours[name])
    return game


def guards(seed, general_sum=True):
    rng = random.Random(seed)
    return {
        "kind": "targets",
        "resource_count": rng.randint(0, 5),
        "targets": targets(rng, rng.randint(1, 6), general_sum),
    }


def externalities(seed, general_sum=True):
    rng = random.Random(seed)
    posts = targets(rng, rng.randint(2, 8), general_sum)
    for post in (sites := [{"id": f"site{number}"} for number in range(rng.randint(0, 2))]) + posts:
        post["protects"] = [other["id"] for other in posts if rng.random() < 0.3]
    return {"kind": "externalities", "resource_count": rng.randint(0, 3), "targets": posts, "sites": sites}


def partial_posts(seed, general_sum=True):
    """Posts whose strengths tie often. Some keep their lists."""
    game, rng = externalities(seed, general_sum), random.Random(f"strengths {seed}")
    density = rng.choice([0.3, 0.6, 0.9])
    for post in game["targets"] + game["sites"]:
        if rng.random() < 0.9:
            others = [each["id"] for each in game["targets"] if each is not post and rng.random() < density]
            post["protects"] = {name: rng.choice([0, 0.25, 0.5, 0.5, 0.75, 1, rng.random()]) for name in others}
    return game | {"resource_count": game["resource_count"] or rng.randint(0, 4)}
