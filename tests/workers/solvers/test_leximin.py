"""Where a few targets limit the value, the others are still defended as well as they can be."""

import random

import numpy as np
import pytest

from testbed import games
from tests.support import instances, tiny
from tests.support.lexicographic import best_payoffs, payoffs
from tests.support.solving import solve
from workers.solvers import leximin
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto import tiers


def inspections(seed):
    """Two assets on four objects, with limits that cross."""
    game = games.assignment(seed, 2, 4, crossing=seed % 4)
    for target, other in zip(game["targets"], tiny.targets(random.Random(seed), 4, False), strict=True):
        del target["loss"]
        target["defender"] = other["defender"]
    return game


def clashing_cells(seed):
    """An allocation of tours that clash, whose marginals often cannot be carried out."""
    tours = games.marshals(seed, 7, 6, 2, [3])["schedules"]
    cells = [["marshal", tour["id"]] for tour in tours]
    targets = tiny.targets(random.Random(seed), 7, False)
    for target in targets:
        target["weights"] = [["marshal", tour["id"], 1] for tour in tours if target["id"] in tour["targets"]]
    limits = [{"id": t["id"], "cells": [cell[:2] for cell in t["weights"]], "max": 1} for t in targets]
    return {
        "kind": "allocation",
        "assets": ["marshal"],
        "objects": [tour["id"] for tour in tours],
        "constraints": [{"id": "all", "cells": cells, "max": 3}, *limits],
        "targets": targets,
    }


def zero_sum(*tables):
    types = [
        {
            "id": f"type{number}",
            "probability": 1 / len(tables),
            "actions": games.named("a", len(table[0])),
            "defender_payoffs": table,
            "attacker_payoffs": np.negative(table).tolist(),
        }
        for number, table in enumerate(tables)
    ]
    return {"kind": "matrix", "actions": games.named("d", len(tables[0])), "attacker_types": types}


TINY = {
    "schedules": (tiny.schedules, [11, 13, 17, 21]),
    "floors": (lambda seed: tiny.with_floors(tiny.schedules(seed), seed), [13, 26, 30]),
    "fixed": (lambda seed: tiny.with_fixed(tiny.schedules(seed), seed), [6, 18, 52]),
    "clashing tours": (lambda seed: games.marshals(seed, 8, 9, 2 + seed % 2, [2, 1]), range(6)),
    "externalities": (lambda seed: tiny.externalities(seed, False), [0, 2, 6, 19]),
    "targets": (lambda seed: tiny.guards(seed, False), [83, 93]),
    "allocation": (inspections, [0, 3, 5, 12]),
    "clashing cells": (clashing_cells, [1, 2, 19, 31, 38, 103]),
    "matrix": (lambda seed: zero_sum(np.random.default_rng(seed).integers(-2, 3, (4, 5)).tolist()), range(6)),
}


@pytest.mark.parametrize(("kind", "seed"), [(kind, seed) for kind, (_, seeds) in TINY.items() for seed in seeds])
def test_tiny_games_match_the_lexicographic_optimum(kind, seed):
    game = TINY[kind][0](seed)
    assert payoffs(game, solve(game, gap=1e-6)) == pytest.approx(best_payoffs(game), abs=1e-4)


def pinned(game):
    """With two more targets, each of which loses much even when covered, and shares a tour with another target."""
    targets = [{"id": f"bad{loss}", "defender": {"covered": -loss, "uncovered": -10}} for loss in (9, 8)]
    tours = [{"id": t["id"], "targets": [t["id"], f"t{number}"]} for number, t in enumerate(targets)]
    resources = [{"id": t["id"], "count": 1, "schedules": [t["id"]]} for t in targets]
    more = {"targets": targets, "schedules": tours, "resources": resources}
    return game | {name: game[name] + each for name, each in more.items()}


@pytest.mark.parametrize("settings", [{}, {"EXACT_TIER_OPTIONS": 0}], ids=["exact", "approximate"])
def test_two_bad_targets_do_not_weaken_a_network(monkeypatch, settings):
    game = pinned(games.marshals(0, 150, 450, 2, [5, 5, 5]))
    harmless = [{"id": t["id"], "loss": 1, "min_coverage": 1} for t in game["targets"][-2:]]
    rest = solve(game | {"targets": game["targets"][:-2] + harmless})
    for name, value in settings.items():
        monkeypatch.setattr(tuning, name, value)
    monkeypatch.setattr(tiers, "MOST_TIERS", 0)
    found = payoffs(game, solve(game))
    assert found[:2] == pytest.approx([-9, -8], rel=1e-3)
    assert found[2] == pytest.approx(rest["value"], rel=5e-3 if settings else 1e-4)


