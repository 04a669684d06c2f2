"""True certificates of every kind, written by hand, and the means to edit them.

Most are the game of docs/explanation/proof.md: one guard, losses of 3 and 1, and here a third target that is not worth
attacking.
"""

import json

from app.documents.certificates import digest
from tests.support.by_hand import attacker_type, entries, flight, on_targets, with_attacker
from workers.verify.checks import verify

GONE = object()
"""In an edit, takes the field out."""

_TARGETS = [{"id": "a", "loss": 3}, {"id": "b", "loss": 1}, {"id": "c", "loss": 0.5}]
_COVERAGE = {"a": 0.75, "b": 0.25, "c": 0}
_TOURS = [{"id": f"to-{name}", "targets": [name]} for name in "abc"]
_WORTH = {"defender_utility": -0.75, "attacker_utility": 0.75}
_ATTACK = on_targets("probability", a=0.25, b=0.75)


def mix(field, *items):
    listed = [{"probability": chance, "deployment": {field: taken}} for chance, taken in items]
    return {"total": len(listed), "items": listed, "next": None}


def _certificate(game, strategy, attack=None, prices=(), **result):
    figures = {"status": "optimal", "value": -0.75, "bound": -0.75, "gap": 0, "coverable": None}
    rest = {"algorithm": "auto", "stopped_by": "finished", "estimated": False, "warnings": [], "seconds": 0.5}
    usual = {"proof": "certificate" if attack else "search", "attacks": [{"target": "a", **_WORTH}], "deployments": []}
    return {
        "request": {"game": game, "options": {"gap": 1e-4}},
        "result": {"kind": game["kind"], **figures, **rest, **usual, "strategy": strategy, **result},
        "bound": attack and -0.75,
        "attack": attack,
        "prices": attack and list(prices),
    }


def split(**scanned):
    return [
        {"target": name, "risk_level": "all", "teams": {"scan": share, "none": 1 - share}}
        for name, share in scanned.items()
    ]


def screened(**scanned):
    return [each | {"arrivals": 1, "detection": {"gun": each["teams"]["scan"]}} for each in split(**scanned)]


_SCREENING = _certificate(
    {
        "kind": "screening",
        "attack_methods": ["gun"],
        "risk_levels": [{"id": "all", "attacker_probability": 1}],
        "resources": [{"id": "arch", "capacity": 1, "detection": {"gun": 1}}],
        "teams": [{"id": "scan", "resources": ["arch"]}, {"id": "none", "resources": []}],
        "targets": _TARGETS,
        "windows": [{"id": "am", "arrivals": {name: {"all": 1} for name in "abc"}}],
    },
    {
        "windows": [
            {
                "id": "am",
                "categories": screened(**_COVERAGE),
                "resources": [{"id": "arch", "capacity": 1, "load": 1, "queue": 0, "price": 0.75}],
            }
        ]
    },
    [each | {"window": "am", "risk_level": "all", "method": "gun"} for each in _ATTACK],
    [{"window": "am", "resource": "arch", "price": 0.75}],
    attacks=[{"attacker_type": "all", "target": "a", "window": "am", "method": "gun", **_WORTH}],
)
_ROSTERS = mix("assignments", (0.75, {"van": ["to-a"]}), (0.25, {"van": ["to-b"]}))
_STAFFING = {
    "kind": "staffing",
    "targets": [{"id": name, "required_coverage": need} for name, need in _COVERAGE.items()],
    "schedules": _TOURS,
    "resources": [{"id": "van", "cost": 5}],
}
_BOUGHT = {"coverage": _COVERAGE, "purchase": {"van": 1}}
_SCHEDULES = {"kind": "schedules", "targets": _TARGETS, "schedules": _TOURS, "resources": [{"id": "van", "count": 1}]}
_FLIGHTS = {
    "kind": "tours",
    "flights": [
        flight("a", "HX", "06:00", "07:00", loss=3),
        flight("b", "HX", "06:30", "07:30"),
        flight("c", "XH", "09:00", "10:00", loss=0.5),
    ],
    "bases": [{"id": "H", "count": 1}],
}
_FLOWN = [{"base": "H", "flights": [name, "c"]} for name in "ab"]

