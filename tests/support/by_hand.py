"""Games and plans that are small enough to work out with a pencil. No solver is behind any of them."""

import numpy as np

from app.kinds import KINDS
from app.plans.draw.choices import ActionPlan, AllocationPlan
from app.plans.draw.links import Sets
from app.plans.draw.posts import CombPlan, PostsPlan
from app.plans.draw.repaired import Repaired
from app.plans.draw.rosters import LotteryPlan, RosterPlan
from app.plans.draw.rounding import ONE
from app.plans.draw.screenings import ScreeningPlan
from app.plans.draw.tables import Tables
from app.plans.draw.timeline import Timeline
from app.plans.draw.tours import TourPlan


def game(fields, **changes):
    return KINDS[fields["kind"]].game.model_validate(fields | changes)


def ints(values):
    return np.array(values, np.int64)


def stakes(name, covered, uncovered, **more):
    return {"id": name, "defender": {"covered": covered, "uncovered": uncovered}, **more}


def with_attacker(targets, *payoffs):
    return [t | {"attacker": {"covered": c, "uncovered": u}} for t, (c, u) in zip(targets, payoffs, strict=True)]


ABC = [stakes("a", 1, -7), {"id": "b", "loss": 4}, stakes("c", -1, -3)]
TARGETS = {"kind": "targets", "resource_count": 2, "targets": ABC}
EXTERNALITIES = {
    "kind": "externalities",
    "resource_count": 2,
    "targets": [ABC[0] | {"protects": ["b"]}, *ABC[1:]],
    "sites": [{"id": "hill", "protects": ["b", "c"]}],
}
TOURS = [{"id": name, "targets": list(name)} for name in ("ab", "bc", "a", "c")]
SCHEDULES = {
    "kind": "schedules",
    "targets": ABC,
    "schedules": TOURS,
    "resources": [{"id": "any", "count": 1}, {"id": "some", "count": 1, "schedules": ["bc", "c"]}],
}
STAFFING = {
    "kind": "staffing",
    "targets": [{"id": name, "required_coverage": need} for name, need in zip("abc", (0.5, 0.25, 0), strict=True)],
    "schedules": TOURS,
    "resources": [{"id": "any", "cost": 5}, {"id": "some", "cost": 3, "schedules": ["bc", "c"]}],
}
ALLOCATION = {
    "kind": "allocation",
    "assets": ["u"],
    "objects": ["p", "q"],
    "constraints": [{"id": "all", "cells": [["u", "p"], ["u", "q"]], "min": 1, "max": 2}],
    "targets": [
        ABC[0] | {"weights": [["u", "p", 0.5]]},
        ABC[1] | {"weights": [["u", "p", 0.25], ["u", "q", 0.5]]},
        ABC[2] | {"weights": [["u", "q", 0.25]]},
    ],
}


def attacker_type(name, probability, own, theirs=None):
    return {
        "id": name,
        "probability": probability,
        "actions": list("lmn"[: len(own[0])]),
        "defender_payoffs": own,
        "attacker_payoffs": theirs or (-np.array(own)).tolist(),
    }


MATRIX = {
    "kind": "matrix",
    "actions": ["up", "down"],
    "attacker_types": [attacker_type("one", 0.25, [[4, -4], [-8, 0]]), attacker_type("two", 0.75, [[-2, 1], [2, -1]])],
}
SCREENING = {
    "kind": "screening",
    "attack_methods": ["gun", "bomb"],
    "risk_levels": [{"id": "low", "attacker_probability": 0.25}, {"id": "high", "attacker_probability": 0.75}],
    "resources": [
        {"id": "x", "capacity": 3, "detection": {"gun": 0.5, "bomb": 0.25}},
        {"id": "y", "capacity": 2, "detection": {"gun": 0.5, "bomb": 0.5}},
    ],
    "teams": [{"id": "none", "resources": []}, {"id": "x", "resources": ["x"]}, {"id": "xy", "resources": ["x", "y"]}],
    "targets": [
        {"id": "f", "loss": 8, "by_risk_level": {"high": {"defender": {"covered": 2, "uncovered": -14}}}},
        stakes("g", -1, -4),
    ],
    "windows": [
        {"id": "am", "arrivals": {"f": {"low": 2, "high": 2}, "g": {"low": 1, "high": 0}}},
        {"id": "pm", "capacity": {"x": 1}, "arrivals": {"g": {"high": 1}}},
    ],
}
AM, PM = [[1, 1, 0], [0, 0, 2], [1, 0, 0]], [[0, 1, 0]]
"""People by category and team. They fill `x` in both windows, and `y` in the first."""


def flight(name, route, departure, arrival, **more):
    """`route` is the letters of two airports, and the times are UTC on one day."""
    times = {"departure": f"2027-03-12T{departure}Z", "arrival": f"2027-03-12T{arrival}Z"}
    return {"id": name, "origin": route[0], "destination": route[1], **times, "loss": 1, **more}


