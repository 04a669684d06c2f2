"""The least edit of a true certificate that breaks each rule of `verify`, and the most that does not."""

from functools import partial

from tests.support import certificates
from tests.support.by_hand import on_targets
from tests.support.certificates import CERTIFICATES, GONE, checked, edited, mix, screened, sealed, split

forged = partial(partial, certificates.forged)
"""A case is a call that is yet to be made. With a largest payoff of 3, figures may be 6e-9 out."""

MIX, COVERAGE, WINDOW = "result/strategy/mix", "result/strategy/coverage", "result/strategy/windows/0"
TEAMS, REPLY = f"{WINDOW}/categories/2/teams", "result/attacks/0"
HAIR = 2.0**-52
TWO_TEAMS = CERTIFICATES["screening"]["request"]["game"]["teams"]
RAND = {"result/algorithm": "rand"}
OPEN = {"result/bound": -0.375, "result/gap": 0.5, "result/status": "feasible"}
"""A true bound, though not the best."""
HUGE = {"request/game/targets/2": {"id": "c", "defender": {"covered": 1e15, "uncovered": -0.5}}}
"""A payoff whose last digit is larger than the value."""
FIXED = {
    "request/game/windows/0/fixed": {each["target"]: {"all": each["teams"]} for each in split(a=0.75, b=0.25, c=0)},
    "prices": [],
}
"""The screening certificate's own chances, as given by the game."""
PLANNED = {"request/game/windows/0/planned_capacity": {"arch": 1}, f"{WINDOW}/resources/0/planned_capacity": 1}
IDLE_ARCH = {"id": "none", "resources": ["arch"], "detection": {}}
NO_ARCH = {"request/game/resources/0/capacity": 0, f"{WINDOW}/resources/0/capacity": 0}
TOUR_STINTS = [
    {"base": "H", "flights": ["a", "c"], "start": 0, "end": 0.75},
    {"base": "H", "flights": ["b", "c"], "start": 0.75, "end": 1},
]
FIRST_TOUR = f"{MIX}/items/0/deployment/tours/0"


def in_stints(name, *stints):
    return forged(name, {f"{MIX}/items": [], "stints": stints})


def after_sealing(name, edits):
    return lambda: checked(edited(sealed(CERTIFICATES[name]), edits))


def scanning(a, b, c, edits=None):
    return forged("screening", {f"{WINDOW}/categories": screened(a=a, b=b, c=c)} | (edits or {}))


def rarely(chance, place):
    """Both posts are taken in a deployment that the sum of the probabilities does not show."""
    items = [(0.75, ["a"]), (0.25, ["hill"])]
    items.insert(place, (chance, ["a", "hill"]))
    return forged("externalities", {MIX: mix("posts", *items)})


def from_the_hill(strengths, edits=None):
    return forged("externalities", {"request/game/sites/0/protects": strengths} | (edits or {}))


TWO_WEAK_POSTS = {
    "request/game/resource_count": 2,
    "request/game/targets/0/protects": {"c": 0.25},
    f"{MIX}/items/1/deployment/posts": ["b"],
    f"{MIX}/items/0/deployment/posts": ["a", "hill"],
    "result/proof": "search",
    **dict.fromkeys(("bound", "attack", "prices")),
}
"""Three times in four, `c` is protected both from `a` and from the hill."""

