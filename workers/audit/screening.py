"""Audits a screening strategy, and writes it out from what the audit found."""

from typing import Any

import numpy as np

from app.arrays import Floats
from app.draw.screenings import ScreeningPlan
from app.schemas.screening import ScreeningGame
from workers.audit.checkpoint import Checkpoint
from workers.audit.tables import expected_people
from workers.audit.verdict import Verdict, require


def audit(game: ScreeningGame, plan: ScreeningPlan) -> Verdict:
    checkpoint = Checkpoint.read(game, plan)
    people, loads = expected_people(checkpoint, plan.lottery)
    require((loads <= checkpoint.capacity[plan.lottery.window]).all(), "a resource is over capacity")
    shares = np.minimum(people / checkpoint.arrivals[:, None], 1)
    caught = np.minimum(shares @ checkpoint.detection, 1)
    value, attacks = _attacks(game, plan, checkpoint, caught)
    load = np.zeros(checkpoint.capacity.shape)
    np.add.at(load, plan.lottery.window, plan.lottery.probability[:, None] * loads)

    windows: list[dict[str, Any]] = [{"id": name, "categories": []} for name in plan.windows]
    for window, category in zip(plan.window.tolist(), _categories(game, plan, checkpoint, shares, caught), strict=True):
        windows[window]["categories"].append(category)
    for entry, *figures in zip(windows, checkpoint.capacity, load, strict=True):
        entry["resources"] = [
            {"id": resource.id, "capacity": int(capacity), "load": float(used)}
            for resource, capacity, used in zip(game.resources, *figures, strict=True)
        ]
    return Verdict(value=value, attacks=attacks, strategy={"windows": windows})


def _attacks(
    game: ScreeningGame, plan: ScreeningPlan, checkpoint: Checkpoint, caught: Floats
) -> tuple[float, list[dict[str, Any]]]:
    weakest, levels = caught.min(1), np.array(plan.levels, object)
    worth = weakest * checkpoint.covered + (1 - weakest) * checkpoint.uncovered
    value, attacks = 0.0, []
    for level in game.risk_levels:
        if len(members := np.flatnonzero(levels == np.array([level.id], object))):
            struck = int(members[worth[members].argmin()])
            value += level.attacker_probability * float(worth[struck])
            attacks.append(
                {
                    "attacker_type": level.id,
                    "target": plan.targets[struck],
                    "window": plan.windows[plan.window[struck]],
                    "method": game.attack_methods[int(caught[struck].argmin())],
                    "defender_utility": float(worth[struck]),
                    "attacker_utility": 0.0 - float(worth[struck]),
                }
            )
    return value / sum(level.attacker_probability for level in game.risk_levels), attacks


def _categories(
    game: ScreeningGame, plan: ScreeningPlan, checkpoint: Checkpoint, shares: Floats, caught: Floats
) -> list[dict[str, Any]]:
    teams: list[dict[str, float]] = [{} for _ in plan.targets]
    for category, team, share in zip(
        *(part.tolist() for part in (*np.nonzero(shares), shares[shares != 0])), strict=True
    ):
        teams[category][plan.teams[team]] = share
    methods = game.attack_methods
    columns = zip(plan.targets, plan.levels, checkpoint.arrivals.tolist(), teams, caught.tolist(), strict=True)
    return [
        {
            "target": target,
            "risk_level": level,
            "arrivals": arrivals,
            "teams": split,
            "detection": dict(zip(methods, rates, strict=True)),
        }
        for target, level, arrivals, split, rates in columns
    ]
