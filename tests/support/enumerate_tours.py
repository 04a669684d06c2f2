"""Small `tours` games, and all of their tours and deployments, in plain Python."""

import random
from collections import Counter
from datetime import UTC, datetime, timedelta, timezone
from itertools import pairwise

import numpy as np
from scipy.optimize import linprog

_RULES = {"max_legs": 4, "min_ground_minutes": 45, "max_ground_minutes": 360, "max_duty_minutes": None}
_OFFSETS = {"AAA": -6, "BBB": 13, "CCC": -11, "DDD": 5.75, "EEE": 0}
"""Hours from UTC. The date line lies between BBB and CCC."""


def minutes(earlier, later):
    return (datetime.fromisoformat(later) - datetime.fromisoformat(earlier)) / timedelta(minutes=1)


def is_tour(game, base, legs):
    """Whether a marshal of `base` may fly `legs`. Both are given as the game has them."""
    rules, home = _RULES | game.get("rules", {}), base.get("airport") or base["id"]
    if not 1 <= len(legs) <= rules["max_legs"]:
        return False
    begins, ends = legs[0]["departure"], legs[-1]["arrival"]
    return (
        legs[0]["origin"] == home == legs[-1]["destination"]
        and all(_connects(rules, one, other) and one["destination"] != home for one, other in pairwise(legs))
        and (not rules["max_duty_minutes"] or minutes(begins, ends) <= rules["max_duty_minutes"])
        and (not base.get("from") or minutes(base["from"], begins) >= 0)
        and (not base.get("until") or minutes(ends, base["until"]) >= 0)
        and (not game.get("begin_before") or minutes(begins, game["begin_before"]) > 0)
    )


def _connects(rules, one, other):
    return (
        one["destination"] == other["origin"]
        and rules["min_ground_minutes"] <= minutes(one["arrival"], other["departure"]) <= rules["max_ground_minutes"]
    )


def legal_tours(game):
    """Every tour of every base that has a marshal, as a deployment shows it."""
    rules, flights, found = _RULES | game.get("rules", {}), game["flights"], []
    onward = {one["id"]: [other for other in flights if _connects(rules, one, other)] for one in flights}
    for base in (base for base in game["bases"] if base["count"]):
        paths = [[flight] for flight in flights if flight["origin"] == (base.get("airport") or base["id"])]
        for _ in range(rules["max_legs"]):
            found += [{"base": base["id"], "flights": [f["id"] for f in p]} for p in paths if is_tour(game, base, p)]
            paths = [[*path, flight] for path in paths for flight in onward[path[-1]["id"]]]
    return found


def uncoverable(game):
    flown = {name for tour in legal_tours(game) for name in tour["flights"]}
    return [flight["id"] for flight in game["flights"] if flight["id"] not in flown]


def as_schedules(game):
    """The same game with every tour listed. It needs at least one."""
    tours = {f"tour{number}": tour for number, tour in enumerate(legal_tours(game))}
    own = {base["id"]: [name for name in tours if tours[name]["base"] == base["id"]] for base in game["bases"]}
    route = ("origin", "destination", "departure", "arrival")
    return {
        "kind": "schedules",
        "targets": [{key: flight[key] for key in flight if key not in route} for flight in game["flights"]],
        "schedules": [{"id": name, "targets": tour["flights"]} for name, tour in tours.items()],
        "resources": [
            {"id": base["id"], "count": base["count"], "schedules": own[base["id"]]}
            for base in game["bases"]
            if own[base["id"]]
        ],
    }


def is_deployment(game, deployment):
    flights, bases = ({each["id"]: each for each in game[part]} for part in ("flights", "bases"))
    tours = deployment["tours"]
    return _fit_together(game, tours) and all(
        is_tour(game, bases[tour["base"]], [flights[name] for name in tour["flights"]]) for tour in tours
    )


def _fit_together(game, tours):
    flown, marshals = [name for tour in tours for name in tour["flights"]], Counter(tour["base"] for tour in tours)
    return len(flown) == len(set(flown)) and marshals <= Counter({base["id"]: base["count"] for base in game["bases"]})


