"""Seeded games at the papers' settings. The tests use them too. Every payoff and capacity is invented."""

from itertools import combinations
from typing import Any, cast

import numpy as np

from app import examples
from app.base.settings import Limits
from app.plans.arrivals import apportion
from app.timetables.options import SchedulesOptions, ScreeningOptions
from app.timetables.schedules import schedules_request
from app.timetables.screening import screening_request
from watchbill.json_object import Json

_SHARES = np.array([0.38, 0.3, 0.16, 0.1, 0.04, 0.02])


def named(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(count)]


def screening_hour(seed: int, flights: int, *, resources: int = 8, teams: int = 20, methods: int = 3) -> Json:
    """Sinha 2018's sizes. Every category has a loss of its own, so that none can be merged."""
    rng, levels = np.random.default_rng(seed), named("level", len(_SHARES))
    people = rng.multinomial(rng.integers(60, 301, flights), _SHARES)
    losses = rng.uniform(2, 10, people.shape)
    targets = [
        {
            "id": name,
            "loss": 1,
            "by_risk_level": {
                level: {"defender": {"covered": -1, "uncovered": -loss}}
                for level, loss in zip(levels, row, strict=True)
            },
        }
        for name, row in zip(named("flight", flights), losses.tolist(), strict=True)
    ]
    arrivals = {t["id"]: dict(zip(levels, row, strict=True)) for t, row in zip(targets, people.tolist(), strict=True)}
    checkpoint = _checkpoint(rng, int(people.sum()), resources, teams, methods)
    return {**checkpoint, "targets": targets, "windows": [{"id": "hour", "arrivals": arrivals}]}


def newark_day(seed: int) -> Json:
    """The real departures and their arrival curves, at a checkpoint of Sinha 2018's sizes."""
    rng, day = np.random.default_rng(seed), examples.request(examples.REAL_DAY)["game"]
    levels = named("level", len(_SHARES))
    for window in day["windows"]:
        for flight, counts in window["arrivals"].items():
            drawn = rng.multinomial(sum(counts.values()), _SHARES).tolist()
            window["arrivals"][flight] = dict(zip(levels, drawn, strict=True))
    peak = max(sum(sum(counts.values()) for counts in window["arrivals"].values()) for window in day["windows"])
    targets = [{"id": target["id"], "loss": int(rng.integers(1, 11))} for target in day["targets"]]
    return {**_checkpoint(rng, peak, 8, 20, 3), "targets": targets, "windows": day["windows"]}


def newark_quarter_hours(penalty: float = 1e-5) -> Json:
    """The example's day in 83 windows, with three fifths of its capacity and queues that must clear."""
    options = ScreeningOptions(airport="EWR", window_minutes=15, headroom=False)
    game = screening_request(examples.real_table(), None, options, Limits.model_construct()).request["game"]
    for resource in game["resources"]:
        resource["capacity"] = resource["capacity"] * 3 // 5
    return {**game, "queue": {"penalty": penalty, "must_clear": True}}


def with_rules(game: Json) -> Json:
    """The top level never gets a basic lane alone, and every other flight's terminal lacks the last resource."""
    basic, last = [[each["id"]] for each in game["resources"][:2]], game["resources"][-1]["id"]
    game["risk_levels"][-1]["teams"] = [team["id"] for team in game["teams"] if team["resources"] not in basic]
    for target in game["targets"][::2]:
        target["teams"] = [team["id"] for team in game["teams"] if last not in team["resources"]]
    return game


