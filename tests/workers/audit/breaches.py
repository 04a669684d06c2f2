"""The least that breaks each rule of the audit, and the most that does not."""

from dataclasses import replace
from functools import partial

import numpy as np

from app.plans.draw.links import Links, Sets
from app.plans.draw.nested import NestedTables
from app.plans.draw.pool import Pool
from app.plans.draw.posts import CombPlan
from app.plans.draw.rounding import ONE
from tests.support import auditing
from tests.support.auditing import verdict
from tests.support.by_hand import (
    ABC,
    ALLOCATION,
    AM,
    EXTERNALITIES,
    MATRIX,
    MATRIX_ATTACK,
    PM,
    SCHEDULES,
    SCREENING,
    SCREENING_ATTACK,
    STAFFING,
    TARGETS,
    TOURS,
    actions,
    amounts,
    attacker_type,
    comb,
    game,
    ints,
    lotteries,
    on_targets,
    posts,
    repaired,
    roster,
    screening,
    screening_prices,
    tables,
    timeline,
    tours,
    with_attacker,
)
from workers.audit.bounds import Bound, certified_bound
from workers.audit.claims import Claim, check_bound

audit, bound = partial(partial, auditing.audit), partial(partial, auditing.bound)
"""A case is a call that is yet to be made."""

HAIR, GRAIN = 2.0**-52, 1 / ONE
ON_A = on_targets("probability", a=1)
QUEUE = {"penalty": 0.5}
ONE_MORE_ON_X = [AM[0], AM[1], [0, 1, 0]]
HALVES = [[1.5, 0.5, 0], [0, 0, 2], [0.5, 0.5, 0]]
G_UNCHECKED = [SCREENING["targets"][0], SCREENING["targets"][1] | {"teams": ["none"]}]
FIXED_C = [SCHEDULES["resources"][0], SCHEDULES["resources"][1] | {"fixed": ["c"]}]
NO_A = [SCHEDULES["resources"][1]]


def shuffled(types, *targets):
    """Tours `ab` of one type and `bc` of another meet at one target."""
    sets = Sets(start=np.cumsum([0, *map(len, targets)]), member=ints([t for own in targets for t in own]), members=2)
    links = Links(
        type=ints(types), targets=sets, counts=ints([0, 0]), openings=sets, opening_type=ints([]), overlap=False
    )
    return audit(SCHEDULES, replace(roster((0, "ab", 0, 0.5), (1, "bc", 0.5, 1)), links=links))


def pooled(*listed, members=3, overlap="allowed"):
    """The mix always takes `c`, and with it `a` or `ab` by turns. The pool lists (chance, options)."""
    sets = Sets(
        start=np.cumsum([0, *(len(own) for _, own in listed)]),
        member=ints([option for _, own in listed for option in own]),
        members=members,
    )
    pool = Pool(deployments=sets, probability=np.array([chance for chance, _ in listed]))
    plan = replace(roster((0, "a", 0, 0.5), (0, "ab", 0.5, 1), (1, "c", 0, 1)), pool=pool)
    return audit(SCHEDULES, plan, overlap=overlap)


def weakly(strength, linked=None, pool=None):
    """The mix takes `a` or `hill` by turns. They meet at `b`, where `a` has this strength. The pool has two chances."""
    plan, sets = posts(("a", 0, 0.5), ("hill", 0.5, 1)), Sets(start=ints([0, 1, 2]), member=ints([0, 0]), members=1)
    links = Links(
        type=ints([0, 0]),
        targets=sets,
        strength=linked and np.array(linked),
        counts=ints([0]),
        openings=sets,
        opening_type=ints([]),
        overlap=True,
    )
    pool = pool and Pool(deployments=replace(sets, member=ints([0, 1]), members=2), probability=np.array(pool))
    targets = [ABC[0] | {"protects": {"b": strength}}, *ABC[1:]]
    return audit(EXTERNALITIES, replace(plan, links=links, pool=pool), targets=targets)