TOURS = {
    "kind": "tours",
    "flights": [
        flight("a", "HX", "06:00", "07:00"),
        flight("b", "XH", "08:00", "09:00"),
        flight("c", "XY", "07:30", "08:00"),
        flight("d", "YH", "10:00", "11:00"),
        flight("e", "HX", "10:00", "11:00"),
        flight("f", "XH", "12:00", "13:00"),
    ],
    "bases": [{"id": "H", "count": 1}, {"id": "late", "airport": "H", "count": 1, "from": "2027-03-12T04:00-06:00"}],
    "rules": {"max_legs": 3, "min_ground_minutes": 30, "max_ground_minutes": 120, "max_duty_minutes": 300},
}
"""Its tours are `ab`, `acd` and `ef`. The second just keeps every rule, and `late` is just in time for the third."""


def timeline(*stints):
    option, start, end = np.array(stints, float).reshape(-1, 3).T
    return Timeline(option=ints(option), start=start, end=end)


def _in_turn(stints):
    """Each stint ends with its start and its end, and is an option of its own."""
    return timeline(*((option, *stint[-2:]) for option, stint in enumerate(stints)))


def comb(**coverage):
    return CombPlan(posts=list(coverage), fraction=ints([share * ONE for share in coverage.values()]))


def posts(*stints):
    return PostsPlan(timeline=_in_turn(stints), posts=[stint[0] for stint in stints])


def roster(*stints, resources=("any", "some")):
    kinds, schedules = [stint[0] for stint in stints], [stint[1] for stint in stints]
    return RosterPlan(timeline=_in_turn(stints), resources=list(resources), resource=ints(kinds), schedules=schedules)


def lotteries(*units):
    return LotteryPlan(resources=[name for name, _ in units], chances=[chances for _, chances in units])


def tours(*stints, bases=("H", "late")):
    """Each stint is a base's place, the letters of its flights, a start and an end."""
    flown = [name for stint in stints for name in stint[1]]
    names = sorted(set(flown), reverse=True)
    edges = np.cumsum([0, *(len(stint[1]) for stint in stints)])
    legs = Sets(start=edges, member=ints([names.index(name) for name in flown]), members=len(names))
    base = ints([stint[0] for stint in stints])
    return TourPlan(timeline=_in_turn(stints), bases=list(bases), base=base, flights=names, legs=legs)


def amounts(*stints):
    objects, sizes = [stint[0] for stint in stints], [stint[1] for stint in stints]
    return AllocationPlan(timeline=_in_turn(stints), assets=["u"] * len(stints), objects=objects, amounts=sizes)


def actions(*stints, names=("up", "down")):
    return ActionPlan(timeline=timeline(*stints), actions=list(names))


def tables(*each):
    """For `SCREENING`. Each is a window's number, a probability, and people by category and team."""
    each = each or ((0, 1, AM), (1, 1, PM))
    cells = [
        (table, 3 * window + row, team, *divmod(round(people * ONE), ONE))
        for table, (window, _, rows) in enumerate(each)
        for (row, team), people in np.ndenumerate(rows)
        if people
    ]
    columns = dict(zip(("table", "category", "team", "whole", "fraction"), ints(cells).T, strict=True))
    return Tables(window=ints([t[0] for t in each]), probability=np.array([t[1] for t in each], float), **columns)


def repaired(**changes):
    fields = {
        "window": ints([0, 0, 0, 1]),
        "whole": ints(AM + PM),
        "fraction": np.zeros((4, 3), np.int64),
        "estimate": np.array(AM + PM, float),
        "uses": ints([[0, 1, 1], [0, 0, 1]]),
        "capacity": ints([[3, 2], [1, 2]]),
        "fallback": tables(),
    }
    return Repaired(**fields | changes)


def screening(lottery=None, **changes):
    fields = {
        "windows": ["am", "pm"],
        "teams": ["none", "x", "xy"],
        "window": ints([0, 0, 0, 1]),
        "targets": ["f", "f", "g", "g"],
        "levels": ["low", "high", "low", "high"],
    }
    return ScreeningPlan(lottery=lottery or tables(), **fields | changes)


def on_targets(field, **amounts):
    return [{"target": name, field: amount} for name, amount in amounts.items()]


def entries(fields, *rows):
    return [dict(zip(fields.split(), row, strict=True)) for row in rows]


SCREENING_ATTACK = entries(
    "window target risk_level method probability",
    ("am", "f", "low", "bomb", 0.25),
    ("am", "f", "high", "gun", 0.5),
    ("pm", "g", "high", "bomb", 0.25),
)
MATRIX_ATTACK = entries(
    "attacker_type action probability", ("one", "l", 0.125), ("one", "m", 0.125), ("two", "l", 0.75)
)


def screening_prices(am_x=0.125, am_y=0.5, pm_x=0.5):
    return entries("window resource price", ("am", "x", am_x), ("am", "y", am_y), ("pm", "x", pm_x))