def side_by_side(*parts):
    """One game of several that share nothing. Each id is prefixed with its game's number."""
    whole = {"kind": "schedules", "targets": [], "schedules": [], "resources": []}
    for number, game in enumerate(parts):
        every = [each["id"] for each in game["schedules"]]
        whole["targets"] += [t | {"id": f"{number}:{t['id']}"} for t in game["targets"]]
        for field, inner in (("schedules", "targets"), ("resources", "schedules")):
            whole[field] += [
                each | {"id": f"{number}:{each['id']}", inner: [f"{number}:{name}" for name in each.get(inner, every)]}
                for each in game[field]
            ]
    return whole


def worst_of(number, game, result):
    return payoffs(game | {"targets": [t for t in game["targets"] if t["id"].startswith(f"{number}:")]}, result)[0]


def test_independent_parts_are_each_as_well_defended_as_alone(monkeypatch):
    parts = [games.marshals(seed, 24, 44, 2, [1 + seed, 1]) for seed in range(3)]
    parts += [instances.odd_cycle(3, loss=2), instances.odd_cycle(5, loss=1)]
    alone = [solve(part)["value"] for part in parts]
    monkeypatch.setattr(leximin, "_EXACT_ROUNDS", (1, 1))
    monkeypatch.setattr(leximin, "_BAND_ROUNDS", (0, 0))
    result = solve(game := side_by_side(*parts))
    assert [worst_of(number, game, result) for number in range(len(parts))] == pytest.approx(alone, rel=2e-4)


def test_a_part_is_defended_while_another_cannot_close_its_gap(monkeypatch):
    easy = games.marshals(0, 30, 60, 2, [8, 5])
    monkeypatch.setattr(tuning, "RESERVED_FOR_TIERS", 1)
    result = solve(game := side_by_side(games.marshals(1, 30, 100, 5, [5]), easy), gap=0)
    assert (result["status"], result["stopped_by"]) == ("feasible", "time_limit")
    assert worst_of(1, game, result) == pytest.approx(solve(easy)["value"], rel=2e-4)


def test_bands_leave_little_of_what_exact_rounds_give(monkeypatch):
    game = games.airline(0, cities=6, marshals=16)
    game["resources"][0]["count"] = 1
    monkeypatch.setattr(leximin, "_EXACT_ROUNDS", (3, 3))
    banded = payoffs(game, solve(game))
    monkeypatch.setattr(leximin, "_EXACT_ROUNDS", (999, 999))
    exact = payoffs(game, solve(game))
    worse_half = slice(len(exact) // 2)
    assert np.abs(banded / exact - 1)[worse_half].mean() < 0.005


def test_each_attacker_type_of_a_matrix_is_met_behind_his_best_reply():
    """The third action is best against the first type's other replies, but would cost value against the second."""
    first = [[-9, -4, 0], [-9, 0, -4], [-9, 0, 0]]
    second = [[-7, -6], [-7, -6], [-7.1, -6]]
    mix = solve(zero_sum(first, second))["strategy"]["mix"]["items"]
    assert {item["deployment"]["action"]: item["probability"] for item in mix} == pytest.approx({"d0": 0.5, "d1": 0.5})


def test_each_attacker_type_of_an_allocation_is_met_behind_a_target_that_nothing_protects():
    posts = ["a", "b", "c", "d"]
    losses = {"a": ("x", 3), "b": ("x", 1), "c": ("y", 4), "d": ("y", 4)}
    targets = [
        {"id": post, "attacker_type": type_, "loss": loss, "weights": [[type_, post, 1]]}
        for post, (type_, loss) in losses.items()
    ]
    targets += [{"id": f"open to {type_}", "attacker_type": type_, "loss": 9, "weights": []} for type_ in "xy"]
    game = {
        "kind": "allocation",
        "assets": ["x", "y"],
        "objects": posts,
        "constraints": [{"id": asset, "cells": [[asset, post] for post in posts], "max": 1} for asset in "xy"],
        "attacker_types": [{"id": "x", "probability": 0.25}, {"id": "y", "probability": 0.75}],
        "targets": targets,
    }
    result = solve(game)
    assert result["value"] == pytest.approx(-9)
    assert [result["strategy"]["coverage"][post] for post in posts] == pytest.approx([0.75, 0.25, 0.5, 0.5], abs=1e-5)