def floored(least):
    return [ABC[0] | {"min_coverage": least}, *ABC[1:]]


def screened(lottery, **changes):
    return audit(SCREENING, screening(lottery), **changes)


def morning(*ways, **changes):
    """Each way is a probability and people."""
    return screened(tables(*((0, *way) for way in ways), (1, 1, PM)), **changes)


def cells(**columns):
    """The usual tables have five cells."""
    return screened(replace(tables(), **{name: ints(column) for name, column in columns.items()}))


def nested(parent, people=AM):
    return screened(NestedTables(tables=tables((0, 1, people), (1, 1, PM)), parent=ints([parent] * 2)))


def alike(policy, shift, high=(2, 0, 0)):
    """The two categories of level `low` differ by `shift` in their chances."""
    people = [[1 + 2 * shift, 1 - 2 * shift, 0], high, [0.5, 0.5, 0]]
    lottery = NestedTables(tables=tables((0, 1, people), (1, 1, PM)), parent=ints([[3, 3, 3, 0]] * 2))
    return screened(lottery, policy=policy)


def posted(*stints):
    return audit(EXTERNALITIES, replace(posts(("a", 0, 1)), timeline=timeline(*stints)))


def priced(queue, **prices):
    return bound(SCREENING, SCREENING_ATTACK, screening_prices(**prices), queue=queue)


def attacking(**changes):
    return bound(SCREENING, [SCREENING_ATTACK[0] | changes, *SCREENING_ATTACK[1:]])


def estimating(people):
    return screened(repaired(estimate=np.array([*AM, [0, people, 0]], float)))


def weighing(weight):
    """Half the time, the cell holds 2."""
    targets = [ABC[0] | {"weights": [["u", "p", weight]]}]
    return audit(ALLOCATION, amounts(("p", 2, 0, 0.5), ("q", 1, 0.5, 1)), targets=targets)


def flying(legs, base=0, **changes):
    return audit(TOURS, tours((base, legs, 0, 1)), **changes)


def ruled(legs, **rules):
    return flying(legs, rules=TOURS["rules"] | rules)


def retimed(name, **times):
    """The tour `acd`, with one of its flights moved."""
    moved = {field: f"2027-03-12T{time}Z" for field, time in times.items()}
    return flying("acd", flights=[each | moved if each["id"] == name else each for each in TOURS["flights"]])


def free(**times):
    return flying("acd", bases=[TOURS["bases"][0] | times, TOURS["bases"][1]])


def with_legs(**columns):
    plan = tours((0, "ab", 0, 1))
    return audit(TOURS, replace(plan, legs=replace(plan.legs, **{name: ints(c) for name, c in columns.items()})))


def setting_aside(listed, **changes):
    """The bound of a game that gives this list of the flights in no tour."""
    misled = game(TOURS, **changes)
    vars(misled)["uncoverable"] = lambda: listed
    return partial(certified_bound, misled, ON_A, [])


def tours_with_wrong_links():
    """The tours `ab` and `acd` share a flight, and the links say that they do not."""
    apart = Sets(start=ints([0, 1, 2]), member=ints([0, 1]), members=2)
    links = Links(
        type=ints([0, 0]), targets=apart, counts=ints([0]), openings=apart, opening_type=ints([]), overlap=False
    )
    return audit(TOURS, replace(tours((0, "ab", 0, 0.5), (0, "acd", 0.5, 1)), links=links))