def deployments(game):
    found = [[]]
    for tour in legal_tours(game):
        found += [[*tours, tour] for tours in found if _fit_together(game, [*tours, tour])]
    return [{"tours": tours} for tours in found]


def optimum(game, among=None):
    """The best value, or None if no strategy meets the floors. The attacker picks from the ids `among`, or from all."""
    covers = {frozenset(name for tour in each["tours"] for name in tour["flights"]) for each in deployments(game)}
    rows, limits = [], []
    for flight in game["flights"]:
        payoffs = flight.get("defender") or {"covered": 0, "uncovered": -flight["loss"]}
        rows.append([0, *(-(flight["id"] in cover) for cover in covers)])
        limits.append(-flight.get("min_coverage", 0))
        if among is None or flight["id"] in among:
            rows.append([1, *(-payoffs["covered" if flight["id"] in cover else "uncovered"] for cover in covers)])
            limits.append(0)
    value = np.eye(1, len(covers) + 1)
    best = linprog(-value[0], rows, limits, 1 - value, [1], [(None, None)] + [(0, 1)] * len(covers))
    return -best.fun if best.success else None


def network(seed, aircraft=4, floors=True):
    """A seeded game. Its times lie on a grid of half hours, or a second off it, so that limits are just met or missed.

    Each aircraft flies a round trip of two to five legs. The floors are on flights of some tour, but may be too much.
    """
    rng, flights = random.Random(seed), []
    airports, midnight = rng.sample(sorted(_OFFSETS), rng.randint(3, 4)), datetime(2027, 3, 12, tzinfo=UTC)

    def written(half_hours, airport):
        time = midnight + timedelta(minutes=30 * half_hours, seconds=rng.choice([0] * 10 + [-1, 1]))
        return time.astimezone(timezone(timedelta(hours=_OFFSETS[airport]))).isoformat()

    for _ in range(aircraft):
        stops, now = [rng.choice(airports[:2])], rng.randint(0, 2 * aircraft)
        for _ in range(rng.randint(1, 4)):
            stops.append(rng.choice([each for each in airports if each not in (stops[0], stops[-1])]))
        for origin, destination in pairwise([*stops, stops[0]]):
            lands, loss, covered = now + rng.randint(1, 3), rng.choice([0, 1, 2, 2, 3, 5, 8]), rng.choice([0, 0, -1, 2])
            flights.append(
                {"id": f"XA{len(flights)}", "origin": origin, "destination": destination}
                | {"departure": written(now, origin), "arrival": written(lands, destination)}
                | ({"defender": {"covered": covered, "uncovered": covered - loss}} if covered else {"loss": loss})
            )
            now = lands + rng.randint(1, 3)
    rng.shuffle(flights)

    homes = sorted({flight["origin"] for flight in flights} & set(airports[:2]))
    bases = [{"id": home, "count": rng.choice([1, 1, 1, 2, 3])} for home in homes]
    bases.append({"id": "reserve", "airport": rng.choice(flights)["origin"], "count": rng.randint(0, 1)})
    for base in bases:
        if rng.random() < 0.3:
            base["from"] = written(rng.randint(0, aircraft), rng.choice(airports))
        if rng.random() < 0.3:
            base["until"] = written(2 * aircraft + rng.randint(4, 14), rng.choice(airports))
    rules = {
        "max_legs": rng.choice([2, 3, 4, 4, 5, 6]),
        "min_ground_minutes": rng.choice([0, 30, 30, 60]),
        "max_ground_minutes": rng.choice([90, 180, 360]),
        "max_duty_minutes": rng.choice([None, 300, 360, 420, 540]),
    }
    game = {"kind": "tours", "flights": flights, "bases": bases, "rules": rules}
    if rng.random() < 0.3:
        game["begin_before"] = written(rng.randint(aircraft, 2 * aircraft), rng.choice(airports))
    if floors and rng.random() < 0.4:
        bare = uncoverable(game)
        for flight in [flight for flight in flights if flight["id"] not in bare][:2]:
            flight["min_coverage"] = rng.choice([0.25, 0.5, 1])
    return game