CERTIFICATES = {
    "targets": _certificate(
        {"kind": "targets", "resource_count": 1, "targets": _TARGETS}, {"coverage": _COVERAGE}, _ATTACK
    ),
    "general-sum": _certificate(
        {"kind": "targets", "resource_count": 1, "targets": with_attacker(_TARGETS, (0, 4), (0, 4), (0, 1))},
        {"coverage": {"a": 0.5, "b": 0.5, "c": 0}},
        value=-0.5,
        bound=-0.5,
        attacks=[{"target": "b", "defender_utility": -0.5, "attacker_utility": 2}],
    ),
    "guaranteed": _certificate(
        {"kind": "targets", "resource_count": 1, "targets": with_attacker(_TARGETS, (2, 2), (2, 2), (0, 1))},
        {"coverage": _COVERAGE},
        ties="against_defender",
        guaranteed_value=-0.75,
        attacks=[{"target": "a", "defender_utility": -0.75, "attacker_utility": 2}],
    ),
    "schedules": _certificate(_SCHEDULES, {"coverage": _COVERAGE, "mix": _ROSTERS}, _ATTACK),
    "tours": _certificate(
        _FLIGHTS,
        {"coverage": _COVERAGE | {"c": 1}, "mix": mix("tours", (0.75, _FLOWN[:1]), (0.25, _FLOWN[1:]))},
        _ATTACK,
    ),
    "coverable": _certificate(
        _SCHEDULES | {"targets": [*_TARGETS, {"id": "d", "loss": 2}]},
        {"coverage": _COVERAGE | {"d": 0}, "mix": _ROSTERS},
        _ATTACK,
        value=-2,
        bound=-2,
        coverable={"value": -0.75, "bound": -0.75, "gap": 0},
        attacks=[{"target": "d", "defender_utility": -2, "attacker_utility": 2}],
    ),
    "externalities": _certificate(
        {
            "kind": "externalities",
            "resource_count": 1,
            "targets": _TARGETS,
            "sites": [{"id": "hill", "protects": ["b", "c"]}],
        },
        {"coverage": _COVERAGE | {"c": 0.25}, "mix": mix("posts", (0.75, ["a"]), (0.25, ["hill"]))},
        _ATTACK,
    ),
    "matrix": _certificate(
        {
            "kind": "matrix",
            "actions": ["up", "down"],
            "attacker_types": [attacker_type("thief", 1, [[0, -1, -0.5], [-3, 0, -0.5]])],
        },
        {"mix": mix("action", (0.75, "up"), (0.25, "down"))},
        entries("attacker_type action probability", ("thief", "l", 0.25), ("thief", "m", 0.75)),
        attacks=[{"attacker_type": "thief", "action": "l", **_WORTH}],
    ),
    "allocation": _certificate(
        {
            "kind": "allocation",
            "assets": ["u"],
            "objects": list("abc"),
            "constraints": [{"id": "one", "cells": [["u", name] for name in "abc"], "max": 1}],
            "targets": [each | {"weights": [["u", each["id"], 1]]} for each in _TARGETS],
        },
        {
            "coverage": _COVERAGE,
            "bihierarchy": True,
            "mix": mix("cells", (0.75, [["u", "a", 1]]), (0.25, [["u", "b", 1]])),
        },
    ),
    "staffing": _certificate(_STAFFING, _BOUGHT | {"mix": _ROSTERS}, value=5, bound=5, attacks=[]),
    "lotteries": _certificate(
        _STAFFING,
        _BOUGHT | {"mix": None, "lotteries": [{"resource": "van", "schedules": {"to-a": 0.75, "to-b": 0.25}}]},
        value=5,
        bound=5,
        attacks=[],
    ),
    "screening": _SCREENING,
    "parts": _SCREENING
    | {
        "parts": entries(
            "window probability categories", ("am", 0.75, split(a=1, b=0, c=0)), ("am", 0.25, split(a=0, b=1, c=0))
        )
    },
}


def edited(certificate, edits):
    """A copy. `edits` has the new value for each path, such as `result/attacks/0`."""
    copy = json.loads(json.dumps(certificate))
    for path, value in edits.items():
        holder, (*steps, last) = copy, [int(step) if step.isdigit() else step for step in path.split("/")]
        for step in steps:
            holder = holder[step]
        if value is GONE:
            del holder[last]
        else:
            holder[last] = json.loads(json.dumps(value))
    return copy


def sealed(certificate):
    return certificate | {"digest": digest(certificate)}


def checked(certificate):
    """The status and the words of each line."""
    return {each.subject: (each.status, each.words) for each in verify(json.dumps(certificate).encode())}


def forged(name, edits):
    """What is said of an edit whose maker has also renewed the digest."""
    return checked(sealed(edited(CERTIFICATES[name], edits)))


def failures(lines):
    return [subject for subject, (status, _) in lines.items() if status == "fails"]