TWO_LEGS = TOURS["rules"] | {"max_legs": 2}
TOUR_BREACHES = {
    "a type is not the game's": [audit(TOURS, tours((0, "ab", 0, 1), bases=["X"]))],
    "a flight is not the game's": [flying("az")],
    "a leg has no flight": [with_legs(member=[1, 2]), with_legs(member=[-1, 0])],
    "the legs are not divided among the tours": [with_legs(start=edges) for edges in ([0, 1], [1, 2], [0, 1, 2])],
    "a tour has no flight": [flying("")],
    "a tour has more legs than `max_legs`": [ruled("acd", max_legs=2)],
    "a tour does not begin at its base": [flying("cd")],
    "a tour does not end at its base": [flying("ac")],
    "a leg does not leave from where the one before it landed": [flying("ad")],
    "a tour goes on after landing at its base": [ruled("abef", max_legs=4, max_duty_minutes=None)],
    "a connection is shorter than `min_ground_minutes`": [retimed("c", departure="07:29:59"), flying("eb")],
    "a connection is longer than `max_ground_minutes`": [retimed("d", departure="10:00:01")],
    "a tour is longer than `max_duty_minutes`": [retimed("d", arrival="11:00:01")],
    "a tour begins before its base's `from`": [free(**{"from": "2027-03-12T00:00:01-06:00"}), flying("ab", base=1)],
    "a tour ends after its base's `until`": [free(until="2027-03-12T23:59:59+13:00")],
    "a tour does not begin before `begin_before`": [flying("acd", begin_before="2027-03-12T06:00Z")],
    "a type has more schedules than units": [audit(TOURS, tours((0, "ab", 0, 0.5 + HAIR), (0, "ef", 0.5, 1)))],
    "a target is in two schedules of one deployment": [
        audit(TOURS, tours((0, "ef", 0, 0.5 + HAIR), (1, "ef", 0.5, 1)))
    ],
    "a shuffle would not keep together the options on a target": [tours_with_wrong_links()],
    "a min_coverage is not met": [
        flying("ef", flights=[TOURS["flights"][0] | {"min_coverage": 0.1}, *TOURS["flights"][1:]])
    ],
    "the attack is on a target that nothing covers": [bound(TOURS, on_targets("probability", c=1), rules=TWO_LEGS)],
    "the flights that are set aside are not those that no tour holds": [
        setting_aside(["d"]),
        setting_aside(["d"], rules=TWO_LEGS),
    ],
}