def _checkpoint(rng: np.random.Generator, peak: int, resources: int, teams: int, methods: int) -> Json:
    """Two basic lanes can take everyone between them. The other resources catch more, and take fewer."""
    room = [0.55, 0.55, *np.linspace(0.3, 0.05, resources - 2)]
    rates = np.linspace(0.15, 0.6, resources)[:, None] * rng.uniform(0.4, 1.5, (resources, methods))
    crews = {(0,): None, (1,): None}
    while len(crews) < teams:
        crews[tuple(sorted(rng.choice(resources, rng.integers(1, 4), replace=False).tolist()))] = None  # type: ignore[index]
    ways, priors = named("method", methods), np.arange(1, len(_SHARES) + 1)
    return {
        "kind": "screening",
        "attack_methods": ways,
        "risk_levels": [
            {"id": level, "attacker_probability": prior}
            for level, prior in zip(named("level", len(priors)), (priors / priors.sum()).tolist(), strict=True)
        ],
        "resources": [
            {"id": f"r{r}", "capacity": int(peak * room[r]) + 1, "detection": dict(zip(ways, row, strict=True))}
            for r, row in enumerate(rates.tolist())
        ],
        "teams": [{"id": "+".join(map(str, crew)), "resources": [f"r{r}" for r in crew]} for crew in crews],
    }


def targets(rng: np.random.Generator, count: int, general_sum: bool) -> list[Json]:
    """Zero-sum as in Sinha 2018; general-sum as in Kiekintveld 2009."""
    names = named("t", count)
    if not general_sum:
        losses = rng.integers(2, 11, count).tolist()
        return [{"id": t, "defender": {"covered": -1, "uncovered": -x}} for t, x in zip(names, losses, strict=True)]
    return [
        {"id": name, "defender": {"covered": a, "uncovered": -b}, "attacker": {"covered": -c, "uncovered": d}}
        for name, (a, b, c, d) in zip(names, rng.uniform(0, 100, (count, 4)).tolist(), strict=True)
    ]


