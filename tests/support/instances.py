"""Named games. All numbers are invented."""

import json
from pathlib import Path

from app import examples
from testbed import games


def example(name):
    return examples.request(name)["game"]


def case(name):
    """A game that was once answered wrongly."""
    return json.loads((Path(__file__).parents[1] / "cases" / f"{name}.json").read_text())["game"]


def checkpoint():
    return example("checkpoint")


def two_windows():
    """Worth -20/3 when its windows are solved together, and -10 when each is solved alone."""
    return {
        "kind": "screening",
        "attack_methods": ["any"],
        "risk_levels": [{"id": "x", "attacker_probability": 0.5}, {"id": "y", "attacker_probability": 0.5}],
        "resources": [{"id": "perfect", "capacity": 10, "detection": {"any": 1}}],
        "teams": [{"id": "checked", "resources": ["perfect"]}, {"id": "waved", "resources": []}],
        "targets": [{"id": "ship", "loss": 10}],
        "windows": [
            {"id": "early", "arrivals": {"ship": {"x": 10, "y": 20}}},
            {"id": "late", "arrivals": {"ship": {"x": 20, "y": 10}}},
        ],
    }


def odd_cycle(length=3, loss=3):
    """Every tour clashes with its two neighbours, so marginals of one half promise more than any roster gives."""
    return {
        "kind": "schedules",
        "targets": [{"id": f"t{i}", "loss": loss} for i in range(length)],
        "schedules": [{"id": f"s{i}", "targets": [f"t{i}", f"t{(i + 1) % length}"]} for i in range(length)],
        "resources": [{"id": "marshal", "count": length}],
    }


def endless():
    """Has a strategy at once, and no proof of gap 0 in any time that a test would wait."""
    return games.marshals(1, 120, 1500, 6, [18])