FORGERIES = {
    ("Strategy", "The mix is not whole."): [
        forged("schedules", {f"{MIX}/next": "/more"}),
        forged("matrix", {f"{MIX}/total": 3}),
    ],
    ("Strategy", "A deployment's probability is not above 0."): [
        forged("matrix", {MIX: mix("action", (0.75, "up"), (0.25, "down"), (0, "up"))})
    ],
    ("Strategy", "The mix's probabilities do not sum to 1."): [
        *(forged("allocation", {f"{MIX}/items/1/probability": 0.25 + by}) for by in (1.1e-9, -1.1e-9)),
        forged("matrix", {MIX: mix("action")}),
    ],
    ("Strategy", "An action is not the game's."): [forged("matrix", {f"{MIX}/items/1/deployment/action": "z"})],
    ("Strategy", "The targets are not the game's."): [
        forged("targets", {f"{COVERAGE}/c": GONE}),
        forged("targets", {f"{COVERAGE}/z": 0}),
    ],
    ("Strategy", "A coverage is not between 0 and 1."): [
        forged("targets", {f"{COVERAGE}/c": -HAIR}),
        forged("targets", {COVERAGE: {"a": 1 + HAIR, "b": 0, "c": 0}}),
    ],
    ("Strategy", "There are more posts than guards."): [forged("targets", {f"{COVERAGE}/c": 1.1e-14})],
    ("Strategy", "There are more posts than units."): [
        forged("externalities", {f"{MIX}/items/1/deployment/posts": ["hill", "a"]}),
        forged("externalities", {f"{MIX}/items/0/deployment/posts": ["a", "a"]}),
        *(rarely(1e-30, place) for place in range(3)),
        rarely(0.9e-9, 2),
    ],
    ("Strategy", "A type has more schedules than units."): [
        forged("schedules", {f"{MIX}/items/1/deployment/assignments/van": ["to-b", "to-c"]}),
        in_stints("tours", TOUR_STINTS[0] | {"end": 0.75 + HAIR}, TOUR_STINTS[1]),
    ],
    ("Strategy", "A cell has two amounts."): [
        forged("allocation", {f"{MIX}/items/1/deployment/cells": [["u", "b", 1]] * 2})
    ],
    ("Strategy", "A requirement is not met."): [forged("lotteries", {"result/strategy/lotteries": None})],
    ("Strategy", "It has both stints and a listed mix."): [
        forged("staffing", {"stints": [{"resource": "van", "schedule": "to-a", "start": 0, "end": 1}]})
    ],
    ("Strategy", "A stint is for another kind of game."): [
        in_stints("schedules", *TOUR_STINTS),
        in_stints("tours", {"resource": "H", "schedule": "a", "start": 0, "end": 1}),
    ],
    ("Strategy", "A tour does not end at its base."): [
        forged("tours", {f"{FIRST_TOUR}/flights": ["a"]}),
        in_stints("tours", TOUR_STINTS[0], TOUR_STINTS[1] | {"flights": ["b"]}),
    ],
    ("Strategy", "A tour does not begin at its base."): [forged("tours", {f"{FIRST_TOUR}/flights": ["c", "a"]})],
    ("Strategy", "A tour has no flight."): [forged("tours", {f"{FIRST_TOUR}/flights": []})],
    ("Strategy", "A flight is not the game's."): [forged("tours", {f"{FIRST_TOUR}/flights/1": "z"})],
    ("Strategy", "It has both a mix and lotteries."): [
        forged("staffing", {"result/strategy/lotteries": [{"resource": "van", "schedules": {"to-a": 9}}]})
    ],
    ("Strategy", "The result lists deployments, which a certificate does not vouch for."): [
        forged("targets", {"result/deployments": [{"posts": ["a", "b"]}]})
    ],
    ("Strategy", "The windows are not the game's."): [
        forged("screening", {f"{WINDOW}/id": "pm"}),
        forged("screening", {WINDOW: GONE}),
    ],
    ("Strategy", "The categories are not the game's."): [
        forged("screening", {f"{WINDOW}/categories/{place}": change})
        for place, change in [("2", GONE), ("2/target", "b"), ("0/target", "z"), ("1/risk_level", "z")]
    ],
    ("Strategy", "A team is not the game's."): [
        forged("screening", {f"{TEAMS}/z": 0}),
        forged("parts", {"parts/0/categories/0/teams/z": 0}),
    ],
    ("Strategy", "A chance is negative."): [forged("screening", {f"{TEAMS}/scan": -HAIR})],
    ("Strategy", "A category's chances do not sum to 1."): [
        forged("screening", {f"{TEAMS}/none": 1 + by}) for by in (1.1e-9, -1.1e-9)
    ],
    ("Strategy", "A window's parts do not sum to 1."): [
        *(forged("parts", {"parts/1/probability": 0.25 + by}) for by in (1.1e-9, -1.1e-9)),
        forged(
            "parts",
            {
                "parts": [
                    *CERTIFICATES["parts"]["parts"],
                    {"window": "am", "probability": 0, "categories": split(a=1, b=0, c=0)},
                ]
            },
        ),
    ],
    ("Strategy", "A window's parts do not average to its strategy."): [
        forged("parts", {"parts/0/probability": 0.75 + 1.1e-9, "parts/1/probability": 0.25 - 1.1e-9})
    ],
    ("Strategy", "A team's total is not a whole number."): [
        scanning(0.75, 0.25 - 1.1e-5, 0),
        scanning(0.75, 0, 0, {"request/game/teams": [*TWO_TEAMS, {"id": "idle", "resources": []}]}),
        scanning(0.75, 0, 0, RAND | {"request/game/queue": {"penalty": 1}}),
        forged("parts", {"parts/0/categories": split(a=0.75, b=0, c=0), "parts/1/categories": split(a=0.75, b=1, c=0)}),
    ],
    ("Strategy", "Someone goes through a team that is not allowed them."): [
        *(forged(name, {"request/game/targets/1/teams": ["none"]}) for name in ("screening", "parts")),
        forged("screening", {"request/game/windows/0/teams": {"all": ["none"]}}),
    ],
    ("Strategy", "A resource is over capacity."): [
        scanning(0.75, 0.25, 1),
        forged("screening", {"request/game/windows/0/planned_capacity": {"arch": 0}}),
        scanning(0.75, 0.25, 2.1e-5, RAND),
        forged(
            "parts",
            {
                "parts/0/categories": split(a=1, b=0, c=0),
                "parts/0/probability": 0.5,
                "parts/1/categories": split(a=1, b=1, c=0),
                "parts/1/probability": 0.5,
                f"{WINDOW}/categories": screened(a=1, b=0.5, c=0),
            },
        ),
    ],
    ("Strategy", "A fixed window's chances are not the game's."): [
        scanning(0.75, 0.25, 1.1e-9, FIXED),
        scanning(1, 1, 1, FIXED),
    ],
    ("Strategy", "A fixed window has parts."): [forged("parts", FIXED)],
    ("Value", "/result/strategy/windows/0/resources/0/planned_capacity is not what the strategy and the game give."): [
        forged("screening", PLANNED | {f"{WINDOW}/resources/0/planned_capacity": stated}) for stated in (2, None)
    ],
    # A post that the mix never takes would do better, by its partial strength.
    ("Bound", "The certificate states a bound of -0.75, but it is -0.375."): [
        forged("externalities", {"request/game/targets/2/protects": {"a": 0.75, "b": 0.75}})
    ],
    ("Value", "The result states a value of -0.75, but it is -0.875."): [from_the_hill({"b": 0.5, "c": 1})],
    # A price counts on all that may be planned, and fixed chances pay none of it.
    ("Bound", "The certificate states a bound of -0.75, but it is 0."): [
        forged("screening", dict(zip(PLANNED, ({"arch": 2}, 2), strict=True))),
        forged("screening", FIXED | {"prices": CERTIFICATES["screening"]["prices"], "request/game/teams/1": IDLE_ARCH}),
    ],
    # Against fixed chances, an attack on the target that is not the weakest proves less.
    ("Bound", "The certificate states a bound of -0.75, but it is -0.5625."): [
        forged("screening", FIXED | {"attack/1/target": "c"})
    ],
    ("Strategy", "The resources are not the game's."): [forged("screening", {f"{WINDOW}/resources": []})],
    ("Value", "The result states a value of -0.7499999939, but it is -0.75."): [
        forged("targets", {"result/value": -0.7499999939})
    ],
    ("Value", "The result states a value of -0.7500000061, but it is -0.75."): [
        forged("targets", {"result/value": -0.7500000061})
    ],
    ("Value", "The result states a value of -0.7499908, but it is -0.75."): [
        forged("targets", HUGE | {"result/value": -0.7499908})
    ],
    ("Value", "The game has no `coverable` figures."): [
        forged("schedules", {"result/coverable": {"value": -0.75, "bound": -0.75, "gap": 0}})
    ],
    ("Value", "The `coverable` figures are missing."): [forged("coverable", {"result/coverable": None})],
    ("Value", "`coverable` states a value of -0.7499999939, but it is -0.75."): [
        forged("coverable", {"result/coverable/value": -0.7499999939})
    ],
    ("Value", "/result/strategy/coverage/c is not what the strategy and the game give."): [
        *(forged("schedules", {f"{COVERAGE}/c": each}) for each in (2.1e-9, -2.1e-9, GONE)),
        # A partial strength is stated as if it were full, and two are stated as if they added up.
        from_the_hill({"b": 1, "c": 0.5}),
        from_the_hill({"c": 0.5}, TWO_WEAK_POSTS | {f"{COVERAGE}/c": 0.5625}),
    ],
    ("Value", "/result/strategy/purchase/van is not what the strategy and the game give."): [
        forged("staffing", {"result/strategy/purchase/van": 0})
    ],
    ("Value", "/result/strategy/windows/0/resources/0/id is not what the strategy and the game give."): [
        forged("screening", {f"{WINDOW}/resources/0/id": "z"})
    ],
    ("Value", "/result/strategy/windows/0/categories/2/detection/gun is not what the strategy and the game give."): [
        forged("screening", {f"{WINDOW}/categories/2/detection/gun": 2.1e-9})
    ],
    ("Value", "`attacks` does not have one best response for each attacker type."): [
        forged("targets", {REPLY: GONE}),
        forged("staffing", {"result/attacks": [{"defender_utility": 0, "attacker_utility": 0}]}),
    ],
    ("Value", "`attacks` states a best response worth -0.7499999939, but it is -0.75."): [
        forged("targets", {f"{REPLY}/defender_utility": -0.7499999939})
    ],
    ("Value", "`attacks` names an attack that its attacker cannot make."): [
        *(
            forged(name, {f"{REPLY}/{field}": "z"})
            for name, fields in [
                ("targets", ["target"]),
                ("allocation", ["target", "attacker_type"]),
                ("matrix", ["action", "attacker_type"]),
                ("screening", ["target", "window", "method", "attacker_type"]),
            ]
            for field in fields
        )
    ],
    ("Value", "`attacks` names an attack that it says is worth -0.75, but it is -0.5."): [
        forged("matrix", {f"{REPLY}/action": "n"}),
        *(forged(name, {f"{REPLY}/target": "c"}) for name in ("targets", "schedules", "allocation", "screening")),
    ],
    ("Value", "`attacks` states that the attacker gets 0.7500000061, but it is 0.75."): [
        forged(name, {f"{REPLY}/attacker_utility": 0.7500000061}) for name in ("targets", "matrix", "screening")
    ],
    ("Value", "`attacks` states that the attacker gets 2.0000000081, but it is 2."): [
        forged("general-sum", {f"{REPLY}/attacker_utility": 2.0000000081})
    ],
    ("Value", "`attacks` names an attack that is not the attacker's best."): [
        forged(
            "general-sum",
            {
                "request/game/targets/2/attacker/uncovered": 2 - 4.1e-6,
                f"{REPLY}/target": "c",
                f"{REPLY}/attacker_utility": 2 - 4.1e-6,
            },
        )
    ],
    ("Value", "The result states a value of -0.5, but it is -1.5."): [
        forged("general-sum", {"result/ties": "against_defender"})
    ],
    ("Value", "The result states a guaranteed value of -0.5, but it is -1.5."): [
        forged("general-sum", {"result/guaranteed_value": -0.5})
    ],
    ("Value", "Only a general-sum game has `ties` and `guaranteed_value`."): [
        forged("targets", {"result/ties": "for_defender"}),
        forged("matrix", {"result/guaranteed_value": -0.75}),
    ],
    ("Bound", "The value is better than the bound."): [
        forged("allocation", {"result/bound": -0.75 - 3.1e-7}),
        forged("staffing", {"result/bound": 5 + 5.1e-7}),
        forged("coverable", {"result/coverable/bound": -0.75 - 3.1e-7}),
        forged("coverable", {"result/coverable": GONE, "result/proof": "search", "result/bound": -2 - 3.1e-7}),
    ],
    ("Bound", "The result states a bound of -1.9999999939, but it is -2."): [
        forged("coverable", {"result/bound": -1.9999999939})
    ],
    ("Bound", "`bound`, `attack` or `prices` is missing."): [
        *(forged("targets", {field: None}) for field in ("bound", "attack", "prices")),
        forged("allocation", {"bound": 0}),
    ],
    ("Bound", "The certificate states a bound of -0.7500000061, but it is -0.75."): [
        forged("targets", {"bound": -0.7500000061})
    ],
    ("Bound", "The result claims a certificate, and there is no attack."): [
        forged("allocation", {"result/proof": "certificate"})
    ],
    ("Bound", "The attack and prices prove only -0.7499999939, and not -0.75."): [
        forged("targets", {"prices": on_targets("price", c=6.1e-9), "bound": -0.7499999939})
    ],
    ("Bound", "A price is negative."): [forged("targets", {"floor_prices": on_targets("price", c=-HAIR)})],
    ("Bound", "An attack bounds only a zero-sum game."): [
        forged("general-sum", {"bound": -0.5, "attack": on_targets("probability", c=1), "prices": []})
    ],
    ("Bound", "The attack is on a target that nothing covers."): [
        forged("coverable", {"attack": on_targets("probability", d=1), "bound": -2})
    ],
    ("Gap", "Value and bound give a gap of 0.5, not 0.5."): [
        forged("targets", OPEN | {"result/gap": 0.5 + by}) for by in (5.1e-7, -5.1e-7)
    ],
    ("Gap", "Value and bound give a gap of 0.5, not 0."): [
        forged("targets", {"result/bound": -0.375}),
        forged("coverable", {"result/coverable/bound": -0.375}),
    ],
    ("Gap", "A gap of 0.5 makes the status feasible."): [
        forged("targets", OPEN | {"result/status": "optimal", "request/options/gap": 0.5 - HAIR})
    ],
    ("Gap", "A gap of 0.5 makes the status optimal."): [forged("targets", OPEN | {"request/options/gap": 0.5})],
    ("Game", "The digest is missing, and with it all that would show an edit of the bound."): [
        after_sealing("allocation", {"digest": GONE}),
        after_sealing("targets", {"digest": None, "result/proof": "search"}),
    ],
    ("Game", "Something was edited after the certificate was made."): [
        after_sealing("targets", {f"{REPLY}/target": "b"}),
        after_sealing("targets", {"result/warnings": ["Added later."]}),
        after_sealing("targets", {"request/options/gap": 0.5}),
        after_sealing("targets", {"prices": on_targets("price", c=1e-12)}),
        after_sealing("matrix", {MIX: mix("action", (0.25, "down"), (0.75, "up"))}),
        after_sealing("targets", {"request/game/targets/2/loss": 0.25}),
        after_sealing("targets", OPEN),
        after_sealing("targets", {"digest": ""}),
        after_sealing("coverable", {"result/coverable/bound": -0.375, "result/coverable/gap": 0.5}),
    ],
}