def marshals(seed: int, flights: int, tours: int, size: int, counts: list[int], general_sum: bool = False) -> Json:
    """Random tours of `size` flights, dealt among the bases. The first few take in every flight."""
    rng = np.random.default_rng(seed)
    sets = np.resize(rng.permutation(flights), (-(-flights // size), size)).tolist()
    sets += [rng.choice(flights, size, replace=False).tolist() for _ in range(tours - len(sets))]
    names = named("tour", len(sets))
    return {
        "kind": "schedules",
        "targets": targets(rng, flights, general_sum),
        "schedules": [{"id": name, "targets": [f"t{t}" for t in each]} for name, each in zip(names, sets, strict=True)],
        "resources": [
            {"id": f"base{base}", "count": count, "schedules": names[base :: len(counts)]}
            for base, count in enumerate(counts)
        ],
    }


def airline(seed: int, cities: int = 36, marshals: int = 300, **tours: Any) -> Json:
    """An invented day of flights, as the timetable makes a game of it. At 36 cities it is about Southwest's size."""
    rng, rows = np.random.default_rng(seed), ["flight,from,to,departure,arrival,loss"]
    size = 1 / np.arange(1, cities + 1) ** 0.5
    for one, other in combinations(range(cities), 2):
        daily, minutes = min(rng.poisson(32 * size[one] * size[other]), 12), int(rng.integers(50, 200))
        for route in [(one, other), (other, one)] * daily:
            leaves = int(rng.integers(6 * 60, 20 * 60 + 30))
            times = (f"{each // 60}:{each % 60:02}" for each in (leaves, leaves + minutes))
            rows.append(",".join([f"F{len(rows)}", *(f"C{city}" for city in route), *times, str(rng.integers(1, 11))]))
    # Flights that happen to share their route and their minute are still two aircraft.
    options = SchedulesOptions(marshals=str(marshals), column=["same_aircraft="], **tours)
    made = schedules_request("\n".join(rows).encode(), options, Limits.model_construct())
    return cast(Json, made.request["game"])


def small_bases(seed: int, flights: int) -> Json:
    """Round trips between neighbours on a ring of airports, each with about forty departures and a few marshals.

    All losses are equal, so the value is set by whichever stretch of the ring has fewest marshals for its flights.
    """
    rng, airports = np.random.default_rng(seed), flights // 40
    origin, leaves = rng.integers(airports, size=flights), rng.integers(6 * 60, 20 * 60, flights)
    destination = (origin + rng.choice([-2, -1, 1, 2], flights)) % airports
    leaving = [np.flatnonzero(origin == airport) for airport in range(airports)]
    schedules, resources = [], []
    for base, out in enumerate(leaving):
        back = np.flatnonzero(destination == base)
        turn = leaves[back] - leaves[out, None]
        first, second = np.nonzero((destination[out, None] == origin[back]) & (turn >= 120) & (turn <= 440))
        own = [{"id": f"{a}+{b}", "targets": [f"t{a}", f"t{b}"]} for a, b in zip(out[first], back[second], strict=True)]
        schedules += own
        resources.append({"id": f"base{base}", "count": -(-len(out) // 12), "schedules": [each["id"] for each in own]})
    targets = [{"id": name, "loss": 1} for name in named("t", flights)]
    return {"kind": "schedules", "targets": targets, "schedules": schedules, "resources": resources}


def with_floors(game: Json, seed: int, count: int, floors: list[float]) -> Json:
    """A `schedules` game in which `count` of the flights that some tour holds each have one of these `floors`."""
    rng, held = np.random.default_rng(seed), sorted({name for tour in game["schedules"] for name in tour["targets"]})
    chosen = dict(zip(rng.choice(held, count, replace=False).tolist(), rng.choice(floors, count).tolist(), strict=True))
    floored = [t | {"min_coverage": chosen[t["id"]]} if t["id"] in chosen else t for t in game["targets"]]
    return game | {"targets": floored}


def guards(seed: int, count: int, resources: int) -> Json:
    """Kiekintveld 2009's games."""
    return {
        "kind": "targets",
        "resource_count": resources,
        "targets": targets(np.random.default_rng(seed), count, True),
    }


def externalities(seed: int, count: int, resources: int, density: float) -> Json:
    """Gan 2015's games: a post protects each other target with probability `density`."""
    rng = np.random.default_rng(seed)
    posts = targets(rng, count, True)
    for post in posts:
        post["protects"] = [f"t{other}" for other in np.flatnonzero(rng.random(count) < density).tolist()]
    return {"kind": "externalities", "resource_count": resources, "targets": posts}


def with_strengths(game: Json, seed: int, levels: int | None = None) -> Json:
    """An externalities game whose posts protect their neighbours with uniform strengths, or with so many `levels`."""
    rng = np.random.default_rng(seed)

    def weakened(post: Json) -> Json:
        others = [name for name in post["protects"] if name != post["id"]]
        strengths = rng.integers(1, levels + 1, len(others)) / levels if levels else rng.random(len(others))
        return post | {"protects": dict(zip(others, strengths.tolist(), strict=True))}

    return game | {"targets": [weakened(post) for post in game["targets"]]}


def cameras(seed: int, side: int, count: int, reach: int = 2) -> Json:
    """A square grid, zero-sum. A camera sees every cell within `reach` steps along the rows and columns."""
    cells = np.indices((side, side)).reshape(2, -1).T
    sees = np.abs(cells[:, None] - cells).sum(2) <= reach
    losses = np.random.default_rng(seed).integers(1, 11, len(cells)).tolist()
    posts = [
        {"id": name, "loss": loss, "protects": [f"t{other}" for other in np.flatnonzero(row).tolist()]}
        for name, loss, row in zip(named("t", len(cells)), losses, sees, strict=True)
    ]
    return {"kind": "externalities", "resource_count": count, "targets": posts}


def staffing(seed: int, count: int, tours: int, size: int) -> Json:
    rng, game = np.random.default_rng(seed), marshals(seed, count, tours, size, [0, 0])
    required = rng.choice([0.1, 0.25, 0.5, 0.75, 1], count).tolist()
    return {
        "kind": "staffing",
        "targets": [{"id": name, "required_coverage": q} for name, q in zip(named("t", count), required, strict=True)],
        "schedules": game["schedules"],
        "resources": [
            {"id": r["id"], "cost": int(rng.integers(2, 6)), "schedules": r["schedules"]} for r in game["resources"]
        ],
    }


def set_cover(seed: int, count: int, sets: int, density: float, weighted: bool) -> Json:
    """Random instances of OR-Library's shape: costs from 1 to 100 as a type for each set, or one type for all."""
    rng = np.random.default_rng(seed)
    holds = rng.random((sets, count)) < density
    holds[rng.integers(sets, size=count), np.arange(count)] = True
    names = named("s", sets)
    own = [{"id": name, "cost": int(rng.integers(1, 101)), "schedules": [name]} for name in names]
    return {
        "kind": "staffing",
        "targets": [{"id": name, "required_coverage": 1} for name in named("t", count)],
        "schedules": [
            {"id": s, "targets": [f"t{t}" for t in np.flatnonzero(row)]} for s, row in zip(names, holds, strict=True)
        ],
        "resources": own if weighted else [{"id": "any", "cost": 1}],
    }


def crews(seed: int, trips: int = 500, duties: int = 47_000, stations: int = 10) -> Json:
    """Set cover in the shape of a railway's crew scheduling. A duty is a chain of trips within ten hours.

    It costs 1 if it ends where it began, and otherwise 2.
    """
    rng = np.random.default_rng(seed)
    size = 1 / np.arange(1, stations + 1)
    origin, destination = np.array([rng.choice(stations, 2, False, size / size.sum()) for _ in range(trips)]).T
    leaves = rng.integers(0, 20 * 60, trips)
    arrives = leaves + rng.integers(15, 75, trips)
    waits = leaves - arrives[:, None]
    onward = [np.flatnonzero(row).tolist() for row in (destination[:, None] == origin) & (waits >= 10) & (waits <= 120)]
    chains = dict.fromkeys((trip,) for trip in range(trips))
    while len(chains) < duties:
        chain, luck = [int(rng.integers(trips))], rng.random(rng.integers(1, 12)).tolist()
        while luck and (choices := onward[chain[-1]]):
            chain.append(choices[int(luck.pop() * len(choices))])
        chains[tuple(trip for trip in chain if arrives[trip] - leaves[chain[0]] <= 10 * 60)] = None
    names, home = named("duty", duties), [origin[chain[0]] == destination[chain[-1]] for chain in chains]
    return {
        "kind": "staffing",
        "targets": [{"id": name, "required_coverage": 1} for name in named("t", trips)],
        "schedules": [{"id": s, "targets": [f"t{t}" for t in chain]} for s, chain in zip(names, chains, strict=True)],
        "resources": [
            {"id": "day", "cost": 1, "schedules": [name for name, back in zip(names, home, strict=True) if back]},
            {"id": "overnight", "cost": 2},
        ],
    }


def assignment(seed: int, assets: int, objects: int, crossing: int = 0) -> Json:
    """Each asset goes to one object, which takes one at most. `crossing` more limits spoil the bihierarchy."""
    rng, rows, columns = np.random.default_rng(seed), named("a", assets), named("o", objects)
    cells = [[asset, item] for asset in rows for item in columns]
    limits = [([[asset, item] for item in columns], 1) for asset in rows]
    limits += [([[asset, item] for asset in rows], 0) for item in columns]
    limits += [([cells[each] for each in rng.choice(len(cells), objects, replace=False)], 0) for _ in range(crossing)]
    return {
        "kind": "allocation",
        "assets": rows,
        "objects": columns,
        "constraints": [{"id": f"c{n}", "cells": own, "min": least, "max": 1} for n, (own, least) in enumerate(limits)],
        "targets": [
            {
                "id": item,
                "loss": int(rng.integers(1, 11)),
                "weights": [[asset, item, rng.uniform(0.3, 1)] for asset in rows],
            }
            for item in columns
        ],
    }


def matrix(seed: int, actions: int, replies: int, types: int, spread: int = 100) -> Json:
    rng = np.random.default_rng(seed)
    return {
        "kind": "matrix",
        "actions": named("d", actions),
        "attacker_types": [
            {
                "id": name,
                "probability": 1 / types,
                "actions": named("a", replies),
                "defender_payoffs": rng.integers(-spread, spread + 1, (actions, replies)).tolist(),
                "attacker_payoffs": rng.integers(-spread, spread + 1, (actions, replies)).tolist(),
            }
            for name in named("type", types)
        ],
    }


def zero_sum_matrix(seed: int, actions: int, replies: int, types: int) -> Json:
    game = matrix(seed, actions, replies, types)
    for each in game["attacker_types"]:
        each["attacker_payoffs"] = np.negative(each["defender_payoffs"]).tolist()
    return game


def road_checks(seed: int, roads: int, checks: int, types: int) -> Json:
    """A matrix in ARMOR's shape: an action is some roads to check, and each type has its own stakes on a road."""
    rng, choices = np.random.default_rng(seed), list(combinations(range(roads), checks))
    checked = np.array([np.isin(range(roads), choice) for choice in choices])
    game = matrix(seed, len(choices), roads, types)
    for each, stakes in zip(game["attacker_types"], rng.integers(1, 101, (types, 4, roads)), strict=True):
        each["defender_payoffs"] = np.where(checked, stakes[0], -stakes[1]).tolist()
        each["attacker_payoffs"] = np.where(checked, -stakes[2], stakes[3]).tolist()
    return game


def national_day(seed: int, flights: int = 30_000, airports: int = 300, marshals: int = 3000, hubs: int = 12) -> Json:
    """A `tours` game on an invented network of hubs and spokes. Marshals are based in proportion to departures."""
    rng = np.random.default_rng(seed)
    size, place = 1 / np.arange(1, airports + 1) ** 0.7, rng.random((airports, 2)) * (240, 120)
    minutes = 45 + np.linalg.norm(place[:, None] - place, axis=2)
    # Every pair of hubs is a route, and each spoke has routes to near hubs. Large airports have a few others.
    traffic = np.outer(size, size) ** 0.8 / minutes
    served = minutes[:, :hubs].argsort(1).argsort(1) < 2 + hubs * size[:, None] * 4
    routes = np.triu(np.pad(served.T, ((0, airports - hubs), (0, 0))) | (rng.random(traffic.shape) < 300 * traffic), 1)
    one, other = np.nonzero(routes)
    daily = 1 + rng.multinomial(flights // 2 - len(one), traffic[routes] / traffic[routes].sum())
    origin, destination = (np.r_[a.repeat(daily), b.repeat(daily)] for a, b in ((one, other), (other, one)))
    leaves = rng.integers(6 * 60, 21 * 60, len(origin))
    lands = leaves + minutes[origin, destination].astype(int)
    times = np.datetime64("2027-03-12T00:00") + np.stack([leaves, lands], axis=1)
    columns = (
        origin.tolist(),
        destination.tolist(),
        times.astype(str).tolist(),
        rng.integers(1, 11, len(origin)).tolist(),
    )
    counts = 1 + np.array(apportion(marshals - airports, np.bincount(origin, minlength=airports).tolist()))
    return {
        "kind": "tours",
        "flights": [
            {"id": f"F{n}", "origin": f"C{a}", "destination": f"C{b}", "loss": loss}
            | {"departure": f"{times[0]}-06:00", "arrival": f"{times[1]}-06:00"}
            for n, (a, b, times, loss) in enumerate(zip(*columns, strict=True))
        ],
        "bases": [{"id": f"C{city}", "count": count} for city, count in enumerate(counts.tolist())],
        "rules": {"max_legs": 4, "max_duty_minutes": 720},
    }


def regional_day(seed: int) -> Json:
    """A `tours` game that is small enough to be listed."""
    return national_day(seed, flights=3500, airports=60, marshals=300, hubs=4)


def level_national_day(seed: int) -> Json:
    """The national day with low losses before 09:00 and from 17:00, so that no few flights limit the value."""
    game = national_day(seed)
    for flight in game["flights"]:
        if not "09" <= flight["departure"][11:13] < "17":
            flight["loss"] = min(flight["loss"], 2)
    return game