BREACHES = {
    "a stint is off [0, 1]": [
        posted((0, -HAIR, 1)),
        posted((0, 0.5, 0.5)),
        posted((0, 0, 1 + HAIR)),
        posted((0, 0, 0.5), (0, 0.5, np.nan)),
        audit(SCHEDULES, roster((0, "a", 0, 1 + HAIR))),
        audit(ALLOCATION, amounts(("p", 1, 0, 1 + HAIR))),
        audit(MATRIX, actions((0, 0, 0), (1, 0, 1))),
    ],
    "a stint has no option": [
        posted((-1, 0, 1)),
        posted((0, 0, 0.5), (1, 0.5, 1)),
        audit(STAFFING, replace(roster((0, "ab", 0, 1)), timeline=timeline((1, 0, 1)))),
    ],
    # Targets and externalities
    "a target is listed twice": [audit(TARGETS, CombPlan(posts=["a", "a"], fraction=ints([1, 1])))],
    "a coverage is not between 0 and 1": [audit(TARGETS, comb(a=-GRAIN, b=1)), audit(TARGETS, comb(a=1 + GRAIN, b=0))],
    "there are more posts than guards": [audit(TARGETS, comb(a=1, b=1, c=GRAIN))],
    "a post is not a target": [audit(TARGETS, comb(a=1, z=0))],
    "a post is listed twice": [audit(EXTERNALITIES, posts(("a", 0, 0.5), ("a", 0.5, 1)))],
    "a post is neither a target nor a site": [audit(EXTERNALITIES, posts(("a", 0, 1), ("z", 0, 1)))],
    "there are more posts than units": [audit(EXTERNALITIES, posts(("a", 0, 1), ("b", 0, 0.5 + HAIR), ("c", 0.5, 1)))],
    "a post is taken twice": [
        audit(
            EXTERNALITIES, replace(posts(("a", 0, 1), ("b", 0, 1)), timeline=timeline((0, 0, 0.5 + HAIR), (0, 0.5, 1)))
        )
    ],
    # Schedules and staffing
    "a type is not the game's": [
        audit(kind, roster((0, "ab", 0, 1), resources=["any", "z"])) for kind in (SCHEDULES, STAFFING)
    ],
    "a type is listed twice": [
        audit(kind, roster((0, "ab", 0, 1), (1, "c", 0, 1), resources=["any", "any"])) for kind in (SCHEDULES, STAFFING)
    ],
    "an option has no type": [
        audit(SCHEDULES, roster((-1, "a", 0, 1), (0, "c", 0, 1), resources=["any"])),
        audit(STAFFING, roster((0, "ab", 0, 1), (2, "c", 0, 1))),
    ],
    "options are not sorted by type": [audit(SCHEDULES, roster((0, "a", 0, 0.5), (1, "c", 0, 1), (0, "ab", 0.5, 1)))],
    "a type takes a schedule it may not": [
        audit(SCHEDULES, roster((0, "c", 0, 1), (1, "a", 0, 1))),
        audit(SCHEDULES, roster((0, "z", 0, 1))),
        audit(STAFFING, roster((1, "ab", 0, 1))),
    ],
    "a type has more schedules than units": [audit(SCHEDULES, roster((0, "a", 0, 0.5 + HAIR), (0, "c", 0.5, 1)))],
    "a target is in two schedules of one deployment": [
        audit(SCHEDULES, roster((0, "ab", 0, 0.5 + HAIR), (1, "bc", 0.5, 1)))
    ],
    "a fixed schedule is not always taken": [
        audit(SCHEDULES, roster(*stints), resources=FIXED_C)
        for stints in ([(0, "c", 0, 1)], [(1, "c", 0, 1 - HAIR)], [(1, "c", 0, 0.5), (1, "bc", 0.5, 1)])
    ],
    "a shuffle would mix up the types of unit": [shuffled([0, 0], [0], [0])],
    "a shuffle would not keep together the options on a target": [shuffled([0, 1], [0], [1]), shuffled([0, 1], [], [])],
    "a shuffle does not have the game's strengths": [
        weakly(0.5),
        weakly(0.5, [1, 0.5]),
        weakly(0.5, [0.5 + HAIR, 1]),
        weakly(0.5, [0.5]),
        weakly(1, [0.5, 1]),
    ],
    "a pool is used where overlap is forbidden": [pooled((0.5, [0, 2]), (0.5, [1, 2]), overlap="forbidden")],
    "a pool's chances are not a probability distribution": [
        pooled((0.5, [0, 2]), (0.5 + 2e-12, [1, 2])),
        pooled((0.6, [0, 2]), (0.5, [1, 2]), (-0.1, [0, 2])),
    ],
    "a pool has no such option": [
        pooled((0.5, [0, 2]), (0.5, [1, 3])),
        pooled((0.5, [0, 2]), (0.5, [1, 2]), members=4),
    ],
    "a pool uses more units than the mix": [pooled((0.5, [0, 2]), (0.5, [0, 1, 2]))],
    "a pool leaves out what the mix always takes": [pooled((0.5, [0, 2]), (0.5, [1, 2]), (0, [1]))],
    "a pool does not have the mix's coverage": [
        pooled((0.5 + 2e-12, [0, 2]), (0.5 - 2e-12, [1, 2])),
        weakly(0.5, [0.5, 1], (0.5 + 2e-12, 0.5 - 2e-12)),
        pooled((0.5, [0, 2]), (0.5, [1, 2]), (1e-14, [2])),
    ],
    "a min_coverage is not met": [
        audit(SCHEDULES, roster((0, "a", 0, 0.5 - 2.1e-8)), targets=floored(0.5)),
        audit(SCHEDULES, roster((0, "a", 0, 1 - HAIR)), targets=floored(1)),
        audit(TARGETS, comb(a=1 - GRAIN), targets=floored(1)),
        audit(EXTERNALITIES, posts(("c", 0, 1)), targets=floored(0.5)),
        audit(
            EXTERNALITIES,
            posts(("a", 0, 1 - HAIR), ("hill", 1 - HAIR, 1)),
            targets=floored(1),
            sites=[{"id": "hill", "protects": {"a": 1 - HAIR}}],
        ),
    ],
    "a requirement is not met": [
        audit(STAFFING, roster((0, "ab", 0, 0.5 - 2.1e-8))),
        audit(STAFFING, lotteries(("any", {"ab": 0.5 - 2.1e-8}))),
    ],
    "a lottery's type is not the game's": [audit(STAFFING, lotteries(("z", {"ab": 1})))],
    "a lottery has a schedule that its type may not take": [
        audit(STAFFING, lotteries(("some", {"ab": 0.5, "c": 0.5}))),
        audit(STAFFING, lotteries(("any", {"ab": 1, "z": 0}))),
    ],
    "a lottery has a negative chance": [audit(STAFFING, lotteries(("any", {"ab": 1, "c": -HAIR})))],
    "a lottery sums past 1": [audit(STAFFING, lotteries(("any", {"ab": 1, "c": 1.1e-12})))],
    # Allocation and matrix
    "an amount is not a whole number": [
        audit(ALLOCATION, amounts(("p", 1, 0, 1), ("q", amount, 0, 1))) for amount in (0, 0.5, True)
    ],
    "a cell has two amounts": [
        audit(ALLOCATION, amounts(("p", 1, 0, 0.5 + HAIR), ("p", 1, 0.5, 0.75), ("q", 1, 0.75, 1)))
    ],
    "a cell is not the game's": [audit(ALLOCATION, amounts(("p", 1, 0, 1), ("z", 1, 0, 1)))],
    "a constraint's minimum is broken": [
        audit(ALLOCATION, amounts(("p", 1, HAIR, 1))),
        audit(ALLOCATION, amounts(("p", 1, 0, 1 - HAIR))),
        audit(ALLOCATION, amounts(("p", 1, 0, 0.5), ("q", 1, 0.5 + HAIR, 1))),
    ],
    "a constraint's maximum is broken": [
        audit(ALLOCATION, amounts(("p", 2, 0, 0.5 + HAIR), ("q", 1, 0.5, 1))),
        audit(ALLOCATION, amounts(("p", 1, 0, 1)), constraints=[{"id": "shut", "cells": [["u", "p"]], "max": 0}]),
    ],
    "a deployment gives a target a coverage over 1": [weighing(0.5 + 0.55e-6)],
    "the actions are not the game's": [audit(MATRIX, actions((0, 0, 1), names=["down", "up"]))],
    "there is not always exactly one action": [
        audit(MATRIX, actions(*stints))
        for stints in (
            [(0, HAIR, 1)],
            [(0, 0, 1 - HAIR)],
            [(0, 0, 0.5), (1, 0.5 + HAIR, 1)],
            [(0, 0, 0.5 + HAIR), (1, 0.5, 1)],
        )
    ],
    # Screening
    "the windows are not the game's": [audit(SCREENING, screening(windows=["pm", "am"]))],
    "the fixed windows are not the game's": [audit(SCREENING, screening(fixed=["pm"]))],
    "the teams are not the game's": [audit(SCREENING, screening(teams=["none", "xy", "x"]))],
    "the categories are not the game's": [
        audit(SCREENING, screening(window=ints([0, 0, 1, 1]))),
        audit(SCREENING, screening(targets=["f", "f", "g", "f"])),
        audit(SCREENING, screening(levels=["low", "high", "low", "low"])),
    ],
    "draws could differ in their queues": [
        screened(repaired(), queue=QUEUE),
        screened(NestedTables(tables=tables(), parent=ints([[3, 3, 3, 0]] * 2)), queue=QUEUE),
    ],
    "the policy is not kept": [alike("per_risk_level", 1.1e-6), alike("per_risk_level", -1.1e-6), alike("uniform", 0)],
    "someone goes through a team that is not allowed them": [
        morning((1, AM), targets=[each | {"teams": ["none", "xy"]} for each in SCREENING["targets"]]),
        screened(tables((0, 1 - 1e-12, AM), (0, 1e-12, HALVES), (1, 1, [[1, 0, 0]])), targets=G_UNCHECKED),
        morning((1, AM), risk_levels=[each | {"teams": ["none", "x"]} for each in SCREENING["risk_levels"]]),
    ],
    "a resource is over capacity": [
        morning((1, AM), headroom={"surge": 0, "confidence": 0.9}),
        morning((1, ONE_MORE_ON_X)),
        morning((1 - 1e-12, AM), (1e-12, ONE_MORE_ON_X)),
        morning((1, [[1, 0, 1], *AM[1:]])),
        nested([3, 3, 3, 0], [[1, 1, 0], [0, 0, 2], [1 - GRAIN, GRAIN, 0]]),
        nested([3, 3, 3, 0], [[1, 0.5, 0.5], [0, 1, 1], [1, 0, 0]]),
        screened(repaired(fallback=tables((0, 1, ONE_MORE_ON_X), (1, 1, PM)))),
    ],
    "draws differ in their queues": [morning((0.5, AM), (0.5, ONE_MORE_ON_X), queue=QUEUE)],
    "a queue does not clear": [
        morning((1, ONE_MORE_ON_X), queue=QUEUE | {"must_clear": True}),
        morning((1, AM), queue=QUEUE | {"must_clear": True, "waiting": {"x": 1}}),
    ],
    "a team's total is not a whole number": [morning((1, [[1 + GRAIN, 1 - GRAIN, 0], *AM[1:]]))],
    "tables are out of order": [screened(tables((0, 0.5, AM), (1, 1, PM), (0, 0.5, AM))), morning((1, AM), (0, AM))],
    "a window's probabilities do not sum to 1": [
        morning((1 + 1.1e-9, AM)),
        morning((1 - 1.1e-9, AM)),
        screened(tables((0, 1, AM))),
    ],
    "a cell is negative": [
        morning((1, [[3, -1, 0], *AM[1:]])),
        cells(whole=[2, 1, 2, 1, 1], fraction=[-ONE, 0, 0, 0, 0]),
        cells(whole=[0, 1, 2, 1, 1], fraction=[ONE, 0, 0, 0, 0]),
    ],
    "a cell has no team": [cells(team=[-1, 1, 2, 0, 1]), cells(team=[0, 1, 2, 0, 3])],
    "a cell is in another window": [cells(category=[0, 0, 1, 3, 3])],
    "cells are out of order": [
        cells(team=[1, 0, 2, 0, 1]),
        cells(team=[0, 0, 2, 0, 1]),
        cells(category=[0, 0, 2, 1, 3], whole=[1, 1, 1, 2, 1]),
    ],
    "a table leaves a category out": [morning((1, AM[:2]))],
    "a category's people do not sum to a whole number": [morning((1, [[1 + GRAIN, 1, 0], AM[1], [1 - GRAIN, 0, 0]]))],
    "someone is not screened, or screened twice": [
        morning((1, [[0, 1, 0], *AM[1:]])),
        morning((1, [[2, 1, 0], *AM[1:]])),
        screened(repaired(whole=ints([[0, 1, 0], *AM[1:], *PM]))),
        screened(repaired(whole=ints([*AM, [1, 1, 0]]))),
    ],
    "the teams do not form a tree": [nested([2, 3, 3, 0]), nested([3, 3, 4, 3, 0])],
    "the repair has other teams than the game": [screened(repaired(uses=ints([[0, 1, 1], [0, 0, 0]])))],
    "the repair has other capacities than the game": [screened(repaired(capacity=ints([[3, 2], [1, 3]])))],
    "the estimate miscounts people": [estimating(1 + 1.1e-5), estimating(1 - 1.1e-5)],
    # Bounds
    "this kind of game has no bound from an attack": [bound(STAFFING, ON_A), bound(ALLOCATION, ON_A)],
    "an attack bounds only a zero-sum game": [
        bound(TARGETS, ON_A, targets=with_attacker(ABC[:1], (-1, 7))),
        bound(
            MATRIX,
            MATRIX_ATTACK,
            attacker_types=[
                MATRIX["attacker_types"][0],
                attacker_type("two", 0.75, [[-2, 1], [2, -1]], [[2, -1], [-2, 1 + HAIR]]),
            ],
        ),
    ],
    "a matrix game has no prices": [bound(MATRIX, MATRIX_ATTACK, [{"price": 0}])],
    "the attack is on a target that nothing covers": [
        bound(SCHEDULES, on_targets("probability", a=HAIR, b=1), resources=NO_A)
    ],
    "a price passes the next window's by more than the penalty": [
        priced(QUEUE, pm_x=0.5 + 0.6e-9),
        priced(QUEUE, am_x=1 + 1.1e-9),
        priced(QUEUE | {"must_clear": True}, am_y=0.5 + 0.6e-9),
        priced(QUEUE, pm_x=0.5 + 0.4e-9, am_x=1 + 1.1e-9),
    ],
    "an attack or a price names something that the game does not have": [
        *(attacking(**{field: "z"}) for field in ("window", "target", "risk_level", "method")),
        attacking(target="g", risk_level="high"),
        *(
            bound(SCREENING, SCREENING_ATTACK, [screening_prices()[0] | {field: "z"}])
            for field in ("window", "resource")
        ),
        bound(EXTERNALITIES, on_targets("probability", hill=1)),
        bound(TARGETS, ON_A, on_targets("price", z=0)),
        bound(TARGETS, [{"probability": 1}]),
        *(
            bound(MATRIX, [MATRIX_ATTACK[0] | {field: "z"}, *MATRIX_ATTACK[1:]])
            for field in ("attacker_type", "action")
        ),
    ],
    "a probability is negative": [
        bound(TARGETS, on_targets("probability", a=1, b=each)) for each in (-HAIR, np.nan, np.inf)
    ],
    "a price is negative": [
        bound(TARGETS, ON_A, on_targets("price", a=1, b=-HAIR)),
        priced(None, am_x=-HAIR),
        priced(None, am_x=np.inf),
    ],
    "a price is too large": [priced(None, am_x=1.1e100), bound(TARGETS, ON_A, on_targets("price", a=1e308, b=1e308))],
    "the attack does not sum to the attacker's probability": [
        bound(TARGETS, []),
        bound(TARGETS, on_targets("probability", a=1 + 1.1e-7)),
        bound(TARGETS, on_targets("probability", a=1 - 1.1e-7)),
        attacking(probability=0.25 * (1 + 1.1e-7)),
        attacking(risk_level="high"),
        bound(MATRIX, [MATRIX_ATTACK[0] | {"attacker_type": "two"}, *MATRIX_ATTACK[1:]]),
    ],
    "the value is better than the bound": [
        partial(check_bound, verdict(), -1 - 1.1e-6),
        partial(check_bound, verdict(-1e6), -1e6 - 1.1e-3),
        partial(check_bound, verdict(-2, without_ties=0.0), -1.1e-6),
        partial(check_bound, verdict(5, sense=-1), -5 - 1.1e-6),
        partial(check_bound, verdict(-9, coverable=-1), -1 - 1.1e-6),
        partial(Claim.strongest, verdict(), Bound(-1, 0), -1 - 1.1e-6, 0),
        partial(Claim.strongest, verdict(), Bound(-1 - 1.1e-6, 0), 0, 0),
    ],
}
for rule, cases in TOUR_BREACHES.items():
    BREACHES.setdefault(rule, []).extend(cases)