NEAR_MISSES = [
    from_the_hill({"a": 0, "b": 1, "c": 0.5}, {f"{COVERAGE}/c": 0.125}),
    from_the_hill({"c": 0.5}, TWO_WEAK_POSTS | {f"{COVERAGE}/c": 0.375}),
    forged("externalities", {"request/game/targets/2/protects": {"a": 0.5, "b": 0.5}}),
    in_stints("tours", *TOUR_STINTS),
    forged("allocation", {f"{MIX}/items/1/probability": 0.25 + 0.9e-9}),
    forged("matrix", {MIX: mix("action", (0.125, "down"), (0.5, "up"), (0.25, "up"), (0.125, "down"))}),
    forged("matrix", {MIX: mix("action", (0.75, "up"), (1e-30, "down"), (1e-30, "up"), (0.25, "down"), (1e-30, "up"))}),
    forged("targets", {f"{COVERAGE}/c": 0.9e-14}),
    forged("screening", {f"{TEAMS}/none": 1 + 0.9e-9}),
    forged("screening", {f"{TEAMS}/scan": GONE}),
    forged("screening", PLANNED | NO_ARCH),
    forged(
        "screening", FIXED | NO_ARCH | {"request/game/risk_levels/0/teams": ["none"], "request/game/policy": "uniform"}
    ),
    forged("parts", {"parts/1/probability": 0.25 + 0.9e-9}),
    forged("targets", {"result/value": -0.7499999941, "result/bound": -0.7499999941}),
    forged("targets", HUGE | {"result/value": -0.7499912, "result/bound": -0.7499912}),
    forged("screening", {f"{WINDOW}/resources/0/queue": GONE, f"{WINDOW}/resources/0/price": GONE}),
    forged("schedules", {f"{COVERAGE}/c": 1.9e-9}),
    forged("targets", {f"{REPLY}/target": "b"}),
    forged("matrix", {f"{REPLY}/action": "m"}),
    forged("screening", {f"{REPLY}/target": "b"}),
    forged(
        "general-sum",
        {
            "request/game/targets/2/attacker/uncovered": 2 - 3.9e-6,
            f"{REPLY}/target": "c",
            f"{REPLY}/attacker_utility": 2 - 3.9e-6,
        },
    ),
    forged("targets", {"prices": on_targets("price", c=5.9e-9)}),
    forged("targets", OPEN | {"result/gap": 0.5 + 4.9e-7}),
    forged("targets", OPEN | {"result/status": "optimal", "request/options/gap": 0.5}),
    forged("coverable", {"result/coverable": GONE, "result/proof": GONE}),
]