NEAR_MISSES = [
    audit(TOURS, tours()),
    audit(TOURS, tours((0, "ab", 0, 0.5), (0, "acd", 0.5, 1), (1, "ef", 0, 1))),
    audit(TOURS, tours((0, "ef", 0, 1), (1, "ab", 0, 1), bases=["late", "H"])),
    free(**{"from": "2027-03-12T00:00-06:00", "until": "2027-03-13T00:00+13:00"}),
    flying("acd", begin_before="2027-03-12T06:00:01Z"),
    setting_aside(["c", "d"], rules=TWO_LEGS),
    posted((0, 0, 0.5), (0, 0.5, 1)),
    audit(TARGETS, comb(a=1, b=1, c=0)),
    shuffled([0, 1], [1], [0, 1]),
    weakly(0.5, [0.5, 1], (0.5, 0.5)),
    pooled((0.25, [0, 2]), (0.5 - 5e-13, [1, 2]), (0.25 + 5e-13, [0, 2])),
    audit(SCHEDULES, roster((1, "c", 0, 1)), resources=FIXED_C),
    audit(SCHEDULES, roster((0, "a", 0, 0.5 - 1.9e-8)), targets=floored(0.5)),
    audit(SCHEDULES, roster((0, "a", 0, 0.5), (0, "ab", 0.5, 1)), targets=floored(1)),
    audit(EXTERNALITIES, posts(("a", 0, 1), ("b", 0, 0.5), ("c", 0.5, 1))),
    audit(SCHEDULES, roster((0, "a", 0, 0.5), (0, "c", 0.5, 1))),
    audit(SCHEDULES, roster((0, "ab", 0, 0.5), (1, "bc", 0.5, 1))),
    audit(SCHEDULES, roster((0, "ab", 0, 1), (1, "bc", 0, 1)), overlap="allowed"),
    audit(STAFFING, roster((0, "ab", 0, 0.5 - 1.9e-8))),
    audit(STAFFING, lotteries(("any", {"ab": 1, "c": 0.9e-12, "a": 0}), ("some", {}))),
    audit(ALLOCATION, amounts(("p", 2, 0, 0.5), ("p", 1, 0.5, 1), ("q", 1, 0.5, 1))),
    audit(ALLOCATION, amounts(("p", 2, 0, 1)), constraints=[{"id": "least", "cells": [["u", "p"]], "min": 2}]),
    weighing(0.5 + 0.45e-6),
    alike("per_risk_level", 0.9e-6),
    alike("uniform", 0.9e-6, high=(1, 1, 0)),
    morning((1, HALVES)),
    screened(tables((0, 1, AM), (1, 1, [[1, 0, 0]])), targets=G_UNCHECKED),
    morning((1, AM), headroom={"surge": 0, "confidence": 0.5}),
    morning((1 + 0.9e-9, AM)),
    morning((1, ONE_MORE_ON_X), queue=QUEUE),
    morning((0.5, AM), (0.5, HALVES), queue=QUEUE | {"must_clear": True, "waiting": {"y": 2}}),
    nested([4, 3, 3, 4, 0], [[1, 0.5, 0.5], [0, 1, 1], [1, 0, 0]]),
    estimating(1 + 0.9e-5),
    priced(QUEUE, pm_x=0.5 + 0.4e-9, am_x=1 + 0.9e-9),
    priced(None, am_x=1e100),
    attacking(probability=0.25 * (1 + 0.9e-7)),
    bound(SCHEDULES, ON_A, resources=[]),
    partial(check_bound, verdict(), -1 - 0.9e-6),
    partial(check_bound, verdict(-1e6), -1e6 - 0.999e-3),
    partial(check_bound, verdict(0, without_ties=-1), -1),
]
